"""Reads a log's times as seconds."""

import re
from collections.abc import Iterator
from datetime import UTC, datetime
from itertools import pairwise
from math import nan
from statistics import median

import numpy as np

from .date_order import is_open, settle_order
from .dates import DAY_S, ORDERS, day_number, split_stamp
from .doubt import Doubt, each
from .names import meaning_of
from .numbers import NumberColumn, decimal_mark, unit_in_cells
from .options import LogOptions
from .spool import Array
from .table import Batch, Table
from .units import Unit, given_unit
from .wording import quoted

_SAMPLED_CELLS = 50
# Unix times from 2001 to 2128, in s, ms, µs and ns.
_UNIX_S = (1e9, 5e9)
_SPREADSHEET_DAYS = (36_000, 60_000)
_SPREADSHEET_1970 = 25_569
_PACKED = re.compile(r"^([01]?\d|2[0-3])([0-5]\d)([0-5]\d)$")
_MIDNIGHT = re.compile(r"[ T]0?0:00(:00(\.0+)?)?\s*$")


def is_packed_clock(cells: list[str]) -> bool:
    """Times of day such as 235900. A count would soon pass through 60 to 99."""
    return (
        len({cell[:-2] for cell in cells}) > 2
        and all(map(_PACKED.match, (c.zfill(6) for c in cells)))
        and any(len(cell) > 4 and cell[-4:] > "0100" for cell in cells)
    )


class TimeReader:
    """By itself, counts rows at a fixed interval."""

    # Times are points on the calendar rather than a count from the logger's start.
    absolute = False
    # They are local, so daylight saving may move them.
    local = False
    # They start again after this long, as times of day do.
    period_s = 0.0
    # Nothing but the size of the steps says that they are seconds.
    unit_guessed = False
    # Raised unless another column settles the unit.
    doubt: Doubt | None = None

    def __init__(self, indexes: list[int], interval_s: float = 0) -> None:
        self.indexes, self.interval_s, self.rows = indexes, interval_s, 0
        self.notes: list[str] = []

    def read(self, batch: Batch) -> Array:
        """NaN stands for a row with no time."""
        self.rows += len(batch.rows)
        return np.arange(self.rows - len(batch.rows), self.rows, dtype=float) * self.interval_s


class NumberTimes(TimeReader):
    def __init__(
        self, table: Table, index: int, options: LogOptions, file_mark: str | None
    ) -> None:
        super().__init__([index])
        name, cells = table.names[index], table.head[index]
        unit = given_unit("time", options.time_unit) or unit_in_cells(cells[:_SAMPLED_CELLS])
        unit = unit or meaning_of(name).unit
        mark = options.mark or decimal_mark(cells) or file_mark
        written = NumberColumn(0, name, "time", unit and unit._replace(scale=1), mark)
        first = written.read(Batch(range(1, len(cells) + 1), [[cell] for cell in cells]))
        values = first[~np.isnan(first)].tolist() or [0.0]
        if not unit or unit.quantity != "time":
            unit = self._guess_unit(name, values)
        self.absolute = _UNIX_S[0] < median(values) * unit.scale + unit.offset < _UNIX_S[1]
        self.local = bool(unit.offset)
        self.column = NumberColumn(index, name, "time", unit, mark)

    def _guess_unit(self, name: str, values: list[float]) -> Unit:
        middle = median(values)
        step = median([abs(b - a) for a, b in pairwise(values) if a != b] or [1])
        for scale in (1, 1e-3, 1e-6, 1e-9):
            if _UNIX_S[0] < middle * scale < _UNIX_S[1]:
                return Unit("time", scale)
        if _SPREADSHEET_DAYS[0] < middle < _SPREADSHEET_DAYS[1] and step < 0.05:
            self.notes.append(f"{quoted(name)} is read as a spreadsheet's day numbers.")
            return Unit("time", DAY_S, -_SPREADSHEET_1970 * DAY_S)
        whole_minutes = step <= 3700 and abs(step / 60 - round(step / 60)) < 0.04
        if step < 0.09 or not (step < 95 or whole_minutes) or abs(step - 3000) < 5:
            self.doubt = Doubt(
                f"{quoted(name)} has no unit and moves in steps of {step:g}; "
                "give --time-unit s, ms, min, h or d",
                each("time_unit", ("s", "ms", "min", "h", "d")),
            )
        self.unit_guessed = True
        self.notes.append(f"{quoted(name)} has no unit and is taken as seconds (--time-unit).")
        return Unit("time")

    def settle(self, scale: float, how: str) -> None:
        self.column.settle(scale)
        self.unit_guessed, self.doubt = False, None
        self.notes = [f"{quoted(self.column.name)} is {how}."]

    def read(self, batch: Batch) -> Array:
        # A spreadsheet's day numbers carry rounding noise.
        return self.column.read(batch).round(3 if self.local else 6)


