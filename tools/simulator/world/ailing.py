"""A lead-acid battery that can be worn, sulphate, freeze, and have a weak or a shorted cell.

`soc_pct` and `capacity_ah` are those of the cell that gives out first, which is what the battery
can deliver. The rested voltage follows the acid in all the cells.
"""

import math

from .lead_acid import LeadAcid

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .dice import Dice

# Sulphuric acid's specific gravity, and where it starts to freeze.
_FREEZING_C = (
    (1.0, 0),
    (1.05, -3.3),
    (1.1, -7.7),
    (1.15, -15),
    (1.2, -27),
    (1.25, -52),
    (1.3, -70),
)
# A cell's rested volts exceed its acid's specific gravity by this.
_GRAVITY_V = 0.845
# Lying half empty at 25 °C hardens 5 % of the plates in two months.
_HARDENING_PER_H = 1 / (300 * 24)
# A full battery held above this dissolves some of the hard sulphate.
_DISSOLVING_V_PER_CELL = 2.35
_DISSOLVING_PER_H = 0.001
# Plates that have shed leave about this share of their acid unused at empty.
_SPARE_ACID = 0.3
_ICE_DAMAGE_PER_H = 0.005
# A measured weak cell lost 0.8 V within 2 % of the capacity, stayed there for a while, and
# recovered as soon as the load went. Driven further, a cell reverses.
_COLLAPSE_V, _COLLAPSE_WIDTH = 0.75, 0.004
_REVERSAL_V, _REVERSAL_WIDTH = 1.5, 0.008
# Ageing is slow, and is worked out this often.
_AGEING_S = 1800


def _below(value: float, edge: float, width: float) -> float:
    """Goes smoothly from 0 to 1 as `value` falls past `edge`."""
    return 1 / (1 + math.exp(min(50, (value - edge) / width)))


def _freezing_gravity(celsius: float) -> float:
    """Acid weaker than this holds ice."""
    for (weak, warm_c), (strong, cold_c) in zip(_FREEZING_C, _FREEZING_C[1:]):
        if celsius > cold_c:
            return weak + (strong - weak) * (warm_c - celsius) / (warm_c - cold_c)
    return _FREEZING_C[-1][0]


class AilingLeadAcid(LeadAcid):
    """`new_ah` is what it delivered when new. Each of these shares then takes some away:

    `shed` is lost from every cell, `hardened` is locked in sulphate, and `weakness` is what one
    cell lacks beside the others.
    """

    def __init__(
        self,
        new_ah: float,
        soc_pct: float,
        cells: int = 6,
        battery: str = "agm",
        dice: "Dice | None" = None,
        shed: float = 0.0,
        hardened: float = 0.0,
        weakness: float = 0.0,
    ) -> None:
        super().__init__(new_ah * (1 - shed) * (1 - weakness), 100, cells, battery, dice)
        self.weakness = weakness
        self.hardened = 0.0
        # The share of the electrolyte that is frozen.
        self.ice = 0.0
        # Set this to short a cell: the rate at which it then drains itself.
        self.short_c = 0.0
        self._shorted_cell_soc = 1.0
        self._unaged_s = 0.0
        # How much of a new battery's fall in rested voltage is left between full and empty.
        depth = (1 - _SPARE_ACID * shed) * (1 - weakness * (cells - 1) / cells)
        self.empty_v = self.full_v - depth * (self.full_v - self.empty_v)
        self._clean = (self.full_v, self.bow_v * depth**2, self.resistance, self.acceptance_per_v_h)
        self._harden(hardened)
        self.rest(soc_pct)

    def step(
        self, seconds: float, offered_a: float, least_a: float, limit_v: float, celsius: float
    ) -> None:
        super().step(seconds, offered_a, least_a, limit_v, celsius)
        if self.short_c:
            # The cell keeps its voltage until it is nearly drained. The others then get its share.
            self._shorted_cell_soc -= self.short_c * seconds / 3600
            self.working_cells = self.cells - 1 + max(0, min(1, 10 * self._shorted_cell_soc))
        self._unaged_s += seconds
        if self._unaged_s >= _AGEING_S:
            self._age(self._unaged_s / 3600, celsius)
            self._unaged_s = 0

    def ice_at(self, soc_pct: float, celsius: float) -> float:
        """Water freezes out until the acid that is left is strong enough to stay liquid."""
        if celsius >= 0:
            return 0.0
        gravity = self._equilibrium_v(soc_pct / 100, 25) / 6 - _GRAVITY_V
        return max(0, 1 - (gravity - 1) / (_freezing_gravity(celsius) - 1))

    def _age(self, hours: float, celsius: float) -> None:
        self.ice = self.ice_at(self.soc_pct, celsius)
        self.capacity_ah *= 1 - _ICE_DAMAGE_PER_H * self.ice * hours
        missing = min(1, 1 - self.soc_pct / 100)
        growth = _HARDENING_PER_H * missing**2 * 2 ** ((min(50, celsius) - 25) / 10)
        if missing < 0.03 and self.voltage_v > _DISSOLVING_V_PER_CELL * self.working_cells:
            growth = -_DISSOLVING_PER_H * self.hardened
        # Only discharged material hardens, so the charge that is held stays the same.
        held_ah = self.soc_pct * self.capacity_ah
        self._harden(self.hardened + growth * (1 - self.hardened) * hours)
        self.soc_pct = min(100, held_ah / self.capacity_ah)

    def _harden(self, hardened: float) -> None:
        """Hard sulphate keeps its acid, so a full battery rests lower. It also coats the plates."""
        full_v, bow_v, resistance, acceptance_per_v_h = self._clean
        self.capacity_ah *= (1 - hardened) / (1 - self.hardened)
        self.hardened = hardened
        self.full_v = full_v - hardened * (full_v - self.empty_v)
        self.bow_v = bow_v * (1 - hardened) ** 2
        self.resistance = resistance * (1 + hardened) * (1 + 4 * self.ice)
        self.acceptance_per_v_h = acceptance_per_v_h * (1 - hardened) * (1 - self.ice)

    def _knee_v(self, pores: float) -> float:
        if not self.weakness:
            return super()._knee_v(pores)
        cell_v = _COLLAPSE_V * _below(pores, -0.015, _COLLAPSE_WIDTH)
        cell_v += _REVERSAL_V * _below(pores, -0.05, _REVERSAL_WIDTH)
        return cell_v * 6 / self.working_cells
