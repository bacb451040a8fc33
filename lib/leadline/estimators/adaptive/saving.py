"""What survives a restart, in about 300 bytes of JSON. `restoring` reads it back."""

from leadline.estimators.adaptive.states import SOC, TOP, sensor_rate

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from leadline.battery import Profile
    from leadline.estimators.adaptive.lead_acid import Adaptive

VERSION = 1
# Each of SOC to BOTTOM is saved in thousandths of this. The offset's follows from the label.
_SOC_UNIT = 30
_LATER_UNITS = (22, 2, 6, 9, 15, 30, 1000, 1000)


def save(estimator: "Adaptive") -> "dict[str, Any]":
    tracker, estimate, floor = estimator.tracker, estimator.estimate, estimator.floor
    # Each state, its sigma, and its correlation with the SoC.
    learned: list[float] = []
    for state, unit in enumerate(units(tracker.profile)):
        sigma = tracker.sigma(state)
        link = 100 * tracker.p[state] / (sigma * tracker.sigma(SOC) or 1)
        learned += [1000 * tracker.x[state] / unit, 1000 * sigma / unit, link]
    ends = learned[3 * TOP :] + [floor.seen, floor.proven, int(estimator.filled)]
    learned[3 * TOP :] = [
        10 * tracker.recent_rate,
        int(estimate.full),
        int(bool(estimate.health_pct)),
    ]
    return {
        "version": VERSION,
        "battery": battery_name(tracker.profile),
        "soc_pct": round(estimate.soc_pct, 3),
        "sigma_pct": round(tracker.sigma(SOC), 2),
        "capacity_ah": round(estimate.capacity_ah, 3),
        "learned": [round(number) for number in learned],
        "ends": [round(number) for number in ends],
    }


def units(profile: "Profile") -> tuple[float, ...]:
    return (_SOC_UNIT, sensor_rate(profile.capacity_ah, None)) + _LATER_UNITS


def battery_name(profile: "Profile") -> str:
    return "%s %g" % (profile.battery, profile.capacity_ah)