class StampTimes(TimeReader):
    def __init__(self, table: Table, indexes: list[int], options: LogOptions) -> None:
        super().__init__(indexes)
        self.packed = is_packed_clock(table.head[indexes[-1]])
        first = self._texts(next(table.batches()))[:_SAMPLED_CELLS]
        stamps = [stamp for stamp in map(split_stamp, first) if stamp]
        dated = [s for s in stamps if any(day_number(s.date, order) for order in ORDERS)]
        self.absolute = bool(dated)
        self.local = self.absolute and not any(stamp.zoned for stamp in dated)
        self.order: str = options.date_order or "dmy"
        self.scale = 1.0
        if not options.date_order and any(is_open(stamp.date) for stamp in dated):
            american = any(text.upper().endswith(("AM", "PM")) for text in first)
            self.order, note = settle_order(self._dates(table), american)
            self.notes.append(note)
        if not dated:
            clocks = [stamp for stamp in stamps if stamp.seconds is not None]
            if clocks and all(stamp.short for stamp in clocks):
                self.scale = self._scale_of_short_times(table, options, clocks[0].seconds or 0)
            self.period_s = DAY_S if self.scale == 1 else 3600

    def _scale_of_short_times(self, table: Table, options: LogOptions, start_s: float) -> float:
        name, cell = table.names[self.indexes[0]], table.head[self.indexes[0]][0]
        unit = given_unit("time", options.time_unit)
        if unit:
            return 1 / 60 if unit.scale == 1 else 1
        if "mm:ss" in name.lower() or re.search(r"\d[.,]\d", cell):
            return 1 / 60
        if "h:mm" not in name.lower():
            if not 3600 <= start_s < DAY_S:
                raise Doubt(
                    f"times such as {quoted(cell)} may be hours or minutes; "
                    "give --time-unit min for h:mm, or --time-unit s for m:ss",
                    each("time_unit", ("min", "s")),
                )
            self.notes.append(f"Times such as {quoted(cell)} are read as h:mm (--time-unit).")
        return 1

    def _texts(self, batch: Batch) -> list[str]:
        columns = [batch.column(index) for index in self.indexes]
        if self.packed:
            columns[-1] = [_PACKED.sub(r"\1:\2:\3", cell.strip().zfill(6)) for cell in columns[-1]]
        if len(columns) == 1:
            return columns[0]
        if len(columns) == 2:
            # A spreadsheet's date may bring a midnight of its own.
            return [
                f"{_MIDNIGHT.sub('', date)} {clock}" for date, clock in zip(*columns, strict=True)
            ]
        return [f"{'-'.join(row[:3])} {':'.join(row[3:])}" for row in zip(*columns, strict=True)]

    def _dates(self, table: Table) -> Iterator[str]:
        for batch in table.batches():
            texts = self._texts(batch)
            # Rows within one date need not be looked at one by one.
            ends = [split_stamp(text) for text in (texts[0], texts[-1])]
            same = ends[0] and ends[1] and ends[0].date == ends[1].date and len(texts) > 1000
            yield from (
                stamp.date for stamp in (ends if same else map(split_stamp, texts)) if stamp
            )

    def read(self, batch: Batch) -> Array:
        texts = self._texts(batch)
        if self.absolute and min(map(len, texts)) > 15:
            try:
                moments = list(map(datetime.fromisoformat, texts))
                epoch = datetime(1970, 1, 1, tzinfo=UTC if moments[0].tzinfo else None)
                return np.array([(moment - epoch).total_seconds() for moment in moments])
            except (ValueError, TypeError):
                pass
        return np.array(list(map(self._seconds, texts)))

    def _seconds(self, text: str) -> float:
        stamp = split_stamp(text)
        if stamp is None:
            return nan
        if not stamp.date and not self.absolute:
            return nan if stamp.seconds is None else stamp.seconds * self.scale
        day = day_number(stamp.date, self.order)
        # A spreadsheet leaves the time off at midnight.
        return nan if day is None else day * DAY_S + (stamp.seconds or 0)
