"""Exports with one sensor's value to a row, as Home Assistant and InfluxDB write them."""

import sqlite3
from collections.abc import Iterator
from contextlib import closing
from math import isnan

from ..errors import BadInput
from .names import meaning_of
from .options import LogOptions
from .survey import Survey
from .table import Batch, Table
from .time_column import time_reader

_NAME_COLUMNS = ("entity_id", "_field", "field", "sensor", "metric", "parameter", "topic", "name")
_VALUE_COLUMNS = ("_value", "value", "state", "payload")
_UNIT_COLUMNS = ("unit_of_measurement", "unit", "units")
_MOST_SENSORS = 500
# Values that arrive this close together are one reading.
_TOGETHER_S = 0.5
_BATCH_ROWS = 2000


def widened(table: Table, options: LogOptions) -> Table | None:
    """A table with a column for each sensor, if this one has a row for each."""
    lowered = [name.lower().replace(" ", "_") for name in table.names]
    name_at, value_at, unit_at = (
        next((lowered.index(name) for name in spellings if name in lowered), None)
        for spellings in (_NAME_COLUMNS, _VALUE_COLUMNS, _UNIT_COLUMNS)
    )
    wide = any(meaning_of(name).quantity == "voltage" for name in table.names)
    if wide or name_at is None or value_at is None:
        return None
    return _Widened(table, options, name_at, value_at, unit_at)


class _Widened(Table):
    """A value stands until its sensor reports another, since only changes are recorded."""

    def __init__(
        self, table: Table, options: LogOptions, name_at: int, value_at: int, unit_at: int | None
    ) -> None:
        self.table, self.name_at, self.value_at, self.unit_at = table, name_at, value_at, unit_at
        self.clock = time_reader(Survey(table, options.mark), options)
        if self.clock.doubt:
            raise self.clock.doubt
        sensors: dict[str, None] = {}
        for batch in table.batches():
            sensors.update(dict.fromkeys(map(self._sensor, batch.rows)))
            if len(sensors) > _MOST_SENSORS:
                raise BadInput(f"it holds over {_MOST_SENSORS} sensors; export only the battery's")
        self.names = ["time (s)", *sensors]

    def _sensor(self, row: list[str]) -> str:
        unit = row[self.unit_at].strip() if self.unit_at is not None else ""
        return row[self.name_at].strip() + (f" ({unit})" if unit else "")

    def _in_time_order(self) -> Iterator[tuple[float, int, int, str]]:
        column_of = {name: index for index, name in enumerate(self.names)}
        # SQLite sorts on disk, so memory stays flat.
        with closing(sqlite3.connect("")) as database:
            database.execute("CREATE TABLE change (time_s, line, sensor, value)")
            for batch in self.table.batches():
                changes = zip(self.clock.read(batch).tolist(), batch.lines, batch.rows, strict=True)
                database.executemany(
                    "INSERT INTO change VALUES (?, ?, ?, ?)",
                    (
                        (time_s, line, column_of[self._sensor(row)], row[self.value_at])
                        for time_s, line, row in changes
                        if not isnan(time_s)
                    ),
                )
            yield from database.execute("SELECT * FROM change ORDER BY time_s, line")

    def batches(self) -> Iterator[Batch]:
        lines: list[int] = []
        rows: list[list[str]] = []
        row, since_s = [""] * len(self.names), float("-inf")
        for time_s, line, column, value in self._in_time_order():
            if time_s - since_s > _TOGETHER_S:
                if len(rows) == _BATCH_ROWS:
                    yield Batch(lines, rows)
                    lines, rows = [], []
                row, since_s = [repr(time_s), *row[1:]], time_s
                lines.append(line)
                rows.append(row)
            row[column] = value
        if rows:
            yield Batch(lines, rows)

    def notes(self) -> list[str]:
        return [
            *self.table.notes(),
            *self.clock.notes,
            "Each row holds one sensor; a value stands until that sensor's next.",
        ]
