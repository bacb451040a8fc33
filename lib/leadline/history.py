"""What the battery has been through, and how long it has to go."""

from math import log

from leadline.catalogue.battery import REPLACE_BATTERY, SULPHATION
from leadline.tally import Tally

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from leadline.battery import Profile
    from leadline.sample import Estimate, Sample


class History:
    """Sums integers at each step, and leaves the float work to the end of each 20 s block."""

    WARNINGS = (REPLACE_BATTERY, SULPHATION)
    _TOTALS = ("charged_ah", "discharged_ah", "charged_wh", "discharged_wh")

    def __init__(self, profile: "Profile") -> None:
        self.profile = profile
        # In thousandths, in the order of _TOTALS.
        self.totals = [Tally() for _ in self._TOTALS]
        self.block_ms = self.block_mas = self.earlier_millicycles = 0
        self.recent_a = self.mean_a = self.window_s = 0.0
        self.new_battery()

    def new_battery(self) -> None:
        """The totals run on, since whoever reads them takes a step back for a meter's reset."""
        self.since_full_s = 0
        self.deepest_pct: float | None = None
        self.seen_full = self.worn = False

    def update(self, sample: "Sample", estimate: "Estimate") -> None:
        elapsed_ms = sample.elapsed_ms
        exact_ma = estimate.current_a * 1000
        current_ma = round(exact_ma)
        side = 1 if current_ma < 0 else 0
        self.totals[side].add(abs(current_ma), elapsed_ms)
        if sample.voltage_v is not None:
            self.totals[side + 2].add(abs(round(exact_ma * sample.voltage_v)), elapsed_ms)
        self.block_mas += (current_ma * elapsed_ms + 500) // 1000
        self.block_ms += elapsed_ms
        if self.block_ms >= 20_000:
            self._close_block(estimate)
        if estimate.full:
            self.since_full_s = 0
            self.seen_full = True

    def _close_block(self, estimate: "Estimate") -> None:
        block_s = (self.block_ms + 500) // 1000
        block_a = self.block_mas / self.block_ms
        self.block_ms = self.block_mas = 0
        self.since_full_s += block_s
        self.recent_a += (block_a - self.recent_a) * block_s / (block_s + 60)
        # An hour's mean rides out a fridge's cycling. It starts afresh when the current turns
        # round or grows fourfold, as at the start of an outage.
        if self.recent_a * self.mean_a < 0 or abs(self.recent_a) > 4 * abs(self.mean_a):
            self.window_s = 0
            self.recent_a = block_a
        self.window_s = min(self.window_s, 3600) + block_s
        self.mean_a += (block_a - self.mean_a) * block_s / self.window_s
        # A first guess with a wide band must not stand as a record for ever.
        settled = (estimate.soc_high_pct or 0) - (estimate.soc_low_pct or 0) < 30
        if settled and (self.deepest_pct is None or estimate.soc_pct < self.deepest_pct):
            self.deepest_pct = estimate.soc_pct

    def _millicycles(self) -> int:
        label_mah = round(self.profile.capacity_ah * 1000)
        return self.earlier_millicycles + self.totals[1].whole * 1000 // label_mah

    def counters(self) -> "dict[str, float]":
        """Totals that never step back. A cycle is the label's capacity, taken out."""
        counters = {"cycles": self._millicycles() / 1000}
        for name, total in zip(self._TOTALS, self.totals):
            counters[name] = total.whole / 1000
        return counters

    def report(self, estimate: "Estimate", cut_pct: float = 0) -> "dict[str, Any]":
        """`cut_pct` is the SoC at which the load will lose its power."""
        profile = self.profile
        rate_c = self.mean_a / estimate.capacity_ah
        held = estimate.soc_pct / 100
        to_empty_s = to_cut_s = to_full_s = None
        if rate_c < -0.001:
            # Peukert: a high rate reaches the cut-off with part of the charge still inside.
            stranded = 1 - max(1, -20 * self.mean_a / profile.capacity_ah) ** (1 - profile.peukert)
            to_empty_s = 60 * round(60 * max(0, held - stranded) / -rate_c)
            to_cut_s = 60 * round(60 * max(0, held - max(stranded, cut_pct / 100)) / -rate_c)
        elif estimate.full:
            to_full_s = 0
        elif rate_c > 0.001:
            # Constant current first; then the battery accepts less as less is missing.
            rate_c *= profile.charge_efficiency
            taper_h = 0.3 if profile.lithium else 1.2
            tapered = min(1 - held, rate_c * taper_h)
            hours = (1 - held - tapered) / rate_c + taper_h * log(1 + 100 * tapered)
            to_full_s = 60 * round(60 * hours)
        return {
            "time_to_empty_s": to_empty_s,
            "time_to_cut_s": to_cut_s,
            "time_to_full_s": to_full_s,
            "deepest_soc_pct": self.deepest_pct and round(self.deepest_pct, 1),
            "days_since_full": round(self.since_full_s / 86_400, 2) if self.seen_full else None,
        }

    def warnings(self, estimate: "Estimate") -> tuple[str, ...]:
        """Health under 80 %, until it is back at 83; lead-acid not full for 14 days."""
        health_pct = estimate.health_pct
        self.worn = health_pct is not None and health_pct < (83 if self.worn else 80)
        starved = self.since_full_s >= 14 * 86_400 and not self.profile.lithium
        return self.WARNINGS[0 if self.worn else 1 : 2 if starved else 1]

    def save(self) -> "dict[str, Any]":
        return {
            "totals": [total.whole for total in self.totals],
            "millicycles": self._millicycles(),
            "since_full_s": self.since_full_s,
            "seen_full": self.seen_full,
            "deepest_pct": self.deepest_pct,
        }

    def restore(self, saved: "dict[str, Any]") -> None:
        for total, whole in zip(self.totals, saved["totals"]):
            total.set(whole)
        # The label may have been changed meanwhile; the cycles so far stand.
        self.earlier_millicycles += saved["millicycles"] - self._millicycles()
        self.since_full_s = saved["since_full_s"]
        self.seen_full = saved["seen_full"]
        self.deepest_pct = saved["deepest_pct"]
