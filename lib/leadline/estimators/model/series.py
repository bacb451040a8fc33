"""Cells in series, stepped by the measured current or by the voltage alone.

With no sensor, the current is whatever makes the circuit show the measured voltage. A SoC that
is too high then reads as a discharge, which lowers it: errors fade instead of adding up.
"""

from leadline.estimators.model.cell import Cell

TYPE_CHECKING = False
if TYPE_CHECKING:
    from leadline.estimators.model.cell import Circuit

TRANSIENT = True


class Series:
    """One cell for each tap or, with no taps, one that stands for them all."""

    def __init__(self, circuit: "Circuit") -> None:
        self.circuit = circuit
        self.cells = [Cell(circuit, 50.0)]
        # The mean cell's voltage less the model's, in the last step with a measured current.
        self.error_v = 0.0
        self.refresh()

    def refresh(self, shift_pct: float = 0.0) -> None:
        """Move every cell's SoC by `shift_pct`, and read the tables again."""
        cells = self.cells
        for cell in cells:
            cell.refresh(shift_pct)
        self.mean_pct = sum(cell.anchor_pct for cell in cells) / len(cells)
        self.charge_ohm = sum(cell.charge_ohm for cell in cells) / len(cells)
        self.discharge_ohm = sum(cell.discharge_ohm for cell in cells) / len(cells)

    def load(self, fast_a: float, slow_a: float, surface_pct: float, shift_pct: float) -> None:
        """Add what an unseen past has left in each cell, and move its SoC."""
        for cell in self.cells:
            cell.disturb(fast_a, slow_a, surface_pct)
        self.refresh(shift_pct)

    def split(self, taps_v: list[float], cell_v: float) -> None:
        """Taps have appeared: spread the cells about the mean SoC, as their voltages differ."""
        circuit, old = self.circuit, self.cells[0]
        self.refresh()
        rested_v = circuit.ocv_at(self.mean_pct + old.surface_pct) - cell_v
        socs_pct = [circuit.soc_at(rested_v + tap_v) - old.surface_pct for tap_v in taps_v]
        self.cells = [Cell(circuit, soc_pct) for soc_pct in socs_pct]
        self.load(old.fast_a, old.slow_a, old.surface_pct, 0.0)

    def step(
        self,
        cell_v: float | None,
        taps_v: list[float] | None,
        current_a: float | None,
        balance_a: list[float] | None,
    ) -> float:
        """One step of the circuit's length. Gives the current, measured or inferred."""
        cells = self.cells
        idle_v = cells[0].coast()
        if len(cells) > 1:
            for cell in cells[1:]:
                idle_v += cell.coast()
            idle_v /= len(cells)
        over_v = 0.0 if cell_v is None else cell_v - idle_v
        charging = (over_v if current_a is None else current_a) > 0
        ohm = self.charge_ohm if charging else self.discharge_ohm
        if current_a is None:
            current_a = over_v / ohm
        else:
            self.error_v = over_v - current_a * ohm
        if len(cells) == 1:
            cells[0].carry(current_a)
            return current_a
        shared_v = over_v - current_a * ohm
        for n in range(len(cells)):
            cell, own_a = cells[n], current_a
            if taps_v:
                # The cells carry one current, so what differs is each one's own error.
                own_ohm = cell.charge_ohm if charging else cell.discharge_ohm
                own_a = (taps_v[n] - cell.idle_v - shared_v) / own_ohm
            # The balancer pauses for the reading, so its current leaves no drop across `own_ohm`.
            cell.carry(own_a + balance_a[n] if balance_a else own_a)
        return current_a

    def rested_v(self) -> float:
        """The mean cell's OCV."""
        total_v = 0.0
        for cell in self.cells:
            total_v += cell.rested_v + cell.slope_v * cell.moved_pct
        return total_v / len(self.cells)
