"""The filter itself: steps the cells, and keeps the band, the capacity and the saved state."""

from leadline.curves import clamp
from leadline.estimators.base import Estimator
from leadline.estimators.gauge import Gauge
from leadline.estimators.model.band import faded, widening_by_taps
from leadline.estimators.model.cell import Circuit
from leadline.estimators.model.parameters import (
    BAND_SIGMAS,
    BELIEF_SIGMA_PCT,
    BLIND_MS_PER_PCT,
    BLOCK_CHORD_PCT,
    KNOWN_SIGMA_PCT,
    TIMED_FULL_SIGMA_PCT,
    WIDEST_PCT,
)
from leadline.estimators.model.series import Series
from leadline.units import MAS_PER_PCT_AH, REFERENCE_C

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from leadline.battery import Profile
    from leadline.estimators.model.counter import Counter
    from leadline.estimators.model.opening import Opening
    from leadline.sample import Estimate, Sample

TRANSIENT = True

# The tables are read, and the band worked out, once a block or when the SoC has moved this far.
_BLOCK_MS = 20_000
_BLOCK_PCT = 0.5
_LONGEST_STEP_MS = 60_000
# Whatever came before this much time at one voltage no longer matters.
_LONGEST_MS = 24 * 3_600_000
# A step keeps its length until the time that it leaves over is this share of it.
_STEP_SLACK = 0.125


