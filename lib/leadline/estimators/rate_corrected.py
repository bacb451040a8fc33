"""A count weighted by the rate of discharge, after Wong and others.

    discharging:  count k_dis x I, where k_dis = k_dc / k_ev
    charging:     count efficiency x (effective Ah out / actual Ah out) x I

k_dc = C / (I x time to 1.75 V a cell) is a cubic fitted to a datasheet. Without the second factor
the authors' recharges stopped at 83 and 74 %. Their worst error is 15.95 points.

- The stock cubic is the paper's, for the Yuasa NP1.2-12. Its signs are inferred: they are the ones
  that fit the paper's other figures. Lithium has no correction unless one is fitted.
- k_ev is 1 unless the profile has a table, since equation 6, which defines it, is missing from the
  available text.
- A level current means full only in the tail. A charger at its limit, or weak sun, gives one too.
- By the paper's own line, SoC = 72.464 x OCV - 855.07, the 11.58 V in its table 1 is 12.58 V.
"""

from leadline.curves import interpolate
from leadline.estimators.coulomb import Coulomb
from leadline.estimators.means import BlockMean, rest_current_a
from leadline.tally import Tally

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from leadline.battery import Profile
    from leadline.sample import Estimate, Sample

# The paper's k_dc for a 1.2 Ah battery, with amps turned into C-rate so that it fits any size.
_WONG_CUBIC = (0.3608 * 1.2**3, -1.2360 * 1.2**2, 1.95375 * 1.2, 0.9217)
# Datasheets end at the half-hour rate, and a cubic soon runs wild beyond its data.
_HIGHEST_RATE_C = 2
_PLATEAU_MS = 3 * 3_600_000
# A level current above this, or well under the float voltage, is the charger's limit.
_TAIL_C = 0.03
_UNDER_FLOAT_V = 0.04
# LiFePO4 rests that close to its float voltage from 75 % up.
_UNDER_LIFEPO4_FLOAT_V = 0.01


class RateCorrected(Coulomb):
    """Discharge counts k_dc / k_ev times; charge gives that back in the same proportion."""

    def __init__(self, profile: "Profile", settings: "dict[str, Any]") -> None:
        super().__init__(profile, settings)
        stock = (1.0,) if profile.lithium else _WONG_CUBIC
        self.cubic = getattr(profile, "rate_cubic", None) or stock
        k_ev = getattr(profile, "k_ev", None) or ((0.0, 1.0),)
        self.k_ev_rates, self.k_ev = [row[0] for row in k_ev], [row[1] for row in k_ev]
        self.rest_a = rest_current_a(profile, settings)
        # Taken out since the battery was last full.
        self.effective_mah = Tally()
        self.actual_mah = Tally()
        self._renew_factor(0)
        self.amps = BlockMean(600_000)
        self.volts = BlockMean(600_000)
        self.level_a = 0.0
        self.level_ms = 0

    def discharge_factor(self, load_a: float) -> float:
        """The paper's k_dis."""
        rate_c = min(load_a / self.profile.capacity_ah, _HIGHEST_RATE_C)
        k_dc = 0.0
        for coefficient in self.cubic:
            k_dc = k_dc * rate_c + coefficient
        return max(k_dc, 0.5) / interpolate(self.k_ev_rates, self.k_ev, rate_c)

    def charge_factor(self) -> float:
        """The paper's k_eff_chr."""
        actual_mah = self.actual_mah.value()
        return float(
            self.efficiency * (self.effective_mah.value() / actual_mah if actual_mah else 1)
        )

    def counted_a(self, current_a: float) -> float:
        return current_a * self.factor

    def update(self, sample: "Sample") -> "Estimate":
        current_a, elapsed_ms = sample.current_a or 0.0, sample.elapsed_ms
        load_ma = max(0, round(current_a * -1000))
        # Floats are heap on the board, so the factor stands until the load moves by C/1000.
        moved = abs(load_ma - self.factor_load_ma) * 1000 > self.capacity_mah
        if moved or bool(load_ma) != bool(self.factor_load_ma):
            self._renew_factor(load_ma)
        if load_ma:
            self.actual_mah.add(load_ma, elapsed_ms)
            self.effective_mah.add(round(load_ma * self.factor), elapsed_ms)
        estimate = super().update(sample)
        if sample.voltage_v is None or sample.current_a is None:
            self.skip_gap()
        else:
            self.volts.add(sample.voltage_v, elapsed_ms)
            if self.amps.add(current_a, elapsed_ms):
                self._watch_tail()
        if estimate.full:
            self.effective_mah.set(0)
            self.actual_mah.set(0)
            self._renew_factor(0)
        return estimate

    def _renew_factor(self, load_ma: int) -> None:
        self.factor_load_ma = load_ma
        self.factor = self.discharge_factor(load_ma / 1000) if load_ma else self.charge_factor()

    def _watch_tail(self) -> None:
        """Full is a charge current that has stopped falling for three hours."""
        profile, estimate, mean_a = self.profile, self.estimate, self.amps.mean
        margin_v = _UNDER_LIFEPO4_FLOAT_V if profile.battery == "lifepo4" else _UNDER_FLOAT_V
        held = self.volts.mean >= (profile.float_v - margin_v) * profile.cells
        tail = held and -self.rest_a < mean_a < _TAIL_C * profile.capacity_ah
        if not tail or abs(mean_a - self.level_a) > 0.1 * abs(self.level_a) + self.rest_a / 4:
            self.level_a, self.level_ms = mean_a, 0
            return
        self.level_ms = min(self.level_ms + self.amps.span_ms, _PLATEAU_MS)
        if self.level_ms == _PLATEAU_MS:
            if estimate.soc_pct < 99:
                estimate.sync_reason = "full"
            self.set_soc(100.0)
            estimate.full = True

    def skip_gap(self) -> None:
        self.amps.restart()
        self.volts.restart()
        self.level_ms = 0

    def save(self) -> "dict[str, Any]":
        saved = super().save()
        saved.update(effective_mah=self.effective_mah.whole, actual_mah=self.actual_mah.whole)
        return saved

    def restore(self, saved: "dict[str, Any]") -> None:
        super().restore(saved)
        # A few whole mAh would give a ratio that is mostly rounding.
        if saved.get("actual_mah", 0) >= 20:
            self.effective_mah.set(saved["effective_mah"])
            self.actual_mah.set(saved["actual_mah"])
            self._renew_factor(0)


create = RateCorrected
