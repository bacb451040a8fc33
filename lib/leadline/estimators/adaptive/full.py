"""Confirms a full charge, from ten-minute averages."""

from math import exp

from leadline.curves import clamp
from leadline.estimators.adaptive.special import FLOAT_MARGIN_MV, held_up_mv
from leadline.estimators.adaptive.states import OFFSET, SOC, WEAR

TYPE_CHECKING = False
if TYPE_CHECKING:
    from leadline.estimators.adaptive.tracker import Tracker

# The highest SoC that is shown until full is confirmed.
UNCONFIRMED_PCT = 99

_AVERAGE_H = 1 / 6
# Charging voltages fall with warmth. Many chargers make no allowance for cold, so that counts less.
_CHARGE_MV_PER_C = 3.5
_COLD_SHARE = 0.5
# A minute this far under float means that the charger has let go, whatever the average says.
_LET_GO_MV = 70
# Absorption begins this far under the profile's voltage, and fills this much faster than float.
_ABSORPTION_MARGIN_MV = 50
_ABSORPTION_PACE = 3
# A float that is set too low still fills a battery, this much more slowly.
_LOW_FLOAT_PACE = 1 / 3

# What a full battery still takes in absorption, and the fall in voltage that divides it by e.
_TAIL_RATE = 2
_TAIL_FOLD_MV = 120
# Wear shrinks that, by this much at most. But an old battery may also gas more, so it grows by a
# rate of one in this time.
_MOST_TAIL_WEAR_PCT = 20
_TAIL_GROWTH_H = 18
# Doubt in the sensor's offset, up to this rate, is already allowed for in the tail.
_HARMLESS_DOUBT_RATE = 1 / 3
_TAIL_H = 1.5

# A current has stopped falling once it and the voltage have kept within these bounds this long.
# The current's bound grows with the sensor's noise, as a share of its offset's prior.
_STEADY_RATE = 0.2
_STEADY_PRIOR_SHARE = 0.05
_STEADY_MV = 15
_STEADY_H = 4
# A steady current of more than this many tails is a charger at its limit.
_STALLED_TAILS = 3

# The band must reach this SoC.
_PLAUSIBLE_PCT = 90
_BAND_SIGMAS = 2
# No sound battery takes longer to fill. With no voltage to go by, the time counts from this SoC,
# while the current is this far clear of the offset's doubt.
_LIMIT_H = 24
_NEARLY_FULL_PCT = 98
_CHARGING_RATE = 0.2


class FullDetector:
    """Its timers run in hours of float."""

    def __init__(self) -> None:
        self.cell_mv: float = 0
        self.measured: float = 0
        # Where the averages stood when they last moved, and for how long they have not.
        self.steady_mv: float = 0
        self.steady_rate: float = 0
        self.steady_h: float = 0
        self.tail_h: float = 0
        self.limit_h: float = 0
        self.missing = "voltage"

    def seek_full(self, tracker: "Tracker", hours: float, measured: float, cell_mv: float) -> str:
        """Why the battery is full, or "" with the condition that it lacks in `missing`."""
        soc, doubt = tracker.x[SOC], tracker.sigma(OFFSET)
        known = cell_mv > 0
        warmth_mv = max(tracker.warmth_c, tracker.warmth_c * _COLD_SHARE) * _CHARGE_MV_PER_C
        cell_mv = (cell_mv + warmth_mv) * known
        float_mv = 1000 * tracker.profile.float_v
        lowest_mv = min(float_mv - FLOAT_MARGIN_MV, held_up_mv(tracker.profile) + warmth_mv)
        held = cell_mv > min(float_mv - _LET_GO_MV, lowest_mv)
        # An unknown voltage comes as 0, and starts the averages afresh.
        weight = 1 - exp(-hours / _AVERAGE_H) if known and self.cell_mv else 1
        cell_mv = self.cell_mv = self.cell_mv + weight * (cell_mv - self.cell_mv)
        measured = self.measured = self.measured + weight * (measured - self.measured)
        rate = measured - tracker.x[OFFSET]

        if cell_mv < lowest_mv:
            self.missing = "voltage"
            self.steady_h = self.tail_h = 0
            if rate < 0:
                self.limit_h *= exp(rate * hours)
            elif soc > _NEARLY_FULL_PCT and rate > doubt + _CHARGING_RATE:
                self.limit_h += hours
        else:
            short_mv = max(0, 1000 * tracker.profile.absorption_v - cell_mv)
            if short_mv < _ABSORPTION_MARGIN_MV:
                hours *= _ABSORPTION_PACE
            low = cell_mv < float_mv - FLOAT_MARGIN_MV
            if low:
                hours *= _LOW_FLOAT_PACE
            self.limit_h += hours
            tail = (_TAIL_RATE + self.limit_h / _TAIL_GROWTH_H) * exp(
                -short_mv / _TAIL_FOLD_MV - clamp(tracker.x[WEAR], 0, _MOST_TAIL_WEAR_PCT) / 100
            )
            tapered = rate + max(0, doubt - _HARMLESS_DOUBT_RATE) < tail
            self.tail_h = self.tail_h + hours if tapered else 0
            # A current that has stopped falling shows full whatever the sensor's offset.
            bound = _STEADY_RATE + _STEADY_PRIOR_SHARE * tracker.priors[OFFSET]
            moved = abs(measured - self.steady_rate) > bound
            if moved or abs(cell_mv - self.steady_mv) > _STEADY_MV:
                self.steady_rate, self.steady_mv, self.steady_h = measured, cell_mv, 0
            self.steady_h += hours
            stalled = (
                self.steady_h >= _STEADY_H and rate < _STALLED_TAILS * tail + _BAND_SIGMAS * doubt
            )
            if not (tapered or stalled):
                self.missing = "voltage" if low else "current"
            elif soc + _BAND_SIGMAS * tracker.sigma(SOC) < _PLAUSIBLE_PCT:
                self.missing = "count"
            else:
                self.missing = "time"
                if held and (stalled or self.tail_h >= _TAIL_H):
                    self.limit_h = min(self.limit_h, _LIMIT_H)
                    return "full"
        if self.limit_h < _LIMIT_H:
            return ""
        self.limit_h = _LIMIT_H if held else 0
        return "time-limit"
