"""What survives a restart, in under 300 bytes of JSON. `restoring` reads it back."""

from leadline.estimators.adaptive.states import MISFIT, SOC

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from leadline.battery import Profile
    from leadline.estimators.adaptive.tracker import Tracker
    from leadline.sample import Estimate

VERSION = 1


def save(tracker: "Tracker", estimate: "Estimate") -> "dict[str, Any]":
    # Each state and its sigma, in thousandths of its prior, and its correlation with the SoC.
    learned = []
    for state in range(MISFIT):
        unit, sigma = tracker.priors[state] / 1000, tracker.sigma(state)
        link = 100 * tracker.p[state] / (sigma * tracker.sigma(SOC) or 1)
        learned += [tracker.x[state] / unit, sigma / unit, link]
    learned += [10 * tracker.recent_rate, int(estimate.full), int(bool(estimate.health_pct))]
    return {
        "version": VERSION,
        "battery": battery_name(tracker.profile),
        "soc_pct": round(estimate.soc_pct, 3),
        "sigma_pct": round(tracker.sigma(SOC), 2),
        "capacity_ah": round(estimate.capacity_ah, 3),
        "learned": [round(number) for number in learned],
    }


def battery_name(profile: "Profile") -> str:
    return "%s %g" % (profile.battery, profile.capacity_ah)
