"""Finds the separator and the column names among a file's first lines."""

import csv
import re
from collections.abc import Callable, Iterator
from typing import NamedTuple

from .names import OTHER_QUANTITIES, meaning_of
from .units import parse_unit

Splitter = Callable[[str], list[str]]

SEARCHED_LINES = 300
MOST_COLUMNS = 1000
# How far below the names the first reading may be.
_REACH_LINES = 12
_VALUE = re.compile(
    r"""[\s'"=]*[-+−]?[.,]?\d[\d.,:/ TZ+-]*(?:[eE][-+]?\d+)?\s*([^\d"]{0,4})"?\s*"""
)
_DATED = re.compile(r"\d:\d\d")
_SPACED_CELL = re.compile(
    r'"[^"]*"|\d[\d./-]{5,9} +\d+:[\d:.,]+(?: [AP]M)?|[-\d]\S*|\S+(?: ?[(\[][^)\]]{1,12}[)\]])?'
)
# InfluxDB puts these rows above its names.
_ANNOTATION = re.compile("#(group|datatype|default),")
_WIDE_SPACE = re.compile(r"\s{2,}")


class Header(NamedTuple):
    names: list[str]
    separator: str
    # Lines before the first row of readings.
    skip: int


class _Row(NamedTuple):
    line: int
    cells: list[str]
    # How many of the cells are numbers or times.
    values: int


def splitter(separator: str) -> Splitter:
    """Two spaces stand for columns padded to line up, and one for any white space."""
    if separator == " ":
        return lambda line: [cell.strip('"') for cell in _SPACED_CELL.findall(line.lstrip("# "))]
    if separator == "  ":
        return lambda line: _WIDE_SPACE.split(line.strip("# \t"))

    def split(line: str) -> list[str]:
        if '"' not in line:
            return line.split(separator)
        try:
            cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
        except csv.Error:
            return line.split(separator)
        # A spreadsheet that did not know the separator quotes each whole line as one cell.
        return cells[0].split(separator) if len(cells) == 1 else cells

    return split


def is_value(cell: str) -> bool:
    """Whether a cell is a number or a time rather than a name."""
    value = _VALUE.fullmatch(cell[:60])
    if value:
        return not value[1].strip() or parse_unit(value[1]) is not None
    return bool(_DATED.search(cell)) and sum(map(str.isdigit, cell)) > 4


def find_header(lines: list[str]) -> tuple[int, Header] | None:
    """The row that names the most quantities and has readings under it, with their number.

    A file with no such row gets the numbers from 1 for names.
    """
    best = max(_candidates(lines[:SEARCHED_LINES]), key=lambda found: found[0], default=None)
    return (best[0][0], best[1]) if best else None


def _candidates(lines: list[str]) -> Iterator[tuple[tuple[int, ...], Header]]:
    """Each row that might be the header, with its rank."""
    for separator in ("\t", ";", ",", "|", "  ", " "):
        if separator.strip(" ") and not any(separator in line for line in lines):
            continue
        rows = _rows(lines, separator)
        for at, row in enumerate(rows):
            over = rows[at - 1] if at else None
            if not row.values:
                yield from _as_header(over, row, rows[at + 1 : at + 1 + _REACH_LINES], separator)
            elif not (over and over.values) and 2 * row.values >= len(row.cells) > 1:
                numbers = [str(n + 1) for n in range(len(row.cells))]
                yield (0, 0), Header(numbers, separator, row.line)


def _as_header(
    over: _Row | None, row: _Row, below: list[_Row], separator: str
) -> Iterator[tuple[tuple[int, ...], Header]]:
    reading = next((each for each in below if _holds_readings(each, row.cells)), None)
    groups = over.cells if over and not over.values else []
    if reading is None or (
        len(groups) == len(row.cells) and _is_units(row.cells) and _quantities(groups)
    ):
        return
    fits = _width(row.cells) == _width(reading.cells)
    # Spaces split any sentence, so they must agree with the readings on the width.
    if separator.strip(" ") or fits:
        under = [each.cells for each in below if each.line < reading.line and not each.values]
        names = _grouped(groups, _with_units(row.cells, under))
        rank = (_quantities(names), _quantities(row.cells), fits, len(names) > 1)
        yield rank, Header(names, separator, next(each.line for each in below if each.values))


def _quantities(names: list[str]) -> int:
    return len({meaning_of(name).quantity for name in names} - {"", *OTHER_QUANTITIES})


def _rows(lines: list[str], separator: str) -> list[_Row]:
    split, rows = splitter(separator), []
    for index, line in joined_lines(lines, separator):
        cells = split(line)
        if len(cells) <= MOST_COLUMNS and "".join(cells).strip() and not _ANNOTATION.match(line):
            cells = [" ".join(cell.split()) for cell in cells]
            rows.append(_Row(index, cells, sum(map(is_value, cells))))
    return rows


def joined_lines(lines: list[str], separator: str) -> Iterator[tuple[int, str]]:
    """Each line with its index, but as one where a quoted cell holds line breaks."""
    index = 0
    while index < len(lines):
        line, taken = lines[index], 1
        if line.count('"') % 2 and (line.startswith('"') or separator + '"' in line):
            for count in range(2, 9):
                whole = " ".join(lines[index : index + count])
                if whole.count('"') % 2 == 0:
                    # A quote that opens the next line's own cell closes nothing.
                    closing = lines[index + count - 1].replace('""', "").partition('"')[2]
                    if closing[:1] in ("", separator):
                        line, taken = whole, count
                    break
        yield index, line
        index += taken


def _width(cells: list[str]) -> int:
    return max((n + 1 for n, cell in enumerate(cells) if cell), default=0)


def _holds_readings(row: _Row, names: list[str]) -> bool:
    return row.values >= min(2, len(names)) or (row.values == 1 and len(row.cells) == len(names))


def _is_units(cells: list[str]) -> bool:
    filled = [cell.strip("()[] ") for cell in cells if cell]
    return len(cells) > 1 and 2 * sum(bool(parse_unit(cell)) for cell in filled) >= len(filled)


def _with_units(names: list[str], under: list[list[str]]) -> list[str]:
    units = [cell.strip("()[] ") for cell in next(filter(_is_units, under), [])] + [""] * len(names)
    return [f"{name} ({unit})" if unit else name for name, unit in zip(names, units, strict=False)]


def _grouped(groups: list[str], names: list[str]) -> list[str]:
    """Put the row above in front of names that repeat, or that leave the time to it."""
    if len(groups) != len(names) or (groups[0] and not any(groups[1:])):
        return names
    written = list(filter(None, names))
    if len(set(written)) == len(written) and any(meaning_of(n).quantity == "time" for n in names):
        return names
    group, grouped = "", []
    for above, name in zip(groups, names, strict=True):
        is_time = meaning_of(above).quantity == "time"
        # A merged cell fills only its first column.
        group = "" if is_time else above or group
        grouped.append(above if is_time else f"{group} {name}".strip())
    return grouped
