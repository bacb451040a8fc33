"""Answers a disagreement between count and voltage that outlasts the filter's own errors."""

from math import exp, sqrt

from leadline.catalogue.wiring import UNMEASURED_CHARGE, UNMEASURED_LOAD
from leadline.estimators.adaptive.states import OFFSET, SOC, WEAR

TYPE_CHECKING = False
if TYPE_CHECKING:
    from leadline.estimators.adaptive.tracker import Tracker

# Corrections are summed over this time. Those of a wrong capacity cancel within a cycle; those of
# a current that is not measured add up.
_MEMORY_H = 24
# A sum within this many of its own sigmas, plus a margin, is the filter's ordinary work.
_ORDINARY_SIGMAS = 0.79
_ORDINARY_PCT = 0.73
# The excess reopens what could explain it, within this time. All fitted.
_REOPEN_H = 7.7
# The offset's sigma goes to this multiple of the rate that would explain the excess. A hidden load
# is mostly steady, as an offset is; a hidden charger comes and goes.
_LOSING_OFFSETS = 3.7
_GAINING_OFFSETS = 0.46
# The capacity's sigma goes to this many percent for each point.
_WEAR_PCT_PER_PCT = 1.4
# The SoC's variance grows by this share of the excess squared: less under a plain load, when no
# charger can be at work.
_IDLE_SHARE = 0.38
_LOADED_SHARE = 0.03
_LOADED_RATE = 1

# A current bypasses the sensor once its mean over this time is more than these together: some
# sigmas of the offset, five points a day, and the error in what the node is taken to draw.
_LASTING_H = 24
_SENSOR_SIGMAS = 3.5
_BYPASS_RATE = 0.2
_BYPASS_A = 0.025
# The alarm ends at this share of that.
_CLEARED_SHARE = 0.6


class Doubt:
    def __init__(self) -> None:
        # The corrections' sum, the variance that it should have, and its excess over that.
        self.pull: float = 0
        self.variance: float = 0
        self.excess: float = 0
        # What was last added to the SoC's variance here. Taking that off again is not ordinary.
        self.added: float = 0
        # The mean rate that is read and does not flow.
        self.hidden: float = 0

    def add(self, step: float, variance: float = 0) -> None:
        """The count was corrected by `step`, which took `variance` off the SoC's."""
        self.pull += step
        self.variance += max(0, variance - self.added)

    def answer(self, tracker: "Tracker", hours: float, raised: str | None) -> str | None:
        """Reopens the filter, and gives the alarm for a current that bypasses the sensor."""
        kept, share = exp(-hours / _MEMORY_H), min(1, hours / _REOPEN_H)
        self.pull *= kept
        self.variance *= kept * kept
        ordinary = _ORDINARY_SIGMAS * sqrt(self.variance) + _ORDINARY_PCT
        excess = self.excess = max(0, abs(self.pull) - ordinary)
        rate = (-excess if self.pull > 0 else excess) / _MEMORY_H
        for state, sigma in (
            (OFFSET, rate * (_LOSING_OFFSETS if rate > 0 else _GAINING_OFFSETS)),
            (WEAR, excess * _WEAR_PCT_PER_PCT),
        ):
            tracker.widen(state, share * max(0, sigma * sigma - tracker.sigma(state) ** 2))
        loaded = tracker.recent_rate < -_LOADED_RATE
        self.added = share * excess * excess * (_LOADED_SHARE if loaded else _IDLE_SHARE)
        tracker.widen(SOC, self.added)
        self.hidden += (rate + tracker.x[OFFSET] - self.hidden) * min(1, hours / _LASTING_H)
        most = _SENSOR_SIGMAS * tracker.sensor + _BYPASS_RATE
        most += 100 * _BYPASS_A / tracker.profile.capacity_ah
        if abs(self.hidden) < most * (_CLEARED_SHARE if raised else 1):
            return None
        return UNMEASURED_LOAD if self.hidden > 0 else UNMEASURED_CHARGE
