"""Finds the SoC from a first reading, or checks a belief against it."""

from leadline.estimators.adaptive.tracker import MISFIT, OFFSET, SOC, WEAR

TYPE_CHECKING = False
if TYPE_CHECKING:
    from leadline.estimators.adaptive.tracker import Tracker

TRANSIENT = True

# A belief with a wider sigma than this is someone's guess, and not a count.
_GUESS_PCT = 5


def check(tracker: "Tracker", believed: bool, measured: float, cell_mv: float) -> bool:
    """Keep a belief that the voltage bears out; else start from the voltage. True if overruled."""
    tracker.age()
    if not believed:
        # For all that is known yet, it may be full.
        tracker.place(SOC, 100)
    tracker.suspect_rest(measured - tracker.x[OFFSET], cell_mv)
    rate = measured - tracker.x[OFFSET]
    if believed:
        if _bears_out(tracker, rate, cell_mv):
            return False
        # It may be another battery: what was learned stays only as a first guess.
        for state in range(WEAR, MISFIT):
            tracker.reset(state, tracker.x[state], tracker.priors[state])
    tracker.settle(rate)
    _locate(tracker, rate, cell_mv)
    return believed


def _bears_out(tracker: "Tracker", rate: float, cell_mv: float) -> bool:
    x, p = tracker.x[:], tracker.p[:]
    counted = tracker.sigma(SOC) < _GUESS_PCT
    if not counted:
        tracker.settle(rate)
    _locate(tracker, rate, cell_mv)
    gap = tracker.x[SOC] - x[SOC]
    strain = abs(gap) / ((3 if counted else 2) * tracker.sigma(SOC) + 3)
    tracker.adopt(x, p)
    # Weak sun can lift the voltage far above the model's, though not to a charger's.
    profile = tracker.profile
    lifted = 1000 * profile.ocv_v[-1] < cell_mv < 1000 * profile.float_v - 40
    if lifted and gap > 0 and rate > 0.2:
        return True
    if strain < 1:
        # The nearer it came to being overruled, the likelier that the SoC did move.
        tracker.widen(SOC, (gap * strain * strain / 2) ** 2)
    return strain < 1


def _locate(tracker: "Tracker", rate: float, cell_mv: float) -> None:
    """Forget the SoC, and take the one at which the model gives this voltage."""
    tracker.fade(SOC, 0, 50)
    tracker.fade(MISFIT, 0, 1)
    low, high = 0.0, 100.0
    for _ in range(12):
        soc = (low + high) / 2
        tracker.place(SOC, soc)
        if tracker.predict(soc, rate)[0] < cell_mv:
            low = soc
        else:
            high = soc
    tracker.correct(1, rate, cell_mv, reach=3)
