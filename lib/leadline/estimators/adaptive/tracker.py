"""The filter that counts charge and fits the cell's model to the battery at hand."""

from math import exp

from leadline.curves import clamp
from leadline.estimators.adaptive.cell import (
    gassing_rate,
    spare_mv_per_wear,
    tilt_share,
    voltage_mv,
)
from leadline.estimators.adaptive.noise import (
    GASSING_ERROR_H,
    OFFSET_DRIFT_H,
    TOP_DRIFT_PCT,
    USE_PCT_PER_H,
    WEAR_DRIFT_PCT,
    WILD_H,
    count_variance,
    misfit_kept,
    misfit_mv,
    reading_variance,
)
from leadline.estimators.adaptive.special import boiled_rate, lifted_by_weak_sun
from leadline.estimators.adaptive.states import (
    BOTTOM,
    BOTTOM_MEMORY_PCT,
    DRAG,
    FURTHEST_SIGMAS,
    LOSS,
    MEMORIES_PCT,
    MISFIT,
    OFFSET,
    SOC,
    STATES,
    TOP,
    WEAR,
    priors,
)
from leadline.estimators.kalman import Kalman
from leadline.units import COLDEST_C, HOTTEST_C, REFERENCE_C

TYPE_CHECKING = False
if TYPE_CHECKING:
    from leadline.battery import Profile

# The time in which the voltage settles after a change of current. Fitted.
_SETTLING_H = 0.21
# A change of current is weighed against the current itself plus this, so noise at rest is none.
_QUIET_RATE = 2
# The curves bend sharply, so slopes are chords: over this many sigmas either side, within bounds.
_SOC_CHORD_SIGMAS = 1.5
_SHORTEST_CHORD_PCT = 0.5
_LONGEST_CHORD_PCT = 10
_OFFSET_CHORD_SIGMAS = 2
# The most that a wild reading can cast in doubt, as one sigma.
_WILDEST_PCT = 30
# How far each overpotential is taken to speak for the capacity, as a power of it. Fitted.
_DROP_WEAR_POWER = 0.51
_CROWDING_WEAR_POWER = 0.3
# A slow discharge can go a little past empty. Each end's variance, in points squared.
_LOWEST_PCT = -1
_EMPTY_END_VARIANCE = 4
_FULL_END_VARIANCE = 0.5
# No sensor's offset, or load that goes unnoticed, is larger.
_MOST_OFFSET_RATE = 100
# Sulphate lowers the curve's full end. What raises it further than this raises the whole curve.
_HIGHEST_TOP_MV = 1
_TOP_VARIANCE = 4
# No battery holds more than twice its label.
_LEAST_WEAR_PCT = -70
# Resistance says less of age than capacity does, since it also follows the weather.
_DRAG_AGEING_SHARE = 0.5


