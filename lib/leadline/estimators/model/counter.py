"""With a current sensor: a Kalman filter that corrects the count from the voltage."""

from math import exp, sqrt

from leadline.curves import clamp

TYPE_CHECKING = False
if TYPE_CHECKING:
    from leadline.estimators.model.cell import Cell, Circuit

TRANSIENT = True

# The states: SoC in points, the sensor's offset in amps, the label's capacity over the true one,
# the true resistance over the profile's, and the OCV curve's error here in volts.
_SOC, _OFFSET, _SHRINK, _RESISTANCE, _BIAS = range(5)
_STATES = range(5)
# The model's other errors last about this long, so readings closer together add little.
_ERROR_LASTS_S = 600
# The OCV curve's error is another one this many points further on.
_BIAS_LASTS_PCT = 30
_KNOWN_SHRINK = 0.05


class Counter:
    """Gathers each step's voltage error, and weighs them a block at a time."""

    def __init__(self, circuit: "Circuit") -> None:
        self.circuit = circuit
        self.offset_a = self.bias_v = 0.0
        self.resistance = 1.0
        self.offset_sigma_a = 0.05 + 0.002 * circuit.capacity_ah
        self.covariance = [[0.0] * 5 for _ in _STATES]
        self._doubt(_OFFSET, self.offset_sigma_a)
        self._doubt(_SHRINK, 0.15)
        self._doubt(_RESISTANCE, 2 * circuit.tables["resistance_error"])
        self._doubt(_BIAS, circuit.tables["ocv_error_v"])
        self.set_sigma(30.0)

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
        return sqrt(self.covariance[_SHRINK][_SHRINK]) < _KNOWN_SHRINK

    def trust_capacity(self) -> None:
        self._doubt(_SHRINK, 0.7 * _KNOWN_SHRINK)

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
        self._predict(block_ms / 3_600_000, moved_pct)
        if not self.readings:
            return 0.0
        drop_v = (self.excess_v - self.error_v) / self.readings
        error_v = self.error_v / self.readings - (self.resistance - 1) * drop_v - self.bias_v
        self._begin_block()
        noise = (0.005**2 + (0.15 * drop_v) ** 2) * max(1.0, 1000 * _ERROR_LASTS_S / block_ms)
        return self._observe((slope_v, -cell.settled_ohm(), 0.0, drop_v, 1.0), error_v, noise)

    def observe_soc(self, gap_pct: float) -> float:
        """Take a SoC known to within a point. Gives the points to add."""
        return self._observe((1.0, 0.0, 0.0, 0.0, 0.0), gap_pct, 0.5)

    def _predict(self, hours: float, moved_pct: float) -> None:
        circuit, covariance = self.circuit, self.covariance
        by_offset = -100 * hours / circuit.capacity_ah
        by_shrink = moved_pct * circuit.capacity_ah / circuit.profile.capacity_ah
        travel_pct = abs(moved_pct)
        keep = exp(-travel_pct / _BIAS_LASTS_PCT)
        self.bias_v *= keep
        for row in covariance:
            row[_SOC] += by_offset * row[_OFFSET] + by_shrink * row[_SHRINK]
            row[_BIAS] *= keep
        for n in _STATES:
            covariance[_SOC][n] += (
                by_offset * covariance[_OFFSET][n] + by_shrink * covariance[_SHRINK][n]
            )
            covariance[_BIAS][n] *= keep
        covariance[_SOC][_SOC] += 0.05 * hours + 0.005 * travel_pct
        covariance[_OFFSET][_OFFSET] += self.offset_sigma_a**2 * hours / 200
        covariance[_SHRINK][_SHRINK] += 1e-7 * travel_pct
        covariance[_RESISTANCE][_RESISTANCE] += 2e-4 * travel_pct
        covariance[_BIAS][_BIAS] += circuit.tables["ocv_error_v"] ** 2 * (1 - keep * keep)

    def _observe(self, effect: tuple[float, ...], error: float, noise: float) -> float:
        circuit, covariance = self.circuit, self.covariance
        link = [sum(row[n] * effect[n] for n in _STATES) for row in covariance]
        variance = noise + sum(link[n] * effect[n] for n in _STATES)
        # One wild block must not teach a wrong offset or capacity.
        variance = max(variance, error * error / 9)
        for row in _STATES:
            for column in range(row + 1):
                left = covariance[row][column] - link[row] * link[column] / variance
                if row == column:
                    left = max(left, 1e-12)
                covariance[row][column] = covariance[column][row] = left
        weight = error / variance
        limit_a = 6 * self.offset_sigma_a
        self.offset_a = clamp(self.offset_a + link[_OFFSET] * weight, -limit_a, limit_a)
        self.resistance = clamp(self.resistance + link[_RESISTANCE] * weight, 0.2, 6.0)
        self.bias_v += link[_BIAS] * weight
        label_ah = circuit.profile.capacity_ah
        shrink = label_ah / circuit.capacity_ah + link[_SHRINK] * weight
        circuit.capacity_ah = label_ah / clamp(shrink, 0.7, 3.0)
        return link[_SOC] * weight
