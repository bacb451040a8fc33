"""Tells LiFePO4 from other batteries by its plateau: most of its charge moves at one voltage."""

from typing import Literal, NamedTuple

import numpy as np

from .log import Log
from .spool import Array

# A cell's voltage in the middle of a discharge, less the resistive drop.
PLATEAU_V = 3.28
# 12.8, 25.6 and 51.2 V, and their parts. Other counts need more than a level to be believed.
USUAL_CELLS = (4, 8, 16, 1, 2)

# Steps of a thousandth, from 0.5 to 150 V.
_BINS_V = np.geomspace(0.5, 150, 5700)
# As voltages of one LiFePO4 cell. Lead-acid discharges under the first, which is 12.85 V, but for
# its first few points. Nothing but a charger holds either chemistry above the last.
_LEAD_TOP_V, _MAYBE_V, _SURELY_V, _HIGHEST_V = 3.21, 3.225, 3.245, 3.365
_HEAVY_LOAD_V = 3.05
_CHARGING_V = (3.29, 3.45)
# As shares of the middle voltage. The middle half of a whole discharge spans about 0.025 on
# LiFePO4, 0.06 on lead-acid and 0.1 on li-ion.
_FLAT = 0.032
_FLAT_TOP = 0.025
_LEAD_SPREAD = 0.06
_KNEE = 0.06
# A voltage that moves less than this may be a charger's, and the current a sensor's offset.
_STILL = 0.003
# Lead-acid takes its charge this far above the voltage at which it gives it back.
_LEAD_GAP = 0.06
_LONG_S = 3600
_RISING = 0.01
# Of a lead-acid cell: no discharge goes on above the first, and no charger stays above the second.
_LEAD_LOADED_V, _LEAD_CHARGED_V = 2.3, 2.62
# Of the label: a discharge that would show lead-acid's slope, and one that shows a wrong label.
_DEEP_SHARE, _ABSURD_SHARE = 0.3, 1.5
_LEAST_STEPS = 10


class Spread(NamedTuple):
    """The voltages under which 1, 25, 50, 75 and 90 % of some weight lies."""

    least: float
    lower: float
    middle: float
    upper: float
    top: float

    @property
    def width(self) -> float:
        return (self.upper - self.lower) / self.middle

    @property
    def moves(self) -> bool:
        return self.top - self.least > _STILL * self.middle

    @property
    def has_plateau_and_knee(self) -> bool:
        flat = self.width < _FLAT and self.top < (1 + _FLAT_TOP) * self.middle
        return flat and self.least < (1 - _KNEE) * self.middle