class Tracker(Kalman):
    def __init__(self, profile: "Profile", efficiency: float, sensor: float) -> None:
        super().__init__(STATES)
        self.profile = profile
        self.efficiency = efficiency
        self.priors = priors(profile.capacity_ah, sensor)
        self.sensor = sensor
        for state, sigma in enumerate(self.priors):
            self.fade(state, 0, sigma)
        self.x[SOC] = 50
        # Degrees above the reference, and the rate to which the voltage has settled.
        self.warmth_c: float = 0
        self.recent_rate: float = 0
        # Since the last `age`: time, net charge, charge in, and how much the current changed.
        self.hours: float = 0
        self.moved: float = 0
        self.charged: float = 0
        self.turned: float = 0

    def settle(self, rate: float) -> None:
        """Take this rate to have flowed for some time."""
        self.recent_rate = rate

    def ageing(self) -> float:
        """Lost capacity and added resistance as one figure, in percent."""
        return self.x[WEAR] + self.x[DRAG] * _DRAG_AGEING_SHARE

    def set_temperature(self, celsius: float) -> None:
        self.warmth_c = clamp(celsius, COLDEST_C, HOTTEST_C) - REFERENCE_C

    def predict(self, soc: float, rate: float) -> "tuple[float, float, float]":
        """The voltage, and the drop and the crowding within it."""
        return voltage_mv(self.profile, self.x, self.warmth_c, soc, rate)

    def count_charge(self, hours: float, rate: float, cell_mv: float) -> None:
        """`cell_mv` is 0 if unknown."""
        x = self.x
        boiled = boiled_rate(self.profile, x[SOC], rate, cell_mv)
        moved = (rate - boiled) * hours * exp(x[WEAR] / 100)
        if rate > 0:
            self.charged += moved
            gassing = clamp(gassing_rate(self.profile, self.warmth_c, cell_mv), boiled, rate)
            moved = moved * (self.efficiency - x[LOSS] / 100) - (gassing - boiled) * hours
            self.widen(SOC, GASSING_ERROR_H * gassing * gassing * hours)
        x[SOC] += moved
        self.moved += moved
        self.hours += hours
        step = (rate - self.recent_rate) * (1 - exp(-hours / _SETTLING_H))
        self.recent_rate += step
        self.turned += abs(step) / (abs(rate) + abs(self.recent_rate) + _QUIET_RATE)

    def age(self) -> None:
        """Widen the covariance for all that was counted since the last call."""
        x, hours, travel = self.x, self.hours, abs(self.moved)
        self.recast(SOC, (1, -hours * exp(x[WEAR] / 100), self.moved / 100, -self.charged / 100))
        self.widen(SOC, count_variance(hours, travel, x[MISFIT]))
        use = travel + hours * USE_PCT_PER_H
        self.widen(OFFSET, self.priors[OFFSET] ** 2 * hours / OFFSET_DRIFT_H)
        self.widen(WEAR, use / WEAR_DRIFT_PCT)
        self.widen(TOP, use / TOP_DRIFT_PCT)
        self.fade(BOTTOM, exp(-use / BOTTOM_MEMORY_PCT), self.priors[BOTTOM])
        for state, memory in enumerate(MEMORIES_PCT, LOSS):
            self.fade(state, exp(-use / memory), self.priors[state])
        self.fade(MISFIT, misfit_kept(hours, travel, self.turned), 1)
        self.hours = self.moved = self.charged = self.turned = 0

    def weigh_voltage(self, hours: float, rate: float, cell_mv: float, reach: float = 0) -> None:
        """Take the voltage that stands for the last `hours`.

        With `reach`, the SoC was just found from this voltage, and only the covariance is due.
        """
        soc = self.x[SOC]
        expected, drop, crowding = self.predict(soc, rate)
        excess_mv = cell_mv - expected
        gassing = gassing_rate(self.profile, self.warmth_c, cell_mv)
        if not reach and (
            lifted_by_weak_sun(self.profile, cell_mv, excess_mv, rate, crowding)
            or boiled_rate(self.profile, soc, rate - gassing, cell_mv)
        ):
            return
        span = reach or clamp(
            _SOC_CHORD_SIGMAS * self.sigma(SOC), _SHORTEST_CHORD_PCT, _LONGEST_CHORD_PCT
        )
        # The curve's steep run past full only pulls an overshoot back. It must not narrow the band.
        top = min(soc + span, 100) if rate <= 0 and soc <= 100 else soc + span
        by_soc = (self.predict(top, rate)[0] - self.predict(top - 2 * span, rate)[0]) / (2 * span)
        span = _OFFSET_CHORD_SIGMAS * self.sigma(OFFSET)
        by_offset = (self.predict(soc, rate - span)[0] - self.predict(soc, rate + span)[0]) / (
            2 * span
        )
        by_wear = (drop * _DROP_WEAR_POWER + crowding * _CROWDING_WEAR_POWER) / 100
        by_wear += spare_mv_per_wear(self.x[WEAR], soc)
        misfit = misfit_mv(soc, rate, drop, crowding, by_soc)
        unsettled = self.predict(soc, self.recent_rate)[0] - expected
        by_shape = (1, tilt_share(soc), drop / 100, crowding / 100, soc / 100, 1 - soc / 100)
        wild = self.observe(
            (by_soc, by_offset, by_wear, 0) + by_shape + (misfit,),
            0 if reach else excess_mv - misfit * self.x[MISFIT],
            reading_variance(hours, misfit, unsettled, by_offset * self.sensor),
        )
        # One wild reading is the model's fault. Hours of them are the count's.
        self.widen(SOC, min(wild / max(1, by_soc * by_soc), _WILDEST_PCT**2) * hours / WILD_H)

    def limit(self) -> None:
        """A count that runs off either end is evidence too. Keep every state within reason."""
        x = self.x
        excess = x[SOC] - clamp(x[SOC], _LOWEST_PCT, 100)
        if excess:
            self.observe((1,), -excess, _FULL_END_VARIANCE if excess > 0 else _EMPTY_END_VARIANCE)
        if x[TOP] > _HIGHEST_TOP_MV:
            self.observe((0,) * TOP + (1,), _HIGHEST_TOP_MV - x[TOP], _TOP_VARIANCE)
        x[SOC] = clamp(x[SOC], _LOWEST_PCT, 100)
        for state in range(WEAR, TOP):
            furthest = FURTHEST_SIGMAS * self.priors[state]
            x[state] = clamp(x[state], -furthest, furthest)
        x[OFFSET] = clamp(x[OFFSET], -_MOST_OFFSET_RATE, _MOST_OFFSET_RATE)
        x[WEAR] = max(x[WEAR], _LEAST_WEAR_PCT)
