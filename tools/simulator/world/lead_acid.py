"""A lead-acid battery.

The model is of 12 V and works in C-rates, so one set of constants serves every size. The
plates' voltage is the acid's equilibrium plus a polarisation held on their double layer. The
main reaction and gassing both drain that layer. Charge acceptance falls
with the sulphate that is left and rises with the polarisation, so a low float is slow to fill it.
The acid in the pores lags the bulk.
"""

import math

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .dice import Dice

# Rested volts when empty and full, relative resistance, and the volts at which gassing starts.
_TYPES = {
    "agm": (11.52, 12.93, 1.0, 13.6),
    "gel": (11.50, 12.88, 1.25, 13.6),
    "flooded": (11.6, 12.8, 1.4, 13.35),
}
# Four measured flooded batteries dropped 1.7 V for each C when full, and 7 V when nearly empty.
# Beside a sealed one's, their thick plates add volts for each C: some always, and more in a
# discharge as the pores run out of acid. That takes the place of part of the knee.
_THICK_PLATE_V_PER_C = 0.55
_STARVED_V_PER_C, _STARVED_WIDTH = 4.5, 0.105
_KNEE_V, _THICK_PLATE_KNEE_V = 0.75, 0.45
# A flooded battery's gas carries off what it took to split the water: 1.48 V a cell. In a sealed
# one the gas recombines, and all of that is heat.
_VENTED_V = 6 * 1.48
_DOUBLE_LAYER_H_PER_V = 0.002
_SELF_DISCHARGE_C = 0.03 / (30 * 24)
_DIFFUSION_H = 0.7


