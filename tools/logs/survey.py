"""A look at every column from end to end, against which the guesses from names are held."""

import random
from collections.abc import Callable
from functools import cache

import numpy as np

from ..errors import BadInput
from .names import Meaning, meaning_of
from .numbers import NumberColumn, decimal_mark, is_missing, split_number, unit_in_cells
from .spool import Array
from .table import Batch, Table
from .wording import listed, quoted

_MOST_ROWS, _LEAST_ROWS, _MOST_CELLS = 4000, 300, 100_000
_SAMPLED_CELLS = 200


class Survey:
    """An even share of the rows, in the file's order. A small file is here whole."""

    def __init__(self, table: Table, mark: str | None = None) -> None:
        self.table, self.names = table, table.names
        self.ordinals, self.rows = _even_share(table)
        self.cells = [
            [cell for row in self.rows if not is_missing(cell := row[index].strip())]
            for index in range(len(self.names))
        ]
        self.meanings = [self._meaning(index) for index in range(len(self.names))]
        self._given_mark = mark
        self._file_mark = decimal_mark(cell for cells in self.cells for cell in cells[:20])
        self.numbers = cache(self._numbers)

    def _meaning(self, index: int) -> Meaning:
        meaning = meaning_of(self.names[index])
        cells = self.cells[index][:_SAMPLED_CELLS]
        if unit := unit_in_cells(cells):
            quantity = "soc" if "soc" in meaning.tags else unit.quantity
            meaning = meaning._replace(quantity=quantity, unit=unit)
        # Words, as under "Current state", are no readings.
        worded = len(cells) > 2 and not any(map(split_number, cells)) and meaning.strangers
        return meaning._replace(quantity="") if worded else meaning

    def _numbers(self, index: int) -> Array:
        """One for each row, in the base unit if the column states one. NaN where there is none."""
        cells = self.cells[index][:_SAMPLED_CELLS]
        nothing = np.full(len(self.rows), np.nan)
        if not any(map(split_number, cells)):
            return nothing
        mark = self._given_mark or decimal_mark(cells) or self._file_mark
        meaning = self.meanings[index]
        reader = NumberColumn(index, "", meaning.quantity, meaning.unit, mark)
        try:
            return reader.read(Batch(self.ordinals, self.rows))
        except BadInput:
            return nothing

    def known(self, index: int) -> Array:
        numbers = self.numbers(index)
        return numbers[~np.isnan(numbers)]

    def held(self, index: int) -> Array:
        """With each number standing until the next, as some loggers write only changes."""
        numbers = self.numbers(index)
        return numbers[np.maximum.accumulate(np.arange(len(numbers)) * ~np.isnan(numbers))]

    def of(self, *quantities: str) -> list[int]:
        return [n for n, meaning in enumerate(self.meanings) if meaning.quantity in quantities]

    def best_named(self, quantity: str, rank: Callable[[Meaning], int]) -> list[int]:
        """The columns that tie for the best name. A `rank` of 0 rules a column out."""
        ranks = {
            index: (bool(self.cells[index]), rank(meaning), -meaning.strangers)
            for index, meaning in enumerate(self.meanings)
            if meaning.quantity == quantity and "unrelated" not in meaning.tags and rank(meaning)
        }
        return [index for index in ranks if ranks[index] == max(ranks.values())]

    def label(self, index: int) -> str:
        """What a flag would call this column."""
        name = self.names[index]
        single = [other.casefold() for other in self.names].count(name.casefold()) == 1
        return name if name and single and name.isprintable() and len(name) < 80 else str(index + 1)

    def listed(self, indexes: list[int], most: int = 12) -> str:
        """By name, with its number where the name alone will not do."""
        shown = [
            quoted(self.names[n]) + f" (column {n + 1})" * (self.label(n) != self.names[n])
            for n in indexes
        ]
        return ", ".join(shown[:most]) + (", ..." if len(shown) > most else "")


def find_column(names: list[str], flag: str, wanted: str) -> int:
    """The column that a flag names, in full, without its unit, or by number."""
    folded = [name.casefold() for name in names]
    for known in (folded, [name.partition("(")[0].partition("[")[0].strip() for name in folded]):
        if known.count(wanted.strip().casefold()) == 1:
            return known.index(wanted.strip().casefold())
    if wanted.isdecimal() and len(wanted) < 6 and 1 <= int(wanted) <= len(folded):
        return int(wanted) - 1
    raise BadInput(
        f"{flag} {quoted(wanted)} names no single column; "
        f"give one of {listed(names, 40)}, or its number"
    )


def correlation(first: Array, second: Array) -> float:
    """Over the rows that have both; 0 if either never moves."""
    both = ~np.isnan(first + second)
    if both.sum() < 3:
        return 0
    first, second = first[both] - first[both].mean(), second[both] - second[both].mean()
    size = np.linalg.norm(first) * np.linalg.norm(second)
    return float(first @ second / size) if size > 1e-12 else 0


def _even_share(table: Table) -> tuple[list[int], list[list[str]]]:
    """One row of each stretch, at random, so as not to keep in step with rows that alternate."""
    most = min(_MOST_ROWS, max(_LEAST_ROWS, _MOST_CELLS // len(table.names)))
    dice = random.Random(0)
    kept: list[tuple[int, list[str]]] = []
    first, wanted, stride = 0, 0, 1
    for batch in table.batches():
        while wanted < first + len(batch.rows):
            kept.append((wanted, batch.rows[wanted - first]))
            if len(kept) == most + most % 2:
                kept = [kept[n + dice.randrange(2)] for n in range(0, len(kept), 2)]
                stride *= 2
            wanted = len(kept) * stride + dice.randrange(stride)
        first += len(batch.rows)
    return [ordinal for ordinal, _ in kept], [row for _, row in kept]
