"""The special cases: situations in which the battery model's plain answer would mislead."""

from leadline.estimators.adaptive.states import OFFSET, SOC

TYPE_CHECKING = False
if TYPE_CHECKING:
    from leadline.battery import Profile
    from leadline.estimators.adaptive.tracker import Tracker

# A charger is holding the battery at float from this far under the profile's float voltage.
FLOAT_MARGIN_MV = 40

# No cell rests this far above the profile's full OCV, so a charger holds it there.
_HELD_UP_MV = 25

# A voltage counts as lifted from this far above the model's, and up to this far under absorption.
# Fitted.
_LIFTED_MV = 36
_LIFTED_MV_PER_RATE = 3
_LIFTED_CROWDING_SHARE = 0.5
_ABSORPTION_MARGIN_MV = 70

# The ampere-hour law: plates take up, in an hour, at most about this many times what they lack.
_ACCEPTANCE_PER_H = 2
_ACCEPTANCE_POLE_PCT = 100.5
# A hot battery pulls its charger this far under float.
_BOILING_MARGIN_MV = 70

# A current within this many sigmas of the offset may be all offset.
_REST_SIGMAS = 2
# The offset is known once its sigma is under this share of its prior.
_KNOWN_OFFSET_SHARE = 0.6
# The true current at such a rest, as one sigma: these shares of the reading and of that prior.
_REST_READING_SHARE = 0.5
_REST_PRIOR_SHARE = 0.25
# Only a battery that has just been filled rests above its OCV curve.
_JUST_FILLED_PCT = 90


def held_up_mv(profile: "Profile") -> float:
    return 1000 * profile.ocv_v[-1] + _HELD_UP_MV


def lifted_by_weak_sun(
    profile: "Profile", cell_mv: float, excess_mv: float, rate: float, crowding: float
) -> bool:
    """Weak sun lifts a cold or sulphated battery far above the model, short of absorption."""
    return (
        excess_mv > _LIFTED_MV + _LIFTED_MV_PER_RATE * abs(rate) + crowding * _LIFTED_CROWDING_SHARE
        and 1000 * profile.ocv_v[-1] < cell_mv < 1000 * profile.absorption_v - _ABSORPTION_MARGIN_MV
    )


def boiled_rate(profile: "Profile", soc: float, rate: float, cell_mv: float) -> float:
    """What a hot or shorted battery takes beyond all that its plates can store, or 0."""
    if cell_mv < 1000 * profile.float_v - _BOILING_MARGIN_MV:
        return 0
    return max(0, rate - _ACCEPTANCE_PER_H * max(0, _ACCEPTANCE_POLE_PCT - soc))


def suspect_rest(tracker: "Tracker", rate: float, cell_mv: float) -> None:
    """While the offset is unknown, a small steady current is more likely offset than real."""
    prior, sigma, profile = tracker.priors[OFFSET], tracker.sigma(OFFSET), tracker.profile
    top_mv = 1000 * profile.ocv_v[-1]
    if tracker.x[SOC] > _JUST_FILLED_PCT:
        top_mv = 1000 * profile.float_v - FLOAT_MARGIN_MV
    if (
        abs(rate) < _REST_SIGMAS * sigma
        and cell_mv < top_mv
        and sigma > _KNOWN_OFFSET_SHARE * prior
    ):
        variance = (rate * _REST_READING_SHARE) ** 2 + (prior * _REST_PRIOR_SHARE) ** 2
        tracker.observe((0, 1), rate, variance)
