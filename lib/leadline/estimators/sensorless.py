"""SoC and current from voltage alone, after Ardiansyah, Cahyadi and Wahyunggoro.

Each cell is a capacitor C_c = C_N x dSoC/dOCV behind one resistor, discretised bilinearly:

    b = T / (T + 2 R C_c)
    OCV[k] = b (V[k] + V[k-1]) + (1 - 2b) OCV[k-1]
    I[k] = (1 - b) / R x (V[k] - V[k-1]) + (1 - 2b) I[k-1]

The paper prints the last line without (1 - 2b), and then the current drifts.
"""

from leadline.curves import clamp, interpolate
from leadline.estimators.base import Estimator
from leadline.estimators.gauge import Gauge
from leadline.units import AS_PER_PCT_AH, MAS_PER_PCT_AH, REFERENCE_C

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from leadline.battery import Profile
    from leadline.sample import Estimate, Sample

TRANSIENT = True

# The bilinear form rings when a step is longer than this share of the time constant.
_LONGEST_STEP_SHARE = 0.25
# By then the cell has settled, however long the step.
_MOST_STEPS = 200
# A flat step in the table must not divide by zero.
_LEAST_RISE_V = 0.001


class ResistorCell:
    def __init__(self, profile: "Profile", cell_v: float, ocv_v: float) -> None:
        self.profile = profile
        self.ohm = profile.resistance_ohm_ah / profile.capacity_ah
        self.cell_v = cell_v
        # OCV is kept as V - I R, which the two equations imply: 32 bits would lose its steps.
        self.current_a = (cell_v - ocv_v) / self.ohm

    def ocv_v(self) -> float:
        return self.cell_v - self.current_a * self.ohm

    def soc_pct(self) -> float:
        return interpolate(self.profile.ocv_v, self.profile.ocv_soc_pct, self.ocv_v())

    def time_constant_s(self) -> float:
        """R C_c, from the table's slope here. Past its ends, the end segments serve."""
        socs, volts, ocv_v = self.profile.ocv_soc_pct, self.profile.ocv_v, self.ocv_v()
        n = 1
        while n < len(volts) - 1 and volts[n] < ocv_v:
            n += 1
        rise_v = max(volts[n] - volts[n - 1], _LEAST_RISE_V)
        charge_as = AS_PER_PCT_AH * self.profile.capacity_ah * (socs[n] - socs[n - 1])
        return self.ohm * charge_as / rise_v

    def step(self, seconds: float, cell_v: float) -> None:
        """A long step is taken in parts."""
        for _ in range(_MOST_STEPS):
            constant_s = self.time_constant_s()
            step_s = min(seconds, constant_s * _LONGEST_STEP_SHARE)
            change_v = (cell_v - self.cell_v) * (step_s / seconds if seconds else 1.0)
            beta = step_s / (step_s + 2 * constant_s)
            self.current_a += (1 - beta) / self.ohm * change_v - 2 * beta * self.current_a
            self.cell_v += change_v
            seconds -= step_s
            if seconds <= 0:
                break
        self.cell_v = cell_v


class Sensorless(Estimator):
    """It never reads the measured current."""

    def __init__(self, profile: "Profile", settings: "dict[str, Any]") -> None:
        super().__init__(profile)
        self.cells: list[ResistorCell] = []
        self.gauge = Gauge(profile, self.estimate)
        self.belief_pct: float | None = None
        self.unseen_ms = 0

    def update(self, sample: "Sample") -> "Estimate":
        estimate, profile = self.estimate, self.profile
        self.unseen_ms += sample.elapsed_ms
        cells_v = sample.cells_v
        if not cells_v:
            if sample.voltage_v is None:
                return estimate
            cell_v = sample.voltage_v / profile.cells
            # While the taps are away, the cells keep their differences.
            change_v = cell_v - _mean([cell.cell_v for cell in self.cells] or [0.0])
            cells_v = [cell.cell_v + change_v for cell in self.cells] or [cell_v]
        elapsed_ms, self.unseen_ms = self.unseen_ms, 0
        if len(cells_v) != len(self.cells):
            self._start(cells_v)
            elapsed_ms = 0
        for cell, cell_v in zip(self.cells, cells_v):
            cell.step(elapsed_ms / 1000, cell_v)
        socs_pct = [cell.soc_pct() for cell in self.cells]
        estimate.current_a = _mean([cell.current_a for cell in self.cells])
        estimate.cells_soc_pct = socs_pct if len(socs_pct) > 1 else None
        rate_c = estimate.current_a / profile.capacity_ah
        celsius = REFERENCE_C if sample.temperature_c is None else sample.temperature_c
        self.gauge.lean(rate_c * elapsed_ms / MAS_PER_PCT_AH)
        self.gauge.watch(elapsed_ms, max(cells_v), rate_c, max(socs_pct), celsius)
        self.gauge.show(min(socs_pct), max(socs_pct))
        return estimate

    def _start(self, cells_v: list[float]) -> None:
        """The paper starts from OCV = V. A belief says how much of V is the load's drop."""
        drop_v = 0.0
        if self.cells:
            drop_v = _mean([cell.ocv_v() - cell.cell_v for cell in self.cells])
        elif self.belief_pct is not None:
            drop_v = self.profile.ocv_at(self.belief_pct) / self.profile.cells - min(cells_v)
        self.cells = [ResistorCell(self.profile, cell_v, cell_v + drop_v) for cell_v in cells_v]
        if self.profile.lithium and self.belief_pct is None:
            self.gauge.take(min(cell.soc_pct() for cell in self.cells))

    def set_soc(self, soc_pct: float, trusted: bool = False) -> None:
        self.estimate.soc_pct = self.belief_pct = clamp(soc_pct, 0.0, 100.0)
        self.gauge.take(self.belief_pct)
        self.gauge.set_lead(0.0)
        self.cells = []

    def skip_gap(self) -> None:
        self.cells, self.belief_pct = [], None


def _mean(values: list[float]) -> float:
    return sum(values) / len(values)


create = Sensorless
