"""A discharge from full to the end voltage, after Herlina, Leo, Agustina and Pradana.

Nothing corrects for temperature. Above C/20 with no rated time, health rests on the profile's
Peukert exponent, and reads high for a battery that loses little with rate: 120 to 132 % for the
measured 17 Ah one of docs/accuracy.md, where the count alone gives 113 to 117 %.
"""

from leadline.tally import MS_PER_HOUR, Tally

TRANSIENT = True

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from leadline.battery import Profile
    from leadline.sample import Estimate, Sample

# Less than this is a sensor's offset rather than a load.
SMALLEST_LOAD_C = 0.01
_WAIT_FOR_LOAD_MS = 120_000
_BLOCK_MS = 60_000
# A lamp's current falls, and an inverter's rises, by up to a fifth as the voltage sinks.
_UNSTEADY_SHARE = 0.25
# A shorter dip is a motor starting or a bad reading.
_END_DWELL_MS = 3000
_RATING_TOLERANCE = 0.25


class CapacityTest:
    """Judges the samples of a discharge. Its owner works the relays.

    `rated_hours` is the datasheet's time at this load; without it, Peukert's law gives one.
    `end_v` is that of the whole battery.
    """

    def __init__(
        self, profile: "Profile", rated_hours: float | None = None, end_v: float | None = None
    ) -> None:
        self.profile = profile
        self.rated_hours = rated_hours
        # A lithium cell is never taken past its backstop.
        cell_v = max(profile.end_v, profile.under_voltage_v) if profile.lithium else profile.end_v
        self.end_v = end_v or cell_v * profile.cells
        self.state = "running"
        self.reason = ""
        # At the slow rate; None unless the test is done.
        self.capacity_ah: float | None = None
        self._charge_mah = Tally()
        self._energy_mwh = Tally()
        self._waited_ms = self._elapsed_ms = self._low_ms = self._block_ms = 0
        self._block_start_mah = 0.0
        self._loaded = False
        # Samples since the voltage was last within 1 % of the end.
        self._since_nearly_empty = 2

    def update(self, sample: "Sample", estimate: "Estimate", fault: str) -> None:
        """`fault` is "", or the name of a backstop that has tripped or a sensor that has failed."""
        if self.state != "running":
            return
        voltage_v, load_a = sample.voltage_v, -estimate.current_a
        if voltage_v is None or sample.current_a is None or sample.clipped:
            self.abort(fault or "sensor-fault")
            return
        loaded = load_a >= SMALLEST_LOAD_C * self.profile.capacity_ah
        if self._since_nearly_empty < 2 and not loaded:
            # An inverter or a tester has made the cut itself. One sample may straddle that.
            self._finish()
            return
        if self._loaded or loaded:
            self._loaded = True
            self._count(sample.elapsed_ms, voltage_v, load_a)
        else:
            self._waited_ms += sample.elapsed_ms
        if sample.cells_v:
            voltage_v = min(sample.cells_v) * len(sample.cells_v)
        low = voltage_v <= self.end_v
        nearly_empty = loaded and voltage_v <= 1.01 * self.end_v
        self._since_nearly_empty = 0 if nearly_empty else self._since_nearly_empty + 1
        self._low_ms = self._low_ms + sample.elapsed_ms if low else 0
        if self._low_ms >= _END_DWELL_MS or (low and fault.endswith("under-voltage")):
            self._finish()
        elif fault:
            self.abort(fault)
        elif self._waited_ms >= _WAIT_FOR_LOAD_MS:
            self.abort("no-load")
        elif self._block_ms >= _BLOCK_MS:
            self._check_load()

    def abort(self, reason: str) -> None:
        if self.state == "running":
            self.state, self.reason = "aborted", reason

    def report(self) -> "dict[str, Any]":
        """The figures so far. Those that need a finished test are None until then."""
        label_ah = self.profile.capacity_ah
        hours = self._elapsed_ms / MS_PER_HOUR
        counted_ah = self._charge_mah.value() / 1000
        report: dict[str, Any] = {
            "label_ah": label_ah,
            "end_v": round(self.end_v, 2),
            "duration_s": self._elapsed_ms // 1000,
            "load_a": round(counted_ah / hours, 3) if hours else None,
            "energy_wh": round(self._energy_mwh.value() / 1000, 2),
            "capacity_by_count_ah": round(counted_ah, 3),
            "capacity_by_time_ah": None,
            "rated_hours": self.rated_hours,
            "rating_fits": None,
            "difference_ah": None,
            "difference_pct": None,
            "health_pct": None,
        }
        if self.capacity_ah is not None:
            rated_hours = self.rated_hours or self._peukert_hours()
            timed_ah = label_ah * hours / rated_hours
            report.update(
                capacity_by_time_ah=round(timed_ah, 3),
                rated_hours=round(rated_hours, 3),
                rating_fits=self._rating_fits(rated_hours),
                difference_ah=round(counted_ah - timed_ah, 3),
                difference_pct=round(100 * (counted_ah - timed_ah) / timed_ah, 1),
                health_pct=round(100 * self.capacity_ah / label_ah, 1),
            )
        return report

    def _count(self, elapsed_ms: int, voltage_v: float, load_a: float) -> None:
        self._charge_mah.add(round(load_a * 1000), elapsed_ms)
        self._energy_mwh.add(round(load_a * voltage_v * 1000), elapsed_ms)
        self._elapsed_ms += elapsed_ms
        self._block_ms += elapsed_ms

    def _check_load(self) -> None:
        charge_mah = self._charge_mah.value()
        mean = charge_mah / self._elapsed_ms
        latest = (charge_mah - self._block_start_mah) / self._block_ms
        self._block_start_mah, self._block_ms = charge_mah, 0
        if mean <= 0 or abs(latest - mean) > _UNSTEADY_SHARE * mean:
            self.abort("unsteady-load")
        elif charge_mah > 2000 * self.profile.capacity_ah:
            # Twice the label: the voltage reading or the label must be wrong.
            self.abort("too-long")

    def _finish(self) -> None:
        if self._elapsed_ms < _BLOCK_MS or self._charge_mah.whole <= 0:
            self.abort("already-empty")
            return
        rated_hours = self.rated_hours
        if not rated_hours or not self._rating_fits(rated_hours):
            rated_hours = self._peukert_hours()
        self.capacity_ah = self.profile.capacity_ah * (self._elapsed_ms / MS_PER_HOUR) / rated_hours
        self.state, self.reason = "done", "end-voltage"

    def _peukert_hours(self) -> float:
        """How long a battery as good as its label would carry this load."""
        load_a = self._charge_mah.value() / 1000 / (self._elapsed_ms / MS_PER_HOUR)
        rate_c = load_a / self.profile.capacity_ah
        return float(max(1, 20 * rate_c) ** (1 - self.profile.peukert) / rate_c)

    def _rating_fits(self, rated_hours: float) -> bool:
        """False for a rated time that belongs to another load or another size of battery."""
        return abs(rated_hours / self._peukert_hours() - 1) <= _RATING_TOLERANCE
