"""Takes in what an owner may have done: fitted another battery, or typed a SoC."""

from leadline.estimators.adaptive.floor import Floor
from leadline.estimators.adaptive.full import UNCONFIRMED_PCT
from leadline.estimators.adaptive.states import DRAG, SOC, STATES, TOP, WEAR

TYPE_CHECKING = False
if TYPE_CHECKING:
    from leadline.estimators.adaptive.lead_acid import Adaptive

TRANSIENT = True

# A battery with less than this share of its label is one that somebody may replace.
_WORN_SHARE = 0.85
# One sigma of how far a restart has taken it back to a new one, as a share of the whole way.
_RENEWED_SHARE = 0.49
# Batteries do not heal, so one whose `ageing` falls by this much is another.
_RENEWED_PCT = 20
# A typed SoC that the count allows is about as good as a hydrometer's. One that is this many
# sigmas from the count may be out by all of that distance.
_TYPED_SIGMA_PCT = 2
_IMPLAUSIBLE_SIGMAS = 5


def forget_battery(estimator: "Adaptive") -> None:
    """The sensor's offset stays."""
    tracker = estimator.tracker
    for state in range(WEAR, STATES):
        tracker.reset(state, 0, tracker.priors[state])
    estimator.floor, estimator.filled, estimator.renewed_below = Floor(), False, None


def suspect_swap(estimator: "Adaptive") -> None:
    """A battery is changed with the power off. Let capacity and resistance recover together."""
    tracker = estimator.tracker
    if estimator.estimate.capacity_ah < _WORN_SHARE * tracker.profile.capacity_ah:
        estimator.renewed_below = tracker.ageing() - _RENEWED_PCT
        for state in (WEAR, DRAG, TOP):
            for other in (WEAR, DRAG, TOP):
                shared = _RENEWED_SHARE**2 * tracker.x[state] * tracker.x[other]
                tracker.p[state * STATES + other] += shared


def take_guess(estimator: "Adaptive", soc_pct: float) -> None:
    """Where a guess and the count disagree, the voltage settles it, and moves little else."""
    estimator.close_fallback()
    tracker = estimator.tracker
    soc = estimator.floor.sound_soc(tracker, soc_pct)
    gap, sigma = soc - tracker.x[SOC], tracker.sigma(SOC)
    doubted = min(1, (gap / (_IMPLAUSIBLE_SIGMAS * sigma)) ** 2)
    tracker.reset(SOC, soc, min(sigma, _TYPED_SIGMA_PCT))
    # A new node has one reading in its first minute, which is no ground to doubt anybody.
    doubting = estimator.checked or estimator.filled
    tracker.widen(SOC, (gap * doubted) ** 2 if doubting else 0)
    estimator.believed, estimator.checked = True, not doubting
    estimator.estimate.full = soc_pct > UNCONFIRMED_PCT
    estimator.ceiling = max(UNCONFIRMED_PCT, soc_pct)
    estimator.publish()
