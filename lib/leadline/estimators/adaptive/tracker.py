"""The filter that counts charge and fits the cell's model to the battery at hand.

Charge is in percent of the capacity, a `rate` is in percent of the label's capacity an hour, and
voltages are one cell's, in millivolts. Most constants are then integers, which take no heap.
"""

from math import exp, pow, sqrt

from leadline.curves import clamp, interpolate
from leadline.estimators.adaptive.cell import drop_v
from leadline.estimators.adaptive.kalman import Kalman

TYPE_CHECKING = False
if TYPE_CHECKING:
    from leadline.battery import Profile

# The states. All but the first are departures from the profile, so they start at 0.
SOC = 0
OFFSET = 1  # of the current sensor, as a rate
WEAR = 2  # percent of the capacity that is gone, compounded
LOSS = 3  # percent of the charge that is not stored
LEVEL = 4  # added to the OCV curve
TILT = 5  # added to its empty end, and nearly as much taken from its full end
DRAG = 6  # percent more drop, compounded
CROWD = 7  # percent more crowding, compounded
MISFIT = 8  # what the model misses just now, in units of its expected size


class Tracker(Kalman):
    def __init__(self, profile: "Profile", efficiency: float) -> None:
        super().__init__(9)
        self.profile = profile
        self.efficiency = efficiency
        # How much sensors and batteries differ, as one sigma of each state. The offset's is 0.15 A.
        self.priors = (30, 15 / min(profile.capacity_ah, 150), 22, 2, 6, 9, 15, 30, 1)
        for state, sigma in enumerate(self.priors):
            self.fade(state, 0, sigma)
        self.x[SOC] = 50
        # Degrees above 25 °C, and the rate of the last quarter of an hour.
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

    def set_temperature(self, celsius: float) -> None:
        self.warmth_c = clamp(celsius, -30, 60) - 25

    def predict(self, soc: float, rate: float) -> "tuple[float, float, float]":
        """The voltage, and the drop and the crowding within it."""
        x, profile = self.x, self.profile
        rate *= exp(x[WEAR] / 100)
        cold = self.warmth_c * -3 / 2
        drop = 1000 * drop_v(profile, soc / 100, rate / 100) * exp((x[DRAG] + cold) / 100)
        crowding: float = 0
        if rate > 0:
            # Charge crowds onto the sulphate that is left, until gassing takes it over.
            crowding = profile.crowding_v * pow(rate / 10, 7 / 8) / max(102.4 - soc, 2)
            crowding = min(100_000 * crowding * exp((x[CROWD] + cold) / 100), 550)
        inside = clamp(soc, 0, 100)
        ocv = 1000 * interpolate(profile.ocv_soc_pct, profile.ocv_v, inside) + 3 * (soc - inside)
        ocv += x[LEVEL] + x[TILT] * (1 - soc / 57) + self.warmth_c / 5
        return ocv + drop + crowding, drop, crowding

    def count(self, hours: float, rate: float, cell_mv: float) -> None:
        """`cell_mv` is 0 if unknown."""
        x = self.x
        moved = rate * hours * exp(x[WEAR] / 100)
        if rate > 0:
            self.charged += moved
            # Gassing is exponential in voltage and temperature, and differs much by battery.
            excess = (cell_mv - 1000 * self.profile.absorption_v) / 90 + self.warmth_c / 25
            gassing = min(rate, exp(min(excess, 3)) * 3 / 4)
            moved = moved * (self.efficiency - x[LOSS] / 100) - gassing * hours
            self.p[SOC] += 5 * gassing * gassing * hours
        x[SOC] += moved
        self.moved += moved
        self.hours += hours
        step = (rate - self.recent_rate) * (1 - exp(-5 * hours))
        self.recent_rate += step
        self.turned += abs(step) / (abs(rate) + abs(self.recent_rate) + 2)

    def age(self) -> None:
        """Widen the covariance for all that was counted since the last call."""
        x, p, size, hours, travel = self.x, self.p, self.size, self.hours, abs(self.moved)
        slopes = (1, -hours * exp(x[WEAR] / 100), self.moved / 100, -self.charged / 100)
        shared, variance = self.project(slopes)
        # A misfit too large for the model's faults means that the count itself is wrong.
        alarm = max(0, 2 * abs(x[MISFIT]) - 5)
        shared[SOC] = variance + travel / 200 + hours / 150 + alarm * alarm * hours
        for other in range(size):
            p[other] = p[other * size] = shared[other]
        use = travel + hours / 2
        p[OFFSET * (size + 1)] += self.priors[OFFSET] ** 2 * hours / 25_000
        p[WEAR * (size + 1)] += use / 90
        # How much use each of LOSS to CROWD is remembered for. Shape is forgotten soonest, or
        # its small errors, met every cycle, would pass for a change of capacity.
        for state, memory in enumerate((3000, 20_000, 110, 9000, 200), LOSS):
            self.fade(state, exp(-use / memory), self.priors[state])
        # The same misfit seen again is no news: it changes only with SoC, time and current.
        self.fade(MISFIT, exp(-travel / 40 - hours / 13 - self.turned * 4 / 5), 1)
        self.hours = self.moved = self.charged = self.turned = 0

    def correct(self, hours: float, rate: float, cell_mv: float, reach: float = 0) -> None:
        """Take the voltage that stands for the last `hours`.

        The curves bend sharply, so slopes are chords over the doubt in SoC and offset. With
        `reach`, the SoC was just found from this voltage, and only the covariance is due.
        """
        soc, predict = self.x[SOC], self.predict
        expected, drop, crowding = predict(soc, rate)
        # Weak sun lifts a cold or sulphated battery far above the model, short of absorption.
        profile = self.profile
        lifted = cell_mv - expected > 35 + 3 * abs(rate) + crowding / 2
        if (
            lifted
            and not reach
            and profile.ocv_v[-1] < cell_mv / 1000 < profile.absorption_v - 0.07
        ):
            return
        span = reach or clamp(3 * self.sigma(SOC), 1, 20) / 2
        by_soc = (predict(soc + span, rate)[0] - predict(soc - span, rate)[0]) / (2 * span)
        span = 2 * self.sigma(OFFSET)
        by_offset = (predict(soc, rate - span)[0] - predict(soc, rate + span)[0]) / (2 * span)
        misfit = sqrt(
            (250 if rate > 0 else 5)
            + (drop / 22) ** 2
            + (crowding / 8) ** 2
            # Near rest, hysteresis and surface charge.
            + (8 / (2 + abs(rate))) ** 2
            # Near empty, batteries differ most in how far they rebound once the load is off.
            + (150 * exp(-soc / 10) if rate > -1 else 0)
            # Under load, the plates' own SoC lags the count.
            + (by_soc * (12 + abs(rate)) / 27) ** 2
        )
        unsettled = predict(soc, self.recent_rate)[0] - expected
        jitter = by_offset * self.priors[OFFSET]
        noise = misfit * misfit / 8 + unsettled * unsettled + jitter * jitter / 9
        by_wear = (drop + crowding) / 200
        self.observe(
            (by_soc, by_offset, by_wear, 0, 1, 1 - soc / 57, drop / 100, crowding / 100, misfit),
            0 if reach else cell_mv - expected - misfit * self.x[MISFIT],
            # Readings within a quarter of an hour share their noise, whatever their number.
            noise / min(1, 4 * hours),
        )

    def suspect_rest(self, rate: float, cell_mv: float) -> None:
        """While the offset is unknown, a small steady current is more likely offset than real."""
        prior, sigma = self.priors[OFFSET], self.sigma(OFFSET)
        # Only a battery that has just been filled rests above its OCV curve.
        profile = self.profile
        top_mv = 1000 * profile.float_v - 40 if self.x[SOC] > 90 else 1000 * profile.ocv_v[-1]
        if abs(rate) < 2 * sigma and cell_mv < top_mv and 5 * sigma > 3 * prior:
            self.observe((0, 1), rate, rate * rate / 4 + prior * prior / 16)

    def limit(self) -> None:
        """A count that runs off either end is evidence too. Keep every state within reason."""
        x = self.x
        excess = x[SOC] - clamp(x[SOC], -1, 100)
        if excess:
            self.observe((1,), -excess, 1 / 2 if excess > 0 else 4)
        for state, prior in enumerate(self.priors):
            x[state] = clamp(x[state], -6 * prior, 6 * prior) if state else clamp(x[SOC], -1, 100)
