"""Mends a header that has fewer names than the rows have cells."""

import re

from .dates import split_stamp
from .names import meaning_of
from .numbers import is_missing, split_number

_MOST_UNNAMED = 8
_DECIMAL_POINT = re.compile(r"\s*[-+]?\d*\.\d+\s*")


def with_unnamed_columns(
    names: list[str], rows: list[list[str]], separator: str
) -> list[str] | None:
    """The names, with a number for each column that lacks one; None if they need none.

    The gap goes where the names best fit the cells under them, and else at the end.
    """
    rows = [row for row in rows if "".join(row).strip()]
    widths = [max(n + 1 for n, cell in enumerate(row) if cell.strip()) for row in rows]
    width = max(widths, key=widths.count, default=0)
    if not 0 < width - len(names) <= _MOST_UNNAMED or widths.count(width) < 0.8 * len(rows):
        return None
    rows = [row for row, filled in zip(rows, widths, strict=True) if filled == width]
    columns = [[row[n].strip() for row in rows if not is_missing(row[n])] for n in range(width)]
    # Decimal commas split cells too, but then no number has a point.
    if separator == "," and not any(_DECIMAL_POINT.fullmatch(c) for row in rows for c in row):
        return None
    gap = [""] * (width - len(names))
    layouts = [names[:at] + gap + names[at:] for at in (len(names), *range(len(names)))]
    best = max(layouts, key=lambda layout: sum(map(_fit, layout, columns)))
    return [name or f"column {n + 1}" for n, name in enumerate(best)]


def _fit(name: str, cells: list[str]) -> int:
    quantity = meaning_of(name).quantity
    if not quantity or not cells:
        return 0
    stamped = all((stamp := split_stamp(cell)) and stamp.seconds is not None for cell in cells)
    numbers = [split_number(cell) for cell in cells]
    dated = all(re.search(r"\d[-/.]\d+[-/.]\d", cell) for cell in cells)
    if stamped or dated or not all(numbers):
        return 1 if quantity == "time" and (stamped or dated) else -1
    try:
        values = [float(cell.replace(",", ".")) for cell in cells]
    except ValueError:
        return 0
    if quantity == "time":
        if values not in (sorted(values), sorted(values)[::-1]):
            return -1
        # A count of the rows runs as a time does.
        return int(values[-1] - values[0] != len(values) - 1)
    if quantity == "voltage" and "solar" not in meaning_of(name).tags:
        return 1 if 0 < max(values) < 2 * min(values) < 200_000 else -1
    return 0
