"""Printouts with one `Name: value` to a line and several lines to a reading.

`upsc`, `apcaccess` and many an Arduino sketch print so.
"""

import re
from collections.abc import Iterator

from .labelled import STAMP
from .names import meaning_of
from .source import Source
from .table import Batch, Table

_SAMPLED_LINES = 400
_PAIR = re.compile(
    rf"(?:{STAMP.pattern}\W{{1,6}})?\s*([A-Za-z][\w .()\[\]°%/-]{{0,60}}?)\s*[:=]\s*"
    r"(?!.*[A-Za-z)\]] ?:)([^;\t=]{0,60})"
)
_RECEIVED = "received time"


class Stacked(Table):
    """A reading ends where one of its names comes again."""

    def __init__(self, source: Source, encoding: str, names: list[str]) -> None:
        self.source, self.encoding, self.names = source, encoding, names

    def batches(self) -> Iterator[Batch]:
        values: dict[str, str] = {}
        start = 1
        for first, lines, unended in self.source.lines(self.encoding):
            numbers, rows = [], []
            for number, line in enumerate([] if unended else lines, first):
                pair = _PAIR.fullmatch(line.rstrip())
                if not pair or pair[2] not in self.names:
                    continue
                if pair[2] in values:
                    numbers.append(start)
                    rows.append(self._row(values))
                    values, start = {}, number
                values[pair[2]] = pair[3]
                values.setdefault(_RECEIVED, pair[1] or "")
            if rows:
                yield Batch(numbers, rows)
        if values:
            yield Batch([start], [self._row(values)])

    def _row(self, values: dict[str, str]) -> list[str]:
        return [values.get(name, "") for name in self.names]


def stacked_table(source: Source, encoding: str) -> Stacked | None:
    _, first, _ = next(source.lines(encoding), (1, [], False))
    lines = [line.rstrip() for line in first[:_SAMPLED_LINES] if line.rpartition("->")[2].strip()]
    pairs = [pair for line in lines if (pair := _PAIR.fullmatch(line))]
    written = [pair[2] for pair in pairs]
    # A name that comes once is part of a greeting or a title.
    names = [name for name in dict.fromkeys(written) if written.count(name) > 1]
    if 2 * len(pairs) <= len(lines) or all(meaning_of(n).quantity != "voltage" for n in names):
        return None
    return Stacked(source, encoding, [_RECEIVED] * any(pair[1] for pair in pairs) + names)