class Voltages:
    """Where a log's voltage lies, weighted by discharge, by charge and by time."""

    def __init__(self, log: Log) -> None:
        ohm = _resistance_ohm(log)
        sums = np.zeros((3, len(_BINS_V) + 1))
        self.discharging_s = self.charging_s = 0.0
        for block in log.blocks():
            known = ~np.isnan(block.voltage_v)
            current_a = np.nan_to_num(block.current_a[known])
            # The first row counts too, so that a log of one row has a voltage.
            seconds = np.maximum(block.elapsed_ms[known], 1) / 1000
            bins = np.searchsorted(_BINS_V, block.voltage_v[known] - ohm * current_a)
            weights = np.maximum(0, -current_a), np.maximum(0, current_a), np.ones(len(bins))
            for row, weight in enumerate(weights):
                sums[row] += np.bincount(bins, weight * seconds, len(_BINS_V) + 1)
            self.discharging_s += seconds[current_a < 0].sum()
            self.charging_s += seconds[current_a > 0].sum()
        # A little discharge amid a charge is noise, or comes straight off the charger's voltage.
        discharges = sums[0].sum() > 0.05 * sums[1].sum()
        self.discharge = _spread(sums[0]) if discharges else None
        self.charge = _spread(sums[1]) if sums[1].any() else None
        self.usual = self.discharge or _spread(sums[2])

    def likeliest_cells(self) -> int:
        for cells in USUAL_CELLS:
            if 3.15 < self.usual.middle / cells < 3.65:
                return cells
        return max(1, round(self.usual.middle / PLATEAU_V))

    def lifepo4(
        self, cells: int, lead_cells: int | None, depth: float
    ) -> Literal["yes", "maybe", "no"]:
        """`lead_cells` is the count that lead-acid would have, if any fits. `depth` is the share
        of the label that the deepest discharge took, or 0 if that is unknown.
        """
        usual, charge = self.usual, self.charge
        cell_v = usual.middle / cells
        if self._charges_far_higher():
            return "maybe" if _SURELY_V < cell_v < _HIGHEST_V else "no"
        too_flat = (
            _DEEP_SHARE < depth < _ABSURD_SHARE and usual.width < _LEAD_SPREAD * min(1, depth) / 2
        )
        # A charge that ends at a held voltage has a plateau and a knee as well.
        knee = usual.has_plateau_and_knee and bool(self.discharge or not charge)
        if _HEAVY_LOAD_V < cell_v < _HIGHEST_V and (knee or too_flat):
            # Lead-acid with a weak cell has a knee too, and a label may be wrong.
            could_be_lead = lead_cells and 1.5 * usual.middle / lead_cells < _LEAD_TOP_V
            sure = knee or (cells in USUAL_CELLS and usual.moves)
            return "yes" if sure and not could_be_lead else "maybe"
        if cells not in USUAL_CELLS:
            return "no"
        # Lead-acid passes through the plateau's voltage early in every charge.
        rises = charge and not self.discharge and charge.top > (1 + _RISING) * charge.least
        if _MAYBE_V < cell_v < _HIGHEST_V and usual.width < 2 * _FLAT and not rises:
            lasts = self.discharge and self.discharging_s > _LONG_S and usual.moves
            return "yes" if lasts and cell_v > _SURELY_V and usual.width < _FLAT else "maybe"
        if charge and not self.discharge and self.charging_s > _LONG_S and charge.moves:
            level = _CHARGING_V[0] < charge.middle / cells < _CHARGING_V[1]
            began_on_plateau = charge.least / cells < _HIGHEST_V
            return "maybe" if level and began_on_plateau and charge.width < _FLAT else "no"
        return "no"

    def is_above_lead_acid(self, cells: int) -> bool:
        """As four lithium-ion cells are, beside 12 V. A sensor's offset on float has no slope."""
        usual = self.usual
        falls = self.discharge and usual.width > _FLAT and usual.lower > _LEAD_LOADED_V * cells
        return bool(falls or usual.middle > _LEAD_CHARGED_V * cells)

    def slopes(self, cells: int) -> bool:
        """Whether the voltage moves with the charge as LiFePO4's does not."""
        usual = self.discharge
        if not usual or usual.middle / cells > _MAYBE_V or usual.has_plateau_and_knee:
            return False
        # At a high rate, its resistance parts the two as widely.
        slow = self.discharging_s > 3 * _LONG_S
        return usual.width > 1.5 * _FLAT or (slow and self._charges_far_higher())

    def _charges_far_higher(self) -> bool:
        discharge, charge = self.discharge, self.charge
        return bool(discharge and charge and charge.middle > (1 + _LEAD_GAP) * discharge.middle)


def _spread(sums: Array) -> Spread:
    shares = np.cumsum(sums) / sums.sum()
    bins = np.searchsorted(shares, [0.01, 0.25, 0.5, 0.75, 0.9])
    return Spread(*_BINS_V[np.minimum(bins, len(_BINS_V) - 1)].tolist())


def _resistance_ohm(log: Log) -> float:
    """From the larger steps of the current; 0 if there are too few."""
    # Lead-acid resists a charge many times as much as a load, so a load's steps come first.
    for most_a in (0, np.inf):
        found = _step_ohms(log, most_a)
        if len(found) >= _LEAST_STEPS:
            # Steps at a knee, or at a charger's voltage, only ever overstate it.
            return max(0.0, float(np.percentile(found, 25)))
    return 0.0


def _step_ohms(log: Log, most_a: float) -> Array:
    """Of the steps between two currents that are no higher than `most_a`."""
    ohms = [np.empty(0)]
    peak_a = 0.0
    for block in log.blocks():
        amps = np.where(block.current_a <= most_a, block.current_a, np.nan)
        peak_a = np.fmax.reduce(np.abs(amps), initial=peak_a)
        step_a, step_v = np.diff(amps), np.diff(block.voltage_v)
        large = (np.abs(step_a) > 0.2 * peak_a) & ~np.isnan(step_v) & (block.gap[1:] == 0)
        ohms.append((step_v[large] / step_a[large])[:50])
    return np.concatenate(ohms)
