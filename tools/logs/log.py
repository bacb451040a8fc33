"""A log once it has been read: rows in time order, in volts, amps and seconds."""

from collections.abc import Iterable, Iterator
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .spool import CELLS, CURRENT, GAP, REFERENCE, TEMPERATURE, TIME, VOLTAGE, Array, Spool
from .wording import printable

_OUTLINE_ROWS = 10_000


class Row(NamedTuple):
    """Current is positive when charging. `elapsed_ms` is 0 at the start and after a gap."""

    time_s: float
    elapsed_ms: int
    voltage_v: float | None
    current_a: float | None
    temperature_c: float | None
    reference_pct: float | None
    cells_v: list[float] | None
    gap: bool


class Block(NamedTuple):
    """A few thousand rows as columns, with NaN for None."""

    time_s: Array
    elapsed_ms: Array
    voltage_v: Array
    current_a: Array
    temperature_c: Array
    reference_pct: Array
    cells_v: Array
    gap: Array

    @classmethod
    def joined(cls, blocks: Iterable["Block"]) -> "Block":
        return cls(*map(np.concatenate, zip(*blocks, strict=True)))

    def rows(self) -> Iterator[tuple[Any, ...]]:
        """Plain tuples in the order of `Row`, which are quicker to make."""
        cells: list[Any] = [None] * len(self.time_s)
        if self.cells_v.size:
            whole = (~np.isnan(self.cells_v.sum(axis=1))).tolist()
            cells = [v if ok else None for v, ok in zip(self.cells_v.tolist(), whole, strict=True)]
        return zip(
            self.time_s.tolist(),
            self.elapsed_ms.astype(np.int64).tolist(),
            *map(_with_none, self[2:6]),
            cells,
            self.gap.astype(bool).tolist(),
            strict=True,
        )


def _with_none(values: Array) -> list[float | None]:
    boxed = values.astype(object)
    boxed[np.isnan(values)] = None
    return list(boxed)


class Outline(NamedTuple):
    """An even share of the rows that have a voltage. A missing current is 0."""

    time_s: Array
    voltage_v: Array
    current_a: Array
    # Counted over every row from the start.
    level_ah: Array
    # How many gaps lie before the row.
    run: Array

    def longest_run(self) -> NDArray[np.intp]:
        """The rows of the longest stretch that has no gap."""
        return np.flatnonzero(self.run == np.bincount(self.run.astype(int)).argmax())


class Log:
    """Can be iterated any number of times, in flat memory.

    `notes` are sentences for the user: each guess that was made, and each row left out.
    """

    def __init__(self, path: Path, spool: Spool, notes: list[str], guessed_units: set[str]) -> None:
        self.path, self.notes, self._spool = path, notes, spool
        self.name = printable(path.name)
        # Of "time" and "current", those whose unit neither the file nor a flag gave.
        self.guessed_units = guessed_units
        # Of the battery's "size" and "type", those that nothing gave or showed.
        self.assumed: list[str] = []
        # The readings do not fit the battery's size.
        self.contradicted = False
        # They miss a branch of the current, or much of a reading. One discharge may still be whole.
        self.incomplete = False
        self.has_current = len(spool.sample(CURRENT)) > 0
        self.has_reference = len(spool.sample(REFERENCE)) > 0
        self.cell_count = spool.width - CELLS
        self.step_s = spool.usual_step_s()

    def __len__(self) -> int:
        return self._spool.rows

    def __iter__(self) -> Iterator[Row]:
        for block in self.blocks():
            yield from map(Row._make, block.rows())

    def blocks(self) -> Iterator[Block]:
        last_ms = None
        for data in self._spool.blocks():
            # Rounding the times, not the steps, keeps the sum of the steps exact.
            times_ms = (data[:, TIME] * 1000).round()
            elapsed_ms = np.diff(times_ms, prepend=times_ms[0] if last_ms is None else last_ms)
            elapsed_ms[data[:, GAP] > 0] = 0
            last_ms = times_ms[-1]
            readings = (data[:, at] for at in (VOLTAGE, CURRENT, TEMPERATURE, REFERENCE))
            voltage, current, temperature, reference = readings
            yield Block(
                data[:, TIME], elapsed_ms, voltage, current, temperature, reference,
                data[:, CELLS:], data[:, GAP],
            )  # fmt: skip

    @cached_property
    def outline(self) -> Outline:
        stride = (len(self) // _OUTLINE_ROWS) | 1
        parts, level_ah, run = [], 0.0, 0.0
        for block in self.blocks():
            amps = np.nan_to_num(block.current_a)
            levels = level_ah + np.cumsum(amps * block.elapsed_ms) / 3.6e6
            runs = run + np.cumsum(block.gap)
            level_ah, run = levels[-1], runs[-1]
            table = np.column_stack([block.time_s, block.voltage_v, amps, levels, runs])
            parts.append(table[~np.isnan(block.voltage_v)][::stride].copy())
        return Outline(*np.concatenate(parts).T)

    def flowing_ms(self, block: Block) -> Array:
        """How long each row's own current has flowed. The row before takes the rest of its step.

        Loggers slow down while nothing changes, so the old reading held until lately.
        """
        usual_ms = round(self.step_s * 1000)
        return np.where(block.elapsed_ms > max(2 * usual_ms, 2000), usual_ms, block.elapsed_ms)

    def voltage_percentiles(self, *percents: float) -> list[float]:
        return [float(v) for v in np.percentile(self._spool.sample(VOLTAGE), percents)]
