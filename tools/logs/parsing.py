"""Turns a table's text into a spool of numbers, and accounts for what it could not read."""

import re
from collections.abc import Iterator

import numpy as np

from ..errors import BadInput
from .columns import Columns
from .header import is_value
from .numbers import NumberColumn
from .spool import (
    CELLS,
    CURRENT,
    DIRECTION,
    GAP,
    LOAD,
    REFERENCE,
    TEMPERATURE,
    TIME,
    VOLTAGE,
    Array,
    Spool,
)
from .table import Batch, Table
from .times import TimeReader
from .wording import Mishaps, quoted

_MODE_NAME = re.compile(r"mode|state|status|type|direction|step|^md$", re.I)
_DISCHARGING = re.compile(r"^(?!over|no).*(dis.?ch|dchg|dsg|entlad)|^d$|onbatt|^ob\b", re.I)
_PREVIOUS_ROWS = 20
_FLAGS = {VOLTAGE: "voltage", CURRENT: "current", LOAD: "load"}


class Parser:
    def __init__(self, table: Table, clock: TimeReader, columns: Columns) -> None:
        self.table, self.clock = table, clock
        readers = {
            VOLTAGE: columns.voltage,
            CURRENT: columns.current,
            LOAD: columns.load,
            TEMPERATURE: columns.temperature,
            REFERENCE: columns.reference,
        } | dict(enumerate(columns.cells, CELLS))
        self.readers = {at: reader for at, reader in readers.items() if reader}
        self.width = CELLS + len(columns.cells)
        modes = (
            index
            for index, name in enumerate(table.names)
            if _MODE_NAME.search(name)
            and any(map(_DISCHARGING.search, set(columns.survey.cells[index])))
        )
        self.mode_index = next(modes, None)
        self.untimed, self.cut_off = Mishaps(), Mishaps()

    def parse(self, notes: list[str]) -> Spool:
        spool = Spool(self._blocks())
        if self.untimed.count > spool.rows:
            raise BadInput(
                f"most rows have no readable time ({self.untimed.first}); "
                "give --time-column, --time-unit, --date-order or --interval-s"
            )
        notes += self.table.notes() + self.clock.notes
        notes += self.cut_off.told("Skipped {} cut off at the end", "row")
        notes += self.untimed.told("Skipped {} with no readable time", "row")
        for at, reader in self.readers.items():
            name, unreadable = quoted(reader.name), reader.unreadable
            if at in _FLAGS and unreadable.count > max(2, reader.readable // 4):
                raise BadInput(
                    f"many cells of {name} are not numbers ({unreadable.first}); "
                    f"if that is the wrong column, give --{_FLAGS[at]}-column"
                )
            notes += unreadable.told(f"Left out {{}} in {name}", "unreadable cell")
        return spool

    def _blocks(self) -> Iterator[Array]:
        previous: list[list[str]] = []
        for batch in self.table.batches():
            if batch.lines[-1] == self.table.doubtful_line and self._is_cut(
                batch.rows[-1], previous
            ):
                self.cut_off.add(batch.lines[-1], ",".join(batch.rows[-1]))
                continue
            previous = batch.rows[-_PREVIOUS_ROWS:]
            times = self.clock.read(batch)
            timed = np.abs(times) < 1e12
            if not timed.all():
                for n in np.flatnonzero(~timed).tolist():
                    self._skip(batch.lines[n], batch.rows[n])
                kept = np.flatnonzero(timed).tolist()
                batch = Batch([batch.lines[n] for n in kept], [batch.rows[n] for n in kept])
            block = np.full((len(batch.rows), self.width), np.nan)
            block[:, TIME], block[:, GAP] = times[timed], 0
            for at, reader in self.readers.items():
                block[:, at] = self._read(reader, batch)
            if self.mode_index is not None:
                modes = batch.column(self.mode_index)
                signs = {
                    mode: -1 if _DISCHARGING.search(mode.strip()) else 1 for mode in set(modes)
                }
                block[:, DIRECTION] = [signs[mode] for mode in modes]
            yield block

    def _read(self, reader: NumberColumn, batch: Batch) -> Array:
        before = reader.unreadable.count
        values = reader.read(batch)
        if reader.unreadable.count > before and not self.clock.indexes:
            for n in np.flatnonzero(np.isnan(values)).tolist():
                self.table.check_is_not_a_new_header(batch.lines[n], batch.rows[n])
        return values

    def _skip(self, line: int, row: list[str]) -> None:
        """Empty rows and repeated headers are no loss, and go uncounted."""
        self.table.check_is_not_a_new_header(line, row)
        if any(map(is_value, row)):
            self.untimed.add(line, " ".join(row[index] for index in self.clock.indexes))

    def _is_cut(self, row: list[str], previous: list[list[str]]) -> bool:
        """Whether an unended last line stops short in a cell that matters."""
        used = [*self.clock.indexes, *(reader.index for reader in self.readers.values())]
        if len(row) - 1 not in used or len(previous) < 2:
            return False
        cell, before = row[-1].strip(), [each[-1].strip() for each in previous]
        if len(cell) >= min(map(len, before)):
            return cell[-1:] in tuple(".,-")
        # Shorter than all before it: it lacks decimals or, with none, the digits of its size.
        decimals = [len(re.split("[.,]", text + ".")[1]) for text in (cell, *before)]
        if min(decimals[1:]):
            return decimals[0] < min(decimals[1:]) and cell != "0"
        return cell != "0" or before[-1].startswith("0")
