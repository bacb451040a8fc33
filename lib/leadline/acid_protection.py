"""A lead-acid battery's own guards: against freezing, and against a shorted cell's heat."""

from leadline.curves import clamp, interpolate
from leadline.tally import MS_PER_HOUR

TYPE_CHECKING = False
if TYPE_CHECKING:
    from leadline.battery import Profile
    from leadline.protection import Protection
    from leadline.sample import Estimate, Sample

# Sulphuric acid freezes at these temperatures when its specific gravity is 1.25, 1.2, 1.15, 1.1
# and 1. A cell's rested voltage is its acid's gravity plus 0.845.
_FREEZING_C = (-52, -27, -15, -8, 0)
_FREEZING_V = (2.095, 2.045, 1.995, 1.945, 1.845)
# For the thermometer's place and error, and for the estimate's.
_FROST_MARGIN_C = 3
_FROST_MARGIN_PCT = 5
# The next night is likely to be as cold as the last, so a day's warmth counts only slowly.
_THAW_C_PER_H = 0.2
_MOST_REMEMBERED_C = 6
# Sulphate keeps its acid, so a sulphated battery freezes at a higher SoC, and rests at a lower
# voltage. Under this rate the load, the cold and the sensor explain only so many points of that.
_LIGHT_C = 0.02
_EXPLAINED_PCT = 15
_WEAKNESS_H = 2
# Any battery must be able to rise clear of its floor.
_HIGHEST_FLOOR_PCT = 85
# A battery that is low, and has been too cold to charge for this long, is charged this far.
_LASTING_COLD_MS = 3_600_000
_RESCUED_PCT = 90

# A sound, full battery takes less than this share of its capacity an hour.
_TAIL_C = 0.01
# Until the readings bear it out, the estimate may be too high by this share of the capacity.
_UNPROVEN_ROOM = 0.4
# Shares of the capacity that have gone into a full battery: with warming, and without.
_RUNAWAY_SURPLUS = 0.2
_OVERCHARGE_SURPLUS = 0.35
_RUNAWAY_WARMING_C = 6
# The usual warmth keeps near the last days' peaks, so that an afternoon is no runaway.
_USUAL_FALL_C_PER_H = 0.1
_USUAL_RISE_C_PER_H = 0.25


class AcidProtection:
    """Nothing here is quick, so it is updated every few seconds and not at each sample."""

    def __init__(self, profile: "Profile", protection: "Protection", drift_a: float) -> None:
        # The SoC below which the load must not take the battery.
        self.floor_pct = 0.0
        # Whether the cold limit on charging may give way to keep it from freezing, and does now.
        self.may_rescue = self.rescuing = False
        self.overcharged = False
        # How much more it can store, as a share of its capacity. Below 0 is a surplus.
        self.room = 1.0
        self._profile = profile
        self._protection = protection
        self._tail_c = _TAIL_C + drift_a / profile.capacity_ah
        self._coldest_c = 100.0
        self._weakness_pct = 0.0
        self._usual_c = -100.0

    def update(self, sample: "Sample", estimate: "Estimate", span_ms: int) -> None:
        hours = span_ms / MS_PER_HOUR
        profile, soc_pct, voltage_v = self._profile, estimate.soc_pct, sample.voltage_v
        rate_c = estimate.current_a / profile.capacity_ah
        if voltage_v is not None and abs(rate_c) < _LIGHT_C:
            weakness_pct = max(0, soc_pct - profile.soc_at(voltage_v) - _EXPLAINED_PCT)
            self._weakness_pct += (
                (weakness_pct - self._weakness_pct) * hours / (hours + _WEAKNESS_H)
            )
        self._watch_frost(sample.temperature_c, soc_pct, hours, span_ms)
        self._count_room(0 if sample.current_a is None else rate_c, voltage_v, soc_pct, hours)
        self._watch_warming(sample.temperature_c, hours, span_ms)

    def _watch_frost(self, celsius: float | None, soc_pct: float, hours: float, ms: int) -> None:
        protection = self._protection
        guards = protection.guards
        self._coldest_c += _THAW_C_PER_H * hours
        if celsius is not None:
            self._coldest_c = clamp(self._coldest_c, celsius - _MOST_REMEMBERED_C, celsius)
        floor_pct = self._freezes_below_pct(self._coldest_c - _FROST_MARGIN_C)
        guarded = floor_pct and guards["frost"] in protection.load.guards
        self.floor_pct = min(floor_pct + _FROST_MARGIN_PCT, _HIGHEST_FLOOR_PCT) if guarded else 0
        # Where the usual cut comes first, the frost is not the reason.
        matters = self.floor_pct > protection.settings["load_off_pct"]
        guards["frost"].watch(soc_pct - self.floor_pct if matters else 100, ms)
        # The node itself drains on after a cut. Until the acid has frozen, charge is safe.
        barred = guards["charge_cold"].active and protection.charge.rested_ms >= _LASTING_COLD_MS
        self.rescuing = (
            (self.rescuing or (self.may_rescue and barred and guards["low"].active))
            and celsius is not None
            and self._freezes_below_pct(celsius) < soc_pct < _RESCUED_PCT
        )

    def _freezes_below_pct(self, celsius: float) -> float:
        """0 if it cannot freeze."""
        profile = self._profile
        soc_pct = profile.soc_at(profile.cells * interpolate(_FREEZING_C, _FREEZING_V, celsius))
        return soc_pct and soc_pct + self._weakness_pct

    def _count_room(
        self, rate_c: float, voltage_v: float | None, soc_pct: float, hours: float
    ) -> None:
        """Its own count, since an estimator may take a runaway's current for a low SoC."""
        tapered = rate_c < 2 * self._tail_c and (voltage_v or 0) > self._profile.ocv_at(100)
        most = 1 - soc_pct / 100 + (0 if tapered else _UNPROVEN_ROOM)
        least = -_OVERCHARGE_SURPLUS
        self.room = clamp(self.room + (self._tail_c - rate_c) * hours, least, most)
        self.overcharged = self.room < 0 if self.overcharged else self.room <= least

    def _watch_warming(self, celsius: float | None, hours: float, ms: int) -> None:
        warming = False
        if celsius is not None:
            surplus = self.room < 0 and self._usual_c > -100
            highest_c = self._usual_c + _USUAL_RISE_C_PER_H * hours if surplus else celsius
            self._usual_c = max(
                self._usual_c - _USUAL_FALL_C_PER_H * hours, min(celsius, highest_c)
            )
            warming = celsius > self._usual_c + _RUNAWAY_WARMING_C
        guard = self._protection.guards["runaway"]
        guard.watch(
            self.room < 0 if guard.active else warming and self.room < -_RUNAWAY_SURPLUS, ms
        )
