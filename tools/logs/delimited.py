"""CSV and its relatives."""

import re
from collections.abc import Iterator

from ..errors import BadInput
from .header import SEARCHED_LINES, Header, Splitter, find_header, is_value, joined_lines, splitter
from .names import meaning_of
from .source import Source
from .table import Batch, Table
from .unnamed import with_unnamed_columns
from .wording import Mishaps, listed

_OWN_TITLE = re.compile(r"\W*leadline [a-z]+ (\d{1,6})\b")
_OWN_VERSION = 1
_SAMPLED_ROWS = 50
# What the Arduino IDE's serial monitor puts in front of each line.
_RECEIVED = re.compile(r"^(\d\d:\d\d:\d\d\.\d{3}) -> ")


def _with_received_time(split: Splitter) -> Splitter:
    def split_stamped(line: str) -> list[str]:
        stamp = _RECEIVED.match(line)
        return [stamp[1], *split(line[stamp.end() :])] if stamp else ["", *split(line)]

    return split_stamped


class Delimited(Table):
    def __init__(self, source: Source, encodings: tuple[str, ...]) -> None:
        self.source = source
        found = [(*header, name) for name in encodings if (header := self._header(name))]
        if not found:
            raise BadInput(
                "it has no rows of readings, such as a time and a voltage, "
                f"within {SEARCHED_LINES} lines of its start"
            )
        _, self.header, self.encoding = max(found, key=lambda each: each[0])
        self.names = self.header.names
        self.split = splitter(self.header.separator)
        self.misshapen, self.cut_off = Mishaps(), Mishaps()
        first_lines = self._first_lines(self.encoding)
        if _RECEIVED.match(first_lines[self.header.skip]):
            self.names = ["received time", *self.names]
            self.split = _with_received_time(self.split)
        self.layout_notes: list[str] = []
        rows = [self.split(line) for line in first_lines[self.header.skip :][:_SAMPLED_ROWS]]
        if whole := with_unnamed_columns(self.names, rows, self.header.separator):
            added = listed(name for name in whole if name not in self.names)
            self.layout_notes.append(
                f"The header is short of the rows: it has no name for {added}."
            )
            self.names = whole
        title = _OWN_TITLE.match(first_lines[0])
        if title and int(title[1]) > _OWN_VERSION:
            raise BadInput(f"it is a version {title[1]} log; upgrade leadline to read it")
        self.signed = bool(title) or self.is_own()

    def _first_lines(self, encoding: str) -> list[str]:
        first: list[str] = []
        for _, lines, _ in self.source.lines(encoding):
            first += lines
            if len(first) >= SEARCHED_LINES:
                break
        return first

    def _header(self, encoding: str) -> tuple[int, Header] | None:
        return find_header([_RECEIVED.sub("", line) for line in self._first_lines(encoding)])

    def batches(self) -> Iterator[Batch]:
        self.misshapen, self.cut_off = Mishaps(), Mishaps()
        width, separator, total = len(self.names), self.header.separator, 0
        for number, lines, unended in self.source.lines(self.encoding):
            skipped = max(0, self.header.skip + 1 - number)
            number, lines = number + skipped, lines[skipped:]
            rows = list(map(self.split, lines))
            batch = Batch(range(number, number + len(rows)), rows)
            if unended and rows:
                self.doubtful_line = number
                if len(rows[0]) < width and total:
                    self.cut_off.add(number, lines[0])
                    continue
            if set(map(len, rows)) != {width} or any(line.count('"') % 2 for line in lines):
                batch = self._mended(number, lines, separator)
            if batch.rows:
                total += len(batch.rows)
                yield batch
            if self.misshapen.count > 3 + total // 5:
                break
        if self.misshapen.count > (3 + total // 5 if total else 0):
            fix = "give every column a name, and every row as many cells"
            if separator == "," and not re.search(r"\d\.\d", self.misshapen.first):
                fix = "if commas serve as decimal marks too, save it again with semicolons"
            raise BadInput(
                f"many rows do not have the header's {width} cells ({self.misshapen.first}); {fix}"
            )

    def _mended(self, number: int, lines: list[str], separator: str) -> Batch:
        width, numbers, rows = len(self.names), [], []
        found = [
            (index, line, row)
            for index, line in joined_lines(lines, separator)
            if "".join(row := self.split(line)).strip() and not line.lstrip().startswith("#")
        ]
        # Where short rows are common, the logger leaves empty cells off; else they were cut.
        # With only spaces between cells, a short row does not show which one is missing.
        short = sum(len(row) < width for _, _, row in found)
        trims = separator.strip(" ") and short > max(1, len(found) // 10)
        for index, line, row in found:
            if (len(row) < width and not trims) or "".join(row[width:]).strip():
                self.check_is_not_a_new_header(number + index, row)
                self.misshapen.add(number + index, line)
                continue
            numbers.append(number + index)
            rows.append(row[:width] + [""] * (width - len(row)))
        return Batch(numbers, rows)

    def check_is_not_a_new_header(self, line: int, row: list[str]) -> None:
        if any(map(is_value, row)):
            return
        for known, cell in zip([*self.names, *[""] * len(row)], row, strict=False):
            was, now = meaning_of(known), meaning_of(cell)
            changed = now.quantity != was.quantity or (now.unit and now.unit != was.unit)
            if (
                now.quantity in ("voltage", "current")
                and changed
                and len(list(filter(None, row))) > 1
            ):
                raise BadInput(
                    f"line {line} starts a table with other columns; split the file there"
                )

    def notes(self) -> list[str]:
        return [
            *self.layout_notes,
            *self.misshapen.told("Skipped {} with the wrong number of cells", "row"),
            *self.cut_off.told("Skipped {} cut off at the end", "row"),
        ]
