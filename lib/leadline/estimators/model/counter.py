"""With a current sensor: a Kalman filter that corrects the count from the voltage."""

from math import exp, sqrt

from leadline.curves import clamp
from leadline.estimators.model.parameters import (
    BIAS_LASTS_PCT,
    DROP_ERROR_SHARE,
    ERROR_LASTS_MS,
    FULL_VARIANCE,
    FURTHEST_OFFSET_SIGMAS,
    KNOWN_SHRINK_SIGMA,
    LEAST_RESISTANCE,
    LEAST_SHRINK,
    LEAST_VARIANCE,
    MOST_RESISTANCE,
    MOST_SHRINK,
    OFFSET_DRIFT_H,
    OFFSET_SIGMA_A,
    OFFSET_SIGMA_C,
    READING_ERROR_V,
    RESISTANCE_ERRORS,
    RESISTANCE_VARIANCE_PER_PCT,
    SHRINK_SIGMA,
    SHRINK_VARIANCE_PER_PCT,
    SOC_VARIANCE_PER_H,
    SOC_VARIANCE_PER_PCT,
    TESTED_SHRINK_SIGMA,
    WIDEST_PCT,
    WILD_SIGMAS,
)
from leadline.tally import MS_PER_HOUR

TYPE_CHECKING = False
if TYPE_CHECKING:
    from leadline.estimators.model.cell import Cell, Circuit

TRANSIENT = True

# The states: SoC in points, the sensor's offset in amps, the label's capacity over the true one,
# the true resistance over the profile's, and the OCV curve's error here in volts.
_SOC, _OFFSET, _SHRINK, _RESISTANCE, _BIAS = range(5)
_STATES = range(5)


class Counter:
    """Gathers each step's voltage error, and weighs them a block at a time."""

    def __init__(self, circuit: "Circuit") -> None:
        self.circuit = circuit
        self.offset_a = self.bias_v = 0.0
        self.resistance = 1.0
        self.offset_sigma_a = OFFSET_SIGMA_A + OFFSET_SIGMA_C * circuit.capacity_ah
        self.covariance = [[0.0] * len(_STATES) for _ in _STATES]
        self._doubt(_OFFSET, self.offset_sigma_a)
        self._doubt(_SHRINK, SHRINK_SIGMA)
        self._doubt(_RESISTANCE, RESISTANCE_ERRORS * circuit.tables["resistance_error"])
        self._doubt(_BIAS, circuit.tables["ocv_error_v"])
        self.set_sigma(WIDEST_PCT)

    def _doubt(self, state: int, sigma: float) -> None:
        """Start a state afresh, with this standard deviation."""
        for other in _STATES:
            self.covariance[state][other] = self.covariance[other][state] = 0.0
        self.covariance[state][state] = sigma * sigma

    def sigma_pct(self) -> float:
        return sqrt(self.covariance[_SOC][_SOC])

    def set_sigma(self, sigma_pct: float) -> None:
        self._doubt(_SOC, sigma_pct)
        self._begin_block()

    def forget_offset(self) -> None:
        self.offset_a = 0.0
        self._doubt(_OFFSET, self.offset_sigma_a)

    def knows_capacity(self) -> bool:
        return sqrt(self.covariance[_SHRINK][_SHRINK]) < KNOWN_SHRINK_SIGMA

    def trust_capacity(self) -> None:
        self._doubt(_SHRINK, TESTED_SHRINK_SIGMA)

    def _begin_block(self) -> None:
        self.readings = 0
        self.error_v = self.excess_v = 0.0

    def add(self, error_v: float, excess_v: float) -> None:
        """Take how far a reading lies above the model's voltage, and above the OCV."""
        self.readings += 1
        self.error_v += error_v
        self.excess_v += excess_v

    def correct(self, block_ms: int, moved_pct: float, slope_v: float, cell: "Cell") -> float:
        """Weigh the block's mean voltage error. Gives the points to add to the SoC."""
        self._predict(block_ms / MS_PER_HOUR, moved_pct)
        if not self.readings:
            return 0.0
        drop_v = (self.excess_v - self.error_v) / self.readings
        error_v = self.error_v / self.readings - (self.resistance - 1) * drop_v - self.bias_v
        self._begin_block()
        noise = READING_ERROR_V**2 + (DROP_ERROR_SHARE * drop_v) ** 2
        noise *= max(1.0, ERROR_LASTS_MS / block_ms)
        return self._observe((slope_v, -cell.settled_ohm(), 0.0, drop_v, 1.0), error_v, noise)

    def observe_soc(self, gap_pct: float) -> float:
        """Take a SoC known to within a point. Gives the points to add."""
        return self._observe((1.0, 0.0, 0.0, 0.0, 0.0), gap_pct, FULL_VARIANCE)

    def _predict(self, hours: float, moved_pct: float) -> None:
        circuit, covariance = self.circuit, self.covariance
        by_offset = -100 * hours / circuit.capacity_ah
        by_shrink = moved_pct * circuit.capacity_ah / circuit.profile.capacity_ah
        travel_pct = abs(moved_pct)
        keep = exp(-travel_pct / BIAS_LASTS_PCT)
        self.bias_v *= keep
        for row in covariance:
            row[_SOC] += by_offset * row[_OFFSET] + by_shrink * row[_SHRINK]
            row[_BIAS] *= keep
        for n in _STATES:
            covariance[_SOC][n] += (
                by_offset * covariance[_OFFSET][n] + by_shrink * covariance[_SHRINK][n]
            )
            covariance[_BIAS][n] *= keep
        covariance[_SOC][_SOC] += SOC_VARIANCE_PER_H * hours + SOC_VARIANCE_PER_PCT * travel_pct
        covariance[_OFFSET][_OFFSET] += self.offset_sigma_a**2 * hours / OFFSET_DRIFT_H
        covariance[_SHRINK][_SHRINK] += SHRINK_VARIANCE_PER_PCT * travel_pct
        covariance[_RESISTANCE][_RESISTANCE] += RESISTANCE_VARIANCE_PER_PCT * travel_pct
        covariance[_BIAS][_BIAS] += circuit.tables["ocv_error_v"] ** 2 * (1 - keep * keep)

    def _observe(self, effect: tuple[float, ...], error: float, noise: float) -> float:
        circuit, covariance = self.circuit, self.covariance
        link = [sum(row[n] * effect[n] for n in _STATES) for row in covariance]
        variance = noise + sum(link[n] * effect[n] for n in _STATES)
        variance = max(variance, (error / WILD_SIGMAS) ** 2)
        for row in _STATES:
            for column in range(row + 1):
                left = covariance[row][column] - link[row] * link[column] / variance
                if row == column:
                    left = max(left, LEAST_VARIANCE)
                covariance[row][column] = covariance[column][row] = left
        weight = error / variance
        limit_a = FURTHEST_OFFSET_SIGMAS * self.offset_sigma_a
        self.offset_a = clamp(self.offset_a + link[_OFFSET] * weight, -limit_a, limit_a)
        resistance = self.resistance + link[_RESISTANCE] * weight
        self.resistance = clamp(resistance, LEAST_RESISTANCE, MOST_RESISTANCE)
        self.bias_v += link[_BIAS] * weight
        label_ah = circuit.profile.capacity_ah
        shrink = label_ah / circuit.capacity_ah + link[_SHRINK] * weight
        circuit.set_capacity(label_ah / clamp(shrink, LEAST_SHRINK, MOST_SHRINK))
        return link[_SOC] * weight