class ModelEstimator(Estimator):
    def __init__(self, profile: "Profile", settings: "dict[str, Any]") -> None:
        super().__init__(profile)
        self.circuit = Circuit(profile)
        self.series = Series(self.circuit)
        self.gauge = Gauge(profile, self.estimate)
        self.counter: Counter | None = None
        self.opening: Opening | None = None
        self.sigma_pct = WIDEST_PCT
        # Whether the SoC came from outside, and whether the voltage has yet to vouch for it.
        self.believed = False
        self.unchecked = True
        self.measured = False
        self.celsius: float = REFERENCE_C
        self.taps_pct = 0.0
        # Time that the steps so far have not covered, since they keep one length through jitter.
        self.owed_ms = 0
        self._begin_block()
        self._publish()

    def update(self, sample: "Sample") -> "Estimate":
        cell_v, taps_v, current_a = sample.voltage_v, sample.cells_v, sample.current_a
        if taps_v:
            cell_v = sum(taps_v) / len(taps_v)
        elif cell_v is not None:
            cell_v /= self.profile.cells
        if sample.temperature_c is not None:
            self.celsius = sample.temperature_c
        if self.measured != (current_a is not None):
            self._switch(current_a is not None)
        if current_a is not None and self.counter:
            self.estimate.current_a = current_a = current_a - self.counter.offset_a
        elapsed_ms = min(sample.elapsed_ms, _LONGEST_MS)
        if cell_v is not None:
            if taps_v and len(taps_v) != len(self.series.cells):
                self._split(taps_v, cell_v, current_a)
            if self.unchecked:
                self._check(elapsed_ms, cell_v, current_a)
        for _ in range(self._steps(elapsed_ms)):
            self._step(cell_v, taps_v, current_a, sample.balance_a)
        self._publish()
        return self.estimate

    def _steps(self, elapsed_ms: int) -> int:
        """How many steps to take now. Their length changes only when it must."""
        if not elapsed_ms:
            return 0
        due_ms = max(1, elapsed_ms + self.owed_ms)
        steps = (elapsed_ms + _LONGEST_STEP_MS - 1) // _LONGEST_STEP_MS
        if abs(due_ms - steps * self.circuit.step_ms) > _STEP_SLACK * self.circuit.step_ms:
            self.circuit.set_step(max(1, due_ms // steps))
            self.series.refresh()
        self.owed_ms = due_ms - steps * self.circuit.step_ms
        return steps

    def _step(
        self,
        cell_v: float | None,
        taps_v: list[float] | None,
        current_a: float | None,
        balance_a: list[float] | None,
    ) -> None:
        series = self.series
        self.estimate.current_a = current_a = series.step(cell_v, taps_v, current_a, balance_a)
        moved_pct = current_a * self.circuit.pct_per_a
        self.block_pct += moved_pct
        self.block_ms += self.circuit.step_ms
        if len(series.cells) > 1:
            self.gauge.lean(moved_pct)
        if cell_v is not None:
            self.readings += 1
            self.top_v += max(taps_v) if taps_v else cell_v
            if self.measured and self.counter:
                self.counter.add(series.error_v, cell_v - series.rested_v())
        if self.block_ms >= _BLOCK_MS or not -_BLOCK_PCT < self.block_pct < _BLOCK_PCT:
            self._close_block()

    def _begin_block(self) -> None:
        self.block_ms = self.readings = 0
        self.block_pct = self.top_v = 0.0

    def _close_block(self) -> None:
        circuit, series = self.circuit, self.series
        cell = series.cells[0]
        slope_v = circuit.slope_v(series.mean_pct + cell.surface_pct, BLOCK_CHORD_PCT)
        shift_pct = 0.0
        if self.measured and self.counter:
            shift_pct = self.counter.correct(self.block_ms, self.block_pct, slope_v, cell)
            self.sigma_pct = min(WIDEST_PCT, self.counter.sigma_pct())
            self._report_capacity()
        elif not self.readings:
            self.sigma_pct = min(WIDEST_PCT, self.sigma_pct + self.block_ms / BLIND_MS_PER_PCT)
        elif not self.opening:
            self.sigma_pct = faded(self.sigma_pct, cell, slope_v, self.block_ms, self.block_pct)
        if len(series.cells) > 1:
            self.taps_pct = widening_by_taps(self.sigma_pct, slope_v)
        circuit.set_temperature(self.celsius)
        series.refresh(shift_pct)
        if self.readings:
            fullest_pct = max(cell.anchor_pct for cell in series.cells)
            rate_c = self.block_pct * MAS_PER_PCT_AH / self.block_ms
            top_v = self.top_v / self.readings
            if self.gauge.watch(self.block_ms, top_v, rate_c, fullest_pct, self.celsius):
                self._sync_full(100 - fullest_pct)
        self._begin_block()

    def _sync_full(self, gap_pct: float) -> None:
        """With no count to correct, lithium's cells are left where their voltages put them."""
        if self.measured and self.counter:
            self.series.refresh(self.counter.observe_soc(gap_pct))
        elif not self.profile.lithium:
            self.series.refresh(gap_pct)
            self.sigma_pct = TIMED_FULL_SIGMA_PCT

    def _switch(self, measured: bool) -> None:
        """The current sensor has come or gone."""
        self.measured = measured
        if measured:
            if not self.counter:
                from leadline.estimators.model.counter import Counter

                self.counter = Counter(self.circuit)
                if self.estimate.health_pct is not None:
                    self.counter.trust_capacity()
            self.counter.set_sigma(self.sigma_pct)
        self._begin_block()

    def _split(self, taps_v: list[float], cell_v: float, current_a: float | None) -> None:
        """Taps have appeared. A belief is of the pack's figure, not of its mean cell."""
        if self.unchecked and not self.believed:
            self._check(0, cell_v, current_a)
        self.series.split(taps_v, cell_v)
        self.estimate.cells_soc_pct = [0.0] * len(taps_v)
        if self.believed and self.unchecked:
            self._place(self.estimate.soc_pct)

    def _place(self, soc_pct: float) -> None:
        """Move all the cells together, until the pack's figure is this."""
        self.series.refresh()
        socs_pct = [cell.anchor_pct for cell in self.series.cells]
        self.series.refresh(soc_pct - min(min(socs_pct) + self.gauge.lead_pct, max(socs_pct)))

    def _check(self, elapsed_ms: int, cell_v: float, current_a: float | None) -> None:
        """Find the SoC from the voltage, or drop a belief that the voltage rules out."""
        opening = self.opening
        if not opening:
            from leadline.estimators.model.opening import Opening

            self.circuit.set_temperature(self.celsius)
            opening = Opening(self.series, self.believed, self.sigma_pct)
        opening.update(elapsed_ms, cell_v, current_a)
        if self.believed and not opening.believed:
            self.believed = False
            self.estimate.sync_reason = "voltage"
        self._set_sigma(opening.sigma_pct)
        self.opening = opening
        if opening.done:
            self.opening, self.unchecked = None, False

    def _set_sigma(self, sigma_pct: float) -> None:
        self.sigma_pct = sigma_pct
        if self.counter:
            self.counter.set_sigma(sigma_pct)

    def _publish(self) -> None:
        estimate, cells = self.estimate, self.series.cells
        weakest_pct = fullest_pct = cells[0].anchor_pct + cells[0].moved_pct
        if estimate.cells_soc_pct:
            for n in range(len(cells)):
                soc_pct = cells[n].anchor_pct + cells[n].moved_pct
                weakest_pct, fullest_pct = min(weakest_pct, soc_pct), max(fullest_pct, soc_pct)
                estimate.cells_soc_pct[n] = clamp(soc_pct, 0.0, 100.0)
        self.gauge.show(weakest_pct, fullest_pct)
        reach_pct = BAND_SIGMAS * (self.sigma_pct + self.taps_pct)
        estimate.soc_low_pct = max(0.0, estimate.soc_pct - reach_pct)
        estimate.soc_high_pct = min(100.0, estimate.soc_pct + reach_pct)

    def _report_capacity(self) -> None:
        if self.counter and self.counter.knows_capacity():
            self.estimate.capacity_ah = self.circuit.capacity_ah
            self.estimate.health_pct = 100 * self.circuit.capacity_ah / self.profile.capacity_ah

    def set_soc(self, soc_pct: float, trusted: bool = False) -> None:
        soc_pct = clamp(soc_pct, 0.0, 100.0)
        self._place(soc_pct)
        self._set_sigma(KNOWN_SIGMA_PCT if trusted else BELIEF_SIGMA_PCT)
        self.believed, self.unchecked, self.opening = True, not trusted, None
        self.gauge.take(soc_pct)
        self._publish()

    def suggest_soc(self, soc_pct: float) -> None:
        self.set_soc(soc_pct)

    def set_capacity(self, capacity_ah: float) -> None:
        self.circuit.set_capacity(capacity_ah)
        self.estimate.capacity_ah = capacity_ah
        self.estimate.health_pct = 100 * capacity_ah / self.profile.capacity_ah
        self.circuit.set_step(self.circuit.step_ms)
        if self.counter:
            self.counter.trust_capacity()

    def new_battery(self) -> None:
        self.set_capacity(self.profile.capacity_ah)
        self.estimate.health_pct = self.counter = None
        self.measured = False
        self.skip_gap()

    def forget_offset(self) -> None:
        if self.counter:
            self.counter.forget_offset()

    def skip_gap(self) -> None:
        for cell in self.series.cells:
            cell.rest()
        self.set_soc(self.estimate.soc_pct)

    def save(self) -> "dict[str, Any]":
        return {
            "soc_pct": self.estimate.soc_pct,
            "sigma_pct": self.sigma_pct,
            "capacity_ah": self.estimate.capacity_ah,
            "lead_pct": self.gauge.lead_pct,
            "surface_pct": self.series.cells[0].surface_pct,
        }

    def restore(self, saved: "dict[str, Any]") -> None:
        capacity_ah = saved.get("capacity_ah")
        if capacity_ah and abs(capacity_ah / self.profile.capacity_ah - 1) > 1e-4:
            self.set_capacity(capacity_ah)
        self.gauge.set_lead(saved.get("lead_pct", 0.0))
        self.set_soc(saved["soc_pct"])
        for cell in self.series.cells:
            cell.rest(saved.get("surface_pct", 0.0))
        if saved.get("sigma_pct") is not None:
            self._set_sigma(clamp(saved["sigma_pct"], KNOWN_SIGMA_PCT, WIDEST_PCT))
            # Under an unknown load, lead-acid's voltage cannot overrule a count.
            self.unchecked = self.profile.lithium
        self._publish()
