"""Cells into numbers, whatever their decimal mark, grouping and unit."""

import re
from collections.abc import Iterable
from math import isfinite, nan

import numpy as np

from .doubt import choice_of, each
from .spool import Array
from .table import Batch
from .units import Unit, parse_unit
from .wording import Mishaps, quoted

_MISSING = re.compile(r"nan?|#?n/[av]|#nv|null|none|nil|unavailable|unknown|undefined|\\n|[-–—?]*")
_TIDY = str.maketrans(
    "−–‐０１２３４５６７８９．，－＋", "---0123456789.,-+", " \t\xa0\u202f\u2009'’\"="
)
_NUMBER = re.compile(r"(\()?([-+]?)([0-9.,]*[0-9][.,]?)([eE][-+]?[0-9]{1,3})?(\)|-)?(.{0,12})")
_GROUPED = {
    mark: re.compile(rf"[1-9][0-9]{{0,2}}(\{mark}[0-9]{{2,3}})*\{mark}[0-9]{{3}}") for mark in ".,"
}
_OTHER_MARK = {".": ",", ",": "."}


def split_number(cell: str) -> re.Match[str] | None:
    if len(cell) > 60:
        return None
    return _NUMBER.fullmatch(cell.translate(_TIDY))


def is_missing(cell: str) -> bool:
    return bool(_MISSING.fullmatch(cell.strip().lower()))


def decimal_mark(cells: Iterable[str]) -> str | None:
    """The mark that these cells prove to be the decimal one. "1,234" proves nothing."""
    votes = {".": 0, ",": 0}
    for cell in cells:
        number = split_number(cell)
        if number and (at := max(number[3].rfind("."), number[3].rfind(","))) >= 0:
            digits, mark = number[3], number[3][at]
            if digits.count(mark) > 1:
                votes[_OTHER_MARK[mark]] += bool(_GROUPED[mark].fullmatch(digits))
            elif not _GROUPED[mark].fullmatch(digits):
                votes[mark] += 1
    return max(votes, key=votes.__getitem__) if any(votes.values()) else None


def unit_in_cells(cells: Iterable[str]) -> Unit | None:
    numbers = filter(None, map(split_number, cells))
    return next(filter(None, (parse_unit(number[6]) for number in numbers if number[6])), None)


class NumberColumn:
    """Reads one column in s, V, A, W, °C or %. With no `mark`, "1,234" is refused."""

    def __init__(
        self, index: int, name: str, quantity: str, unit: Unit | None, mark: str | None
    ) -> None:
        self.index, self.name, self.mark = index, name, mark
        self.unit_stated = unit is not None
        self.unit = unit or Unit(quantity)
        self.unreadable = Mishaps()
        self.readable = 0

    def settle(self, scale: float) -> None:
        """Other columns have shown the unit that this one does not state."""
        self.unit, self.unit_stated = self.unit._replace(scale=scale), True

    def read(self, batch: Batch) -> Array:
        """NaN stands for a cell with no number."""
        cells = batch.column(self.index)
        try:
            values = self._plain(cells)
        except ValueError:
            known: dict[str, float | None] = {}
            numbers = []
            for line, cell in zip(batch.lines, cells, strict=True):
                if cell not in known:
                    known[cell] = self._spelled(line, cell)
                if known[cell] is None:
                    self.unreadable.add(line, cell)
                numbers.append(known[cell])
            values = np.array(numbers, dtype=float)
        self.readable += int(np.count_nonzero(~np.isnan(values)))
        return values

    def _plain(self, cells: list[str]) -> Array:
        text = "\n".join(cells)
        if "_" in text or (self.mark == "," and "." in text):
            raise ValueError
        if self.mark == ",":
            cells = [cell.replace(",", ".") for cell in cells]
        values: Array = np.array([float(cell) if cell else nan for cell in cells])
        if (np.abs(values) > 1e20).any():
            raise ValueError
        return values * self.unit.scale + self.unit.offset

    def _spelled(self, line: int, cell: str) -> float | None:
        if is_missing(cell):
            return nan
        number = split_number(cell)
        if not number:
            return None
        opened, sign, digits, exponent, closed, suffix = number.groups("")
        unit = parse_unit(suffix) if suffix else self.unit
        if not unit or unit.quantity != self.unit.quantity or bool(opened) != (closed == ")"):
            return None
        if self.mark is None and _GROUPED[","].fullmatch(digits):
            raise choice_of(
                f"line {line}: the comma in {quoted(cell)} may mark decimals or thousands",
                each("decimal", ("comma", "point")),
            )
        mark = self.mark or "."
        whole, _, fraction = digits.partition(mark)
        if _GROUPED[_OTHER_MARK[mark]].fullmatch(whole):
            digits = whole.replace(_OTHER_MARK[mark], "") + "." + fraction
        try:
            # Accountants write a negative number as (5) or 5-.
            value = float(("-" if closed else "") + sign + digits.replace(",", ".") + exponent)
        except ValueError:
            return None
        return value * unit.scale + unit.offset if isfinite(value) and abs(value) <= 1e20 else None
