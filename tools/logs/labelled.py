"""Logs that name every value on every line: JSON lines, and `Voltage: 12.6 V, ...` printouts."""

import json
import re
from collections.abc import Callable, Iterator
from typing import Any

from .names import meaning_of
from .source import Source
from .table import Batch, Table
from .wording import Mishaps

Parser = Callable[[str], dict[str, str]]

_SAMPLED_LINES = 200
STAMP = re.compile(r"\W?((?:\d[\d./-]{5,9}[ T])?\d+:\d\d:\d\d[\d.]*(?:Z|[+-]\d\d:?\d\d)?)")
_PAIR = re.compile(
    r"([A-Za-z][\w ()\[\]°]{0,40}?) ?[:=]\s*"
    r"([-+]?\d[\d.:-]*(?:,\d+)?(?: ?(?:m?[VAW]|°?[CF]|%|m?s)\b(?! ?[:=]))?)"
)


def _stamp(line: str) -> dict[str, str]:
    """The time that a terminal or a subscriber put in front of the line."""
    stamp = STAMP.match(line)
    return {"received time": stamp[1]} if stamp else {}


def _flattened(value: Any, name: str = "") -> Iterator[tuple[str, str]]:
    if isinstance(value, dict):
        for key, inner in value.items():
            yield from _flattened(inner, f"{name} {key}".strip())
    else:
        yield name, "" if value is None else str(value)


def _json_line(line: str) -> dict[str, str]:
    try:
        message = json.loads(line[line.index("{") :].rstrip(", ]"))
        return dict(_flattened(message)) | _stamp(line)
    except (ValueError, RecursionError):
        return {}


def _printed_line(line: str) -> dict[str, str]:
    pairs = {name.strip(): value for name, value in _PAIR.findall(line[:1000])}
    return pairs and pairs | _stamp(line)


class Labelled(Table):
    def __init__(self, source: Source, encoding: str, parse: Parser, names: list[str]) -> None:
        self.source, self.encoding, self.parse, self.names = source, encoding, parse, names
        self.signed = self.is_own()
        self.others = Mishaps()

    def batches(self) -> Iterator[Batch]:
        self.others = Mishaps()
        for first, lines, unended in self.source.lines(self.encoding):
            numbers, rows = [], []
            for number, line in enumerate(lines, first):
                values = self.parse(line)
                if values and not (unended and self.parse is _printed_line):
                    numbers.append(number)
                    rows.append([values.get(name, "") for name in self.names])
                elif line.strip("[] \t"):
                    self.others.add(number, line)
            if rows:
                yield Batch(numbers, rows)

    def notes(self) -> list[str]:
        return self.others.told("Skipped {} with no whole reading", "line")


def labelled_table(source: Source, encoding: str) -> Labelled | None:
    """The file as such a table, if most of its lines are of one of these kinds."""
    _, first, _ = next(source.lines(encoding), (1, [], False))
    lines = [line for line in first[:_SAMPLED_LINES] if line.strip()]
    for parse in (_json_line, _printed_line):
        parsed = [values for values in map(parse, lines) if len(values) > 1]
        names = list(dict.fromkeys(name for values in parsed for name in values))
        if 2 * len(parsed) > len(lines) and any(meaning_of(n).quantity == "voltage" for n in names):
            return Labelled(source, encoding, parse, names)
    return None
