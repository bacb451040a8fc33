"""Forgets a battery that has been replaced."""

from leadline.estimators.adaptive.states import STATES, WEAR

TYPE_CHECKING = False
if TYPE_CHECKING:
    from leadline.estimators.adaptive.tracker import Tracker

TRANSIENT = True


def forget_battery(tracker: "Tracker") -> None:
    """The sensor's offset stays."""
    for state in range(WEAR, STATES):
        tracker.reset(state, 0, tracker.priors[state])
