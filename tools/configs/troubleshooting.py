"""Rewrites the end of docs/troubleshooting.md, from the catalogue of alarms and reasons."""

from collections.abc import Iterable
from pathlib import Path

from leadline.catalogue import TROUBLE, Entry
from leadline.catalogue.battery import BACKSTOPS, WARNINGS
from leadline.catalogue.index import LINK_REASONS
from leadline.catalogue.node import NODE
from leadline.catalogue.wiring import FAULTS, LEADS, SOURCES

PAGE = Path(__file__).parents[2] / "docs" / "troubleshooting.md"
_MARK = "<!-- Generated from here on: .venv/bin/python -m tools.configs.troubleshooting -->\n"


def brought_up_to_date(page: str) -> str:
    channels = ", ".join(dict.fromkeys(f"`{channel}`" for channel, _ in SOURCES.values()))
    sensors = [
        Entry(f"*-sensor-{f.name}", TROUBLE, f"The sensor {f.headline}", f.meaning, f.advice)
        for f in FAULTS
    ]
    parts = [
        page[: page.index(_MARK)] + _MARK,
        "## Alarms\n",
        "Those in bold want someone now. The others can wait a few days.\n",
        "### The battery\n",
        _table("Alarm", BACKSTOPS.entries + WARNINGS.entries),
        "### Sensors and relays\n",
        f"`*` is one of {channels}.\nA failed thermometer can wait, unless on a lithium pack.\n",
        _table("Alarm", sensors + LEADS.entries),
        "### The node\n",
        "The protection carries on through each of these.\n",
        _table("Alarm", NODE.entries),
        "## Why the link is down\n",
        _table("Reason", LINK_REASONS.values()),
    ]
    return "\n".join(parts)


def _table(title: str, entries: Iterable[Entry]) -> str:
    rows = [f"| {title} | Meaning | Do |", "|---|---|---|"]
    for entry in entries:
        name = f"**`{entry.name}`**" if entry.severity == TROUBLE else f"`{entry.name}`"
        meaning = f"{entry.headline}. {entry.meaning}".strip()
        rows.append(f"| {name} | {meaning} | {entry.advice or 'Nothing.'} |")
    return "\n".join(rows) + "\n"


if __name__ == "__main__":
    PAGE.write_bytes(brought_up_to_date(PAGE.read_text(encoding="utf-8")).encode())
