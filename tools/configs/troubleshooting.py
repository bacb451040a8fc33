"""Rewrites the end of docs/troubleshooting.md, from the catalogue of alarms and reasons."""

from collections.abc import Iterable
from pathlib import Path

from leadline.catalogue import TROUBLE, Entry
from leadline.catalogue.battery import BACKSTOPS, WARNINGS
from leadline.catalogue.index import LINK_REASONS
from leadline.catalogue.node import NODE
from leadline.catalogue.updates import REFUSALS, UNDOINGS
from leadline.catalogue.wiring import FAULTS, LEADS, SOURCES

PAGE = Path(__file__).parents[2] / "docs" / "troubleshooting.md"
_MARK = "<!-- Generated from here on: python -m tools.configs.troubleshooting -->\n"
# The page says it once, above the node's alarms.
_STILL_PROTECTED = "The battery is still protected."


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
        _listed(BACKSTOPS.entries + WARNINGS.entries),
        "### Sensors and relays\n",
        f"`*` is one of {channels}.\nA failed thermometer can wait, unless on a lithium pack.\n",
        _listed(sensors + LEADS.entries),
        "### The node\n",
        "The protection carries on through each of these.\n",
        _listed(NODE.entries),
        "## Why the link is down\n",
        _listed(it for it in LINK_REASONS.values() if it not in NODE.entries),
        "## Why an update failed\n",
        "The node refuses one for these reasons, and changes nothing:\n",
        _listed(REFUSALS.entries),
        "It goes back to what it had before for these:\n",
        _listed(UNDOINGS.entries),
    ]
    return "\n".join(parts)


def _listed(entries: Iterable[Entry]) -> str:
    lines = []
    for entry in entries:
        name = f"**`{entry.name}`**" if entry.severity == TROUBLE else f"`{entry.name}`"
        sentences = f"{entry.headline}.", entry.meaning.replace(_STILL_PROTECTED, ""), entry.advice
        lines.append(f"- {name}: {' '.join(filter(None, map(str.strip, sentences)))}\n")
    return "".join(lines)


if __name__ == "__main__":
    PAGE.write_bytes(brought_up_to_date(PAGE.read_text(encoding="utf-8")).encode())
