"""Chooses the columns that hold the battery's readings, and sets up a reader for each."""

from ..errors import BadInput
from .current_column import CurrentChoice
from .doubt import Doubt, each
from .numbers import NumberColumn, decimal_mark
from .options import LogOptions
from .pack import find_pack
from .ranks import reference_rank
from .survey import Survey, find_column
from .temperature import choose_temperature
from .units import Unit, given_unit
from .voltage_column import choose_voltage
from .wording import quoted


class Columns:
    """`current` is the net current, unless `load` is still to be taken from it."""

    def __init__(self, survey: Survey, options: LogOptions, notes: list[str]) -> None:
        self.survey, self.table, self.options = survey, survey.table, options
        self.meanings = survey.meanings
        self.has_solar = any("solar" in meaning.tags for meaning in self.meanings)
        pack = find_pack(survey)
        cells = pack.parts if pack.are_cells else []
        voltage = choose_voltage(survey, options.voltage_column, pack, notes)
        # Any cell's voltage moves with the current as the pack's does.
        self.level = voltage if voltage is not None else cells[0]
        self.choice = CurrentChoice(survey, options, self.level, notes)
        current, load = self.choice.current, self.choice.load
        temperature = choose_temperature(survey, options.temperature_column, self.level, notes)
        reference = self._reference()
        used = [
            n for n in (voltage, current, load, temperature, reference, *cells) if n is not None
        ]
        self.mark = self._file_mark(used, voltage)
        self.voltage = self._reader(voltage, "voltage", options.voltage_unit)
        self.current = self._reader(current, "current", options.current_unit)
        self.load = self._reader(load, "current", options.current_unit)
        self.temperature = self._reader(temperature, "temperature", options.temperature_unit)
        self.reference = self._reader(reference, "percent", None)
        readers = (self._reader(index, "voltage", None) for index in cells)
        self.cells = [reader for reader in readers if reader]
        if self.voltage and not self.voltage.unit_stated and self.voltage.index in pack.totals:
            self.voltage.settle(pack.totals[self.voltage.index])

    def _reference(self) -> int | None:
        survey, given = self.survey, self.options.reference_column
        if given:
            return (
                None if given == "none" else find_column(survey.names, "--reference-column", given)
            )
        best = survey.best_named("soc", reference_rank)
        if any(survey.cells[index] != survey.cells[best[0]] for index in best):
            raise Doubt(
                f"the reference may be any of {survey.listed(best)}; give --reference-column",
                each("reference_column", map(survey.label, best)),
            )
        return best[0] if best else None

    def _file_mark(self, used: list[int], voltage: int | None) -> str | None:
        head = self.table.head
        mark = decimal_mark(cell for index in used for cell in head[index])
        if mark is None and voltage is not None:
            # No battery has thousands of volts, and none has 12.345 mV.
            unit = self.meanings[voltage].unit
            for written, other in (".,", ",."):
                if any(written in cell for cell in head[voltage]):
                    return other if unit and unit.scale < 0.002 else written
        return mark

    def _reader(self, index: int | None, quantity: str, given: str | None) -> NumberColumn | None:
        if index is None:
            return None
        name, meaning = self.table.names[index], self.meanings[index]
        unit: Unit | None = given_unit(quantity, given) or meaning.unit
        if quantity == "current" and meaning.quantity == "power" and (meaning.unit or not given):
            quantity, unit, given = "power", meaning.unit, None
        if not given and (meaning.multiplied or (unit and unit.quantity != quantity)):
            fix = "--reference-column" if quantity == "percent" else f"--{quantity}-unit"
            fix = fix.replace("power", "current")
            raise BadInput(
                f"the unit of {quoted(name)} is not clearly one of {quantity}; give {fix}"
            )
        mark = self.options.mark or decimal_mark(self.table.head[index]) or self.mark
        return NumberColumn(index, name, quantity, unit, mark)
