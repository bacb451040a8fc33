"""Holds readings and events on flash while the broker is out of reach.

Each kind has two files, with a record on each line. When the newer is full it replaces the older.
An event is its JSON object. A reading is a JSON list of `READING_KEYS`, the version first.
"""

import os

from firmware.link.encoding import encode

TYPE_CHECKING = False
if TYPE_CHECKING:
    from firmware.link import Link

EVENT_FILES = ("backlog-events.old", "backlog-events.txt")
READING_FILES = ("backlog-readings.old", "backlog-readings.txt")
READING_KEYS = (
    "version boot uptime_s time_s voltage_v current_a soc_pct soc_low_pct soc_high_pct "
    "temperature_c charge_connected load_connected"
)
# LittleFS erases a block for each append, so this also sets the wear.
READING_INTERVAL_S = 120
# One file takes a whole day of the longest readings.
READING_FILE_BYTES = 64_000
EVENT_FILE_BYTES = 32_000


def hold_reading(link: "Link") -> None:
    """Does nothing until one is due."""
    uptime_s = link.hub.clock.uptime_s
    if uptime_s >= link.reading_due_s:
        link.reading_due_s = uptime_s + READING_INTERVAL_S
        state = link.hub.snapshot()
        line = encode([state[key] for key in READING_KEYS.split()]) + "\n"
        _append(link, READING_FILES, READING_FILE_BYTES, line)


def hold_events(link: "Link") -> None:
    waiting = link.events.items
    if waiting:
        lines = "".join([encode(event) + "\n" for event in waiting])
        _append(link, EVENT_FILES, EVENT_FILE_BYTES, lines)
        waiting.clear()


def _append(link: "Link", names: tuple[str, str], limit_bytes: int, lines: str) -> None:
    older, newer = names
    content = lines.encode()
    try:
        full = os.stat(newer)[6] + len(content) > limit_bytes
    except OSError:
        full = False
    if full:
        os.rename(newer, older)
        link.delivered[older] = link.delivered.pop(newer, 0)
    with open(newer, "ab") as file:
        file.write(content)
