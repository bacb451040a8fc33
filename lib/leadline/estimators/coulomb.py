"""Coulomb counting from an OCV start, after Syafii, El Fakhri, Agung and Azizah.

The first voltage gives the starting SoC. A count can reach 100 % before absorption ends, and
cutting the charger there every day sulphates the battery; so can the other papers' methods.

The paper also gives the relays' levels of 100, 70 and 20 %. It has none for reconnecting the load.
"""

from leadline.curves import clamp
from leadline.estimators.base import Estimator
from leadline.tally import Tally

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from leadline.battery import Profile
    from leadline.sample import Estimate, Sample


class Coulomb(Estimator):
    """SoC += 100 x efficiency x I x dt / C, with the efficiency applied to charge only."""

    def __init__(self, profile: "Profile", settings: "dict[str, Any]") -> None:
        super().__init__(profile)
        self.efficiency = settings["charge_efficiency"] or profile.charge_efficiency
        self.capacity_mah = round(profile.capacity_ah * 1000)
        self.charge_mah = Tally()
        self.started = False

    def update(self, sample: "Sample") -> "Estimate":
        estimate = self.estimate
        current_a = estimate.current_a = sample.current_a or 0.0
        if not self.started:
            if sample.voltage_v is not None:
                self.set_soc(self.profile.soc_at(sample.voltage_v))
            return estimate
        charge_mah = self.charge_mah
        charge_mah.add(round(self.counted_a(current_a) * 1000), sample.elapsed_ms)
        estimate.full = charge_mah.whole >= self.capacity_mah
        if estimate.full:
            charge_mah.set(self.capacity_mah)
        elif charge_mah.whole < 0:
            charge_mah.set(0)
        estimate.soc_pct = 100 * charge_mah.value() / self.capacity_mah
        return estimate

    def counted_a(self, current_a: float) -> float:
        """How much of this current changes the charge held."""
        return current_a * self.efficiency if current_a > 0 else current_a

    def set_soc(self, soc_pct: float, trusted: bool = False) -> None:
        self.estimate.soc_pct = clamp(soc_pct, 0.0, 100.0)
        self.charge_mah.set(round(self.estimate.soc_pct * self.capacity_mah / 100))
        self.started = True


create = Coulomb
