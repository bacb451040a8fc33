"""Reads back what `saving` wrote."""

from leadline.curves import clamp
from leadline.estimators.adaptive.saving import VERSION, battery_name
from leadline.estimators.adaptive.states import MISFIT, SOC

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from leadline.estimators.adaptive.tracker import Tracker

TRANSIENT = True


def restore(tracker: "Tracker", saved: "dict[str, Any]") -> tuple[bool, bool] | None:
    """Whether the battery was full and its health known; None if the state is not this one's."""
    learned: Any = saved.get("learned")
    if not (
        saved.get("version") == VERSION
        and saved.get("battery") == battery_name(tracker.profile)
        and isinstance(learned, list)
        and len(learned) == 3 * MISFIT + 3
        and all(isinstance(number, int) and abs(number) < 100_000 for number in learned)
    ):
        return None
    # Without its correlations, each restart would count the same voltage as fresh evidence.
    # Those between the other states follow from each one's with the SoC.
    links: list[float] = []
    for state in range(MISFIT):
        unit = tracker.priors[state] / 1000
        value, sigma, link = learned[3 * state : 3 * state + 3]
        sigma = max(sigma, 1) * unit
        tracker.reset(state, value * unit, sigma)
        link = sigma * clamp(link, -99, 99) / 100 if state else sigma
        for other in range(state):
            tracker.relate(state, other, link * links[other])
        links.append(link)
    tracker.place(SOC, clamp(saved["soc_pct"], 0, 100))
    tracker.limit()
    recent_rate, full, health_known = learned[-3:]
    tracker.settle(recent_rate / 10)
    return bool(full), bool(health_known)
