"""Turns the cells' SoCs into the pack's one figure, and decides when a charge is complete."""

from leadline.curves import clamp
from leadline.units import REFERENCE_C

TYPE_CHECKING = False
if TYPE_CHECKING:
    from leadline.battery import Profile
    from leadline.sample import Estimate

TRANSIENT = True

# Between the weakest cell and the fullest, the figure gains this many points for each point of
# real charge. It crosses by charge and not by time, so a relay cannot chatter on the crossing.
_CROSSING_RATE = 3
# The highest SoC that is shown until full is confirmed, and the fall that ends being full.
_UNCONFIRMED_PCT = 99.0
_FULL_MARGIN_PCT = 0.7
# Lithium is full once its current has stayed under the rate at which chargers usually stop.
_TAPER_C = 0.05
_LITHIUM_HOLD_MS = 180_000
# A sensor's offset can hide the taper, so the top voltage alone counts too, this much slower.
_UNTAPERED_SLOWER = 40
# With no current to watch, lead-acid is full after this long at absorption, or at float.
_ABSORPTION_MS = 3 * 3_600_000
_FLOAT_SLOWER = 4
# Each counts from this far under the profile's voltage, and only if the model's SoC agrees.
_ABSORPTION_MARGIN_V = 0.05
_FLOAT_MARGIN_V = 0.04
_PLAUSIBLE_PCT = 92
# Lead-acid's charging voltages fall with warmth.
_CHARGE_V_PER_C = 0.0035


class Gauge:
    def __init__(self, profile: "Profile", estimate: "Estimate") -> None:
        self.profile = profile
        self.estimate = estimate
        # How far the figure stands above the weakest cell.
        self.lead_pct = 0.0
        self.ceiling_pct = _UNCONFIRMED_PCT
        self.charged = False
        self.held_ms = 0
        self.full_at_pct = 100.0

    def take(self, soc_pct: float) -> None:
        """The SoC has been set from outside."""
        self.ceiling_pct = max(_UNCONFIRMED_PCT, soc_pct)
        self.estimate.full = False
        self.held_ms = 0

    def set_lead(self, lead_pct: float) -> None:
        self.lead_pct = lead_pct

    def lean(self, moved_pct: float) -> None:
        self.lead_pct += _CROSSING_RATE * moved_pct

    def show(self, weakest_pct: float, fullest_pct: float) -> None:
        estimate, soc_pct = self.estimate, weakest_pct
        if fullest_pct > weakest_pct:
            self.lead_pct = clamp(self.lead_pct, 0.0, fullest_pct - weakest_pct)
            soc_pct += self.lead_pct
        if estimate.full:
            self.full_at_pct = clamp(fullest_pct, self.full_at_pct, 100.0)
            if fullest_pct < self.full_at_pct - _FULL_MARGIN_PCT:
                estimate.full = self.charged = False
                self.held_ms = 0
        soc_pct = estimate.soc_pct = (
            100.0 if estimate.full else clamp(soc_pct, 0.0, self.ceiling_pct)
        )
        self.ceiling_pct = max(_UNCONFIRMED_PCT, soc_pct)

    def watch(
        self, block_ms: int, top_v: float, rate_c: float, fullest_pct: float, celsius: float
    ) -> bool:
        """Take a block's highest cell voltage and mean current. True when it completes a charge."""
        estimate = self.estimate
        if estimate.full:
            return False
        if self.profile.lithium:
            estimate.full_missing = self._lithium_lacks(block_ms, top_v, rate_c, fullest_pct)
        else:
            top_v += _CHARGE_V_PER_C * (celsius - REFERENCE_C)
            estimate.full_missing = self._lead_acid_lacks(block_ms, top_v, fullest_pct)
        if estimate.full_missing:
            return False
        estimate.full = True
        estimate.sync_reason = "full"
        self.full_at_pct = 0.0
        self.lead_pct = 100.0
        return True

    def _lithium_lacks(self, block_ms: int, top_v: float, rate_c: float, soc_pct: float) -> str:
        high = top_v >= self.profile.float_v
        self.charged = high and (self.charged or rate_c > _TAPER_C)
        if not (self.charged or (high and soc_pct >= _UNCONFIRMED_PCT)):
            self.held_ms = 0
            return "voltage"
        tapered = abs(rate_c) < _TAPER_C
        self.held_ms += block_ms if tapered else block_ms // _UNTAPERED_SLOWER
        if self.held_ms >= _LITHIUM_HOLD_MS:
            return ""
        return "time" if tapered else "current"

    def _lead_acid_lacks(self, block_ms: int, top_v: float, soc_pct: float) -> str:
        if top_v < self.profile.float_v - _FLOAT_MARGIN_V:
            # A cloud takes a little from the time; a night takes it all.
            self.held_ms = max(0, self.held_ms - block_ms)
            return "voltage"
        absorbing = top_v >= self.profile.absorption_v - _ABSORPTION_MARGIN_V
        self.held_ms += block_ms if absorbing else block_ms // _FLOAT_SLOWER
        self.held_ms = min(self.held_ms, _ABSORPTION_MS)
        return "" if self.held_ms == _ABSORPTION_MS and soc_pct > _PLAUSIBLE_PCT else "time"
