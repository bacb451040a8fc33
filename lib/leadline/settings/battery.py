"""Settings of the node and its battery."""

from leadline.profiles import BATTERY_TYPES, LITHIUM_TYPES
from leadline.settings import Group, Setting

TRANSIENT = True

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator

    from leadline.settings import Config

SECTIONS = {
    "node": (
        Setting(
            "name",
            None,
            "Name in topics: letters, digits, - and _. Null takes one from the chip's id.",
            (1, 32),
            kind=str,
        ),
        Setting(
            "own_current_a",
            0.0,
            "What the node draws from the battery without passing a current sensor.",
            (0, 2),
            "A",
        ),
        Setting(
            "save_interval_s", 600, "Longest time between saves of the state.", (60, 3600), "s"
        ),
        Setting(
            "watchdog_s",
            30,
            "A control task silent for this long reboots the board.",
            (10, 300),
            "s",
        ),
    ),
    "battery": (
        Setting("type", "agm", "Chooses the stock profile.", choices=BATTERY_TYPES),
        Setting(
            "capacity_ah",
            None,
            "The label's capacity, at the 20 h rate for lead-acid. "
            "Null takes the profile's: 100 for lead-acid.",
            (0.1, 5000),
            "Ah",
            kind=float,
        ),
        Setting(
            "cells",
            None,
            "Cells in series: 6 for 12 V, 12 for 24 V. "
            "Null takes the profile's: 6, or 3 for lithium.",
            (1, 24),
            kind=int,
        ),
        Setting(
            "profile", None, "A file from `leadline fit`, beside config.json.", (1, 64), kind=str
        ),
        Setting(
            "charger",
            "solar",
            "With `solar`, the node takes the charge sensor's reading at night as its zero.",
            choices=("solar", "mains"),
        ),
    ),
}


def conflicts(config: "Config") -> "Iterator[str]":
    name = config["node"]["name"] or ""
    if not all(ord(c) < 128 and (c.isalpha() or c.isdigit() or c in "-_") for c in name):
        yield "node.name: use only letters, digits, - and _, since the name goes into topics"
    battery = config["battery"]
    if battery["type"] in LITHIUM_TYPES and (battery["cells"] or 0) > 4:
        yield "battery.cells: a lithium pack may have at most 4 cells"


GROUP = Group(SECTIONS, conflicts=conflicts)
