"""The voltage model, as far as it follows from the current and the temperature alone.

At 25 °C, with s the SoC, c the current over the label's capacity, and a profile's keys:

    V   = ocv_v(s + lag) + side x hysteresis_v + c x resistance_ohm_ah
          + polarisation_v x asinh(c / 0.18)
    lag = knee x c / (|c| + 0.55)

A cell rests about 30 mV higher after a charge (side 1) than after a discharge (side -1).
"""

from array import array
from math import exp, log, sqrt

from leadline.curves import clamp
from leadline.units import REFERENCE_C

TYPE_CHECKING = False
if TYPE_CHECKING:
    from leadline.battery import Profile

# All fitted to the measured logs of docs/accuracy.md.
# The voltage crosses from one branch to the other over a few times this much charge.
_CROSSING_PCT = 4.5
# The reaction's drop is polarisation_v x asinh(rate / this), and settles with this time constant.
_EXCHANGE_RATE = 18.0
_REACTION_H = 0.035
_HALF_MINUTE_H = 1 / 120
# The particles' surfaces run ahead of the count, and so a knee comes early: by up to the profile's
# `knee` of the capacity, and by half of that at this rate.
_HALF_LAG_RATE = 55.0
_DIFFUSION_H = 0.2
# For each degree below 25 °C.
_SERIES_PER_C = 0.02
_REACTION_PER_C = 0.04
_LAG_PER_C = 0.045
_CHARGE_LAG_PER_C = 0.025
_LOOP_PER_C = 0.012
# What came before the first sample is unknown. Its rate is taken to have lasted, up to this much.
_USUAL_RATE = 100.0
# A discharge is taken to be well under way. A charge is as likely to have just begun.
_FIRST_SIDE = 0.75
_SIDE_RATE = 2.0
# By the time that this much charge has moved, the plateau has nothing more to teach.
_FAMILIAR_PCT = 200.0


class Cell:
    def __init__(self, profile: "Profile") -> None:
        self.profile = profile
        self.cold_c: float = 0
        # The rested voltage at each of the profile's SoCs, on the present branch.
        self.branch_mv = array("f", profile.ocv_v)
        # From 0 to 1, as the plateau becomes well-trodden ground.
        self.familiar: float = 0
        self.assume_past(0)

    def assume_past(self, rate: float) -> None:
        """Start with no knowledge of the past."""
        self.reacting = self.reacted = self.diffusing = clamp(rate, -_USUAL_RATE, _USUAL_RATE)
        # From -1 after a discharge to 1 after a charge, and the share of that which is a guess.
        self.side = -_FIRST_SIDE * clamp(-rate / _SIDE_RATE, 0, 1)
        self.guessed: float = 1
        # How far the rate has lately strayed from what the slow processes have settled to.
        self.unsettled = abs(rate)

    def carry_rate(self, hours: float, rate: float) -> None:
        kept = exp(-abs(rate) * hours / _CROSSING_PCT)
        self.side += (1 - kept) * ((1 if rate > 0 else -1) - self.side)
        self.guessed *= kept
        self.familiar = min(1, self.familiar + abs(rate) * hours / _FAMILIAR_PCT)
        # A voltage is the mean of the last minute, and so stands for that minute's middle.
        behind = self.reacting - rate
        self.reacted = rate + behind * exp(-max(hours / 2, hours - _HALF_MINUTE_H) / _REACTION_H)
        self.reacting = rate + behind * exp(-hours / _REACTION_H)
        settled = 1 - exp(-hours / _DIFFUSION_H)
        self.diffusing += settled * (rate - self.diffusing)
        self.unsettled += settled * (abs(rate - self.diffusing) - self.unsettled)

    def knee_lag_pct(self) -> float:
        driven = self.diffusing * exp(_LAG_PER_C * self.cold_c)
        lag_pct = 100 * self.profile.knee * driven / (abs(driven) + _HALF_LAG_RATE)
        return lag_pct * exp(_CHARGE_LAG_PER_C * self.cold_c) if driven > 0 else lag_pct

    def prepare_reading(self, rate: float, cell_mv: float) -> None:
        """Work out once what every hypothesis needs to weigh this reading."""
        profile, cold_c, branch_mv = self.profile, self.cold_c, self.branch_mv
        self.series_mv = 10 * profile.resistance_ohm_ah * exp(_SERIES_PER_C * cold_c) * rate
        driven = abs(self.reacted) / _EXCHANGE_RATE
        drag_mv = 1000 * profile.polarisation_v * log(driven + sqrt(driven * driven + 1))
        self.drag_mv = drag_mv * exp(_REACTION_PER_C * cold_c) * (1 if self.reacted > 0 else -1)
        self.lag_pct = self.knee_lag_pct()
        self.loop_mv_per_v = 1000 * self.side * exp(_LOOP_PER_C * cold_c)
        for n, ocv_v in enumerate(profile.ocv_v):
            branch_mv[n] = 1000 * ocv_v + self.loop_mv_per_v * profile.hysteresis_v[n]
        # Past its ends the curve says only that the battery is full, or empty.
        drop_mv = self.series_mv + self.drag_mv
        self.read_mv = clamp(cell_mv, branch_mv[0] + drop_mv, branch_mv[-1] + max(0, drop_mv))
        self.unsure = self.guessed
        self.restless = self.unsettled

    def set_celsius(self, celsius: float) -> None:
        self.cold_c = clamp(REFERENCE_C - celsius, -30, 45)