class LeadAcid:
    """With `dice`, its curves differ from the type's as one maker's do from another's."""

    def __init__(
        self,
        capacity_ah: float,
        soc_pct: float,
        cells: int = 6,
        battery: str = "agm",
        dice: "Dice | None" = None,
    ) -> None:
        self.capacity_ah = capacity_ah
        self.cells = cells
        # Fewer than `cells` once one has shorted.
        self.working_cells: float = cells
        self.empty_v, self.full_v, self.resistance, self.gassing_v = _TYPES[battery]
        self.thick_plates = battery == "flooded"
        self.bow_v = 0.17
        self.acceptance_per_v_h = 0.49
        if dice:
            shift_v = dice.spread(0.06)
            self.empty_v += shift_v + dice.spread(0.05)
            self.full_v += shift_v + dice.spread(0.05)
            self.bow_v += dice.spread(0.12)
            self.resistance *= dice.uniform(0.75, 1.35)
            self.acceptance_per_v_h *= dice.uniform(0.8, 1.3)
            self.gassing_v += dice.spread(0.15)
        self.rest(soc_pct)

    def rest(self, soc_pct: float) -> None:
        """Become a battery that has long stood idle at this SoC."""
        self.soc_pct = soc_pct
        self.current_a = self.heat_w = 0.0
        # What a change of current meets within milliseconds, as of the last step.
        self.ohm = 0.0
        self.voltage_v = self._equilibrium_v(soc_pct / 100, 25.0) * self.working_cells / 6
        self._polarisation_v = 0.0
        self._pore_lag = 0.0

    def step(
        self, seconds: float, offered_a: float, least_a: float, limit_v: float, celsius: float
    ) -> None:
        """Take `offered_a`, or less (down to `least_a`) if that would pass `limit_v`."""
        hours, scale = seconds / 3600, self.working_cells / 6
        soc = self.soc_pct / 100
        sluggish = math.exp((25 - celsius) / 45)
        warmth = 2 ** ((celsius - 25) / 10)
        pores = soc + self._pore_lag
        rest_v = self._equilibrium_v(pores, celsius)
        ohm = self.resistance * sluggish * (0.55 + 0.3 * (1 - soc) ** 2)
        if self.thick_plates:
            ohm += sluggish * _THICK_PLATE_V_PER_C
            if offered_a < 0:
                ohm += _STARVED_V_PER_C * math.exp(-max(-0.1, pores) / _STARVED_WIDTH)
        self._terms = (
            _DOUBLE_LAYER_H_PER_V / hours,
            0.03 / (sluggish * self.resistance),
            1.2 / (sluggish * self.resistance),
            self.acceptance_per_v_h * max(1e-6, 1 - soc) / sluggish,
            0.0008 * warmth * math.exp((rest_v - self.gassing_v) / 0.33),
        )
        rate_c = offered_a / self.capacity_ah
        headroom_v = limit_v / scale - rest_v
        polarisation_v, main_c = self._settle(rate_c, 0)
        if offered_a > least_a and polarisation_v + ohm * rate_c > headroom_v:
            polarisation_v, main_c = self._settle(headroom_v / ohm, 1 / ohm)
            rate_c = (headroom_v - polarisation_v) / ohm
            if rate_c < least_a / self.capacity_ah:
                rate_c = least_a / self.capacity_ah
                polarisation_v, main_c = self._settle(rate_c, 0)
        self._polarisation_v = polarisation_v
        self.ohm = scale * ohm / self.capacity_ah
        self.current_a = rate_c * self.capacity_ah
        collapse_v = self._knee_v(pores) * min(1, -rate_c / 0.02) if rate_c < 0 else 0
        self.voltage_v = scale * (rest_v + polarisation_v + ohm * rate_c - collapse_v)
        # What the main reaction does not store, or gives up without delivering.
        self.heat_w = self.voltage_v * self.current_a - scale * rest_v * main_c * self.capacity_ah
        if self.thick_plates and rate_c > 0:
            self.heat_w -= scale * _VENTED_V * max(0, rate_c - max(0, main_c)) * self.capacity_ah
        soc += (main_c - _SELF_DISCHARGE_C * warmth) * hours
        self.soc_pct = 100 * max(-0.06, min(1, soc))
        lag_h = (0.3 if main_c < 0 else 0.45) * sluggish * self.resistance
        self._pore_lag += (main_c * lag_h - self._pore_lag) * hours / (hours + _DIFFUSION_H)
        # Cycling and lying discharged both wear it: about a fifth in 600 half-deep cycles.
        self.capacity_ah *= 1 - hours * (abs(main_c) * 3e-4 + (1 - soc) ** 2 * 1e-5)

    def _knee_v(self, pores: float) -> float:
        """Near empty, sulphate blocks the pores and the voltage collapses under any load."""
        knee_v = _THICK_PLATE_KNEE_V if self.thick_plates else _KNEE_V
        return knee_v * math.exp(min(1.8, -(pores + 0.015) / 0.028))

    def _equilibrium_v(self, soc: float, celsius: float) -> float:
        line_v = self.empty_v + (self.full_v - self.empty_v) * soc
        return line_v + self.bow_v * soc * (1 - soc) + 0.0013 * (celsius - 25)

    def _settle(self, source_c: float, conductance: float) -> tuple[float, float]:
        """The polarisation after this step, and the main reaction's rate, by Newton's method.

        The terminal current is `source_c` less `conductance` times the polarisation.
        """
        layer, discharge_c, charge_c, acceptance_c_per_v, gassing_c = self._terms
        before_v = volts = self._polarisation_v
        for _ in range(60):
            width_v, exchange_c = (0.06, discharge_c) if volts < 0 else (0.6, charge_c)
            rising = math.exp(volts / width_v)
            main_c = exchange_c * (rising - 1 / rising) / 2
            slope = exchange_c * (rising + 1 / rising) / (2 * width_v)
            if volts > 0:
                dissolving_c = acceptance_c_per_v * volts
                share = dissolving_c / (main_c + dissolving_c)
                slope = slope * share**2 + acceptance_c_per_v * (1 - share) ** 2
                main_c *= share
            gas_c = gassing_c * math.exp(volts / 0.33)
            excess_c = layer * (volts - before_v) + main_c + gas_c + conductance * volts - source_c
            step_v = excess_c / (layer + slope + gas_c / 0.33 + conductance)
            if -2e-4 < step_v < 2e-4:
                return volts - step_v, main_c - slope * step_v
            volts -= max(-0.1, min(0.1, step_v))
        return volts, main_c
