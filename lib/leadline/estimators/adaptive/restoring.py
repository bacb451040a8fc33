"""Reads back what `saving` wrote."""

from leadline.curves import clamp
from leadline.estimators.adaptive.floor import HIGHEST_FLOOR_PCT
from leadline.estimators.adaptive.renewal import suspect_swap
from leadline.estimators.adaptive.saving import VERSION, battery_name, units
from leadline.estimators.adaptive.states import OFFSET, SOC, TOP

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from leadline.estimators.adaptive.lead_acid import Adaptive
    from leadline.estimators.adaptive.tracker import Tracker

TRANSIENT = True

_LARGEST_NUMBER = 10_000_000


def restore(estimator: "Adaptive", saved: "dict[str, Any]") -> None:
    """Does nothing if the state is not this battery's."""
    tracker, estimate = estimator.tracker, estimator.estimate
    learned: Any = saved.get("learned")
    if not (
        saved.get("version") == VERSION
        and saved.get("battery") == battery_name(tracker.profile)
        and _whole(learned, 3 * TOP + 3)
    ):
        return
    ends: Any = saved.get("ends")
    # The first release saved no ends, and so the battery is proven only as far as it now stands.
    ends = ends if _whole(ends, 9) else []
    _restore_states(tracker, learned[:-3] + ends[:-3])
    floor = estimator.floor
    floor.proven = clamp(tracker.x[SOC], 0, 100)
    if ends:
        floor.seen = clamp(ends[-3], 0, HIGHEST_FLOOR_PCT)
        floor.proven = 0 if floor.seen else clamp(ends[-2], 0, 100)
        estimator.filled = bool(ends[-1])
    elif abs(tracker.x[OFFSET]) > 3 * tracker.priors[OFFSET]:
        # It also took every sensor for an ACS712, and so a small load for an offset.
        tracker.reset(OFFSET, 0, tracker.priors[OFFSET])
    tracker.limit()
    tracker.place(SOC, estimator.floor.sound_soc(tracker, saved["soc_pct"]))
    recent_rate, full, health_known = learned[-3:]
    tracker.settle(recent_rate / 10)
    estimate.full = bool(full)
    if full:
        estimator.ceiling = 100
    # `publish` puts in the true figure.
    estimate.health_pct = 100 if health_known else None
    estimator.publish()
    suspect_swap(estimator)
    # More doubt of the wear moves the likely floor, which must not move the figure that is shown.
    tracker.place(SOC, estimator.floor.sound_soc(tracker, saved["soc_pct"]))


def _whole(numbers: "Any", length: int) -> bool:
    return (
        isinstance(numbers, list)
        and len(numbers) == length
        and all(isinstance(number, int) and abs(number) < _LARGEST_NUMBER for number in numbers)
    )


def _restore_states(tracker: "Tracker", learned: list[int]) -> None:
    # Without its correlations, each restart would count the same voltage as fresh evidence.
    # Those between the other states follow from each one's with the SoC.
    links: list[float] = []
    for state, unit in enumerate(units(tracker.profile)[: len(learned) // 3]):
        value, steps, percent = learned[3 * state : 3 * state + 3]
        sigma = max(steps, 1) * unit / 1000
        tracker.reset(state, value * unit / 1000, sigma)
        link = sigma * clamp(percent, -99, 99) / 100 if state else sigma
        for other in range(state):
            tracker.relate(state, other, link * links[other])
        links.append(link)
