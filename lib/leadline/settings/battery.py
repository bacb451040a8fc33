"""Settings of the node and its battery."""

from leadline.profiles import BATTERY_TYPES, LITHIUM_TYPES
from leadline.settings import Group, Setting

TRANSIENT = True

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator

    from leadline.battery import Profile
    from leadline.settings import Config

_MOST_BARE_CELLS = 4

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
            "board",
            "esp32",
            "The chip, which decides what each GPIO can do.",
            choices=("esp32", "esp32-s3", "esp32-c3"),
        ),
        Setting(
            "own_current_a",
            None,
            "What the node draws, awake and with no coil held, without passing a current sensor. "
            "Null reckons it from the build, and 0 counts nothing.",
            (0, 2),
            "A",
            kind=float,
        ),
        Setting(
            "save_interval_s", 600, "Longest time between saves of the state.", (60, 3600), "s"
        ),
        Setting(
            "watchdog_s",
            30,
            "The board restarts if the protection hangs for this long.",
            (10, 300),
            "s",
        ),
    ),
    "battery": (
        Setting("type", "agm", "The battery's chemistry.", choices=BATTERY_TYPES),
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
            "Cells in series: 6 for each 12 V of lead-acid, and 4 for each 12.8 V of LiFePO4. "
            "Null takes the profile's: 6, 4 for LiFePO4, or 3 for other lithium.",
            (1, 24),
            kind=int,
        ),
        Setting(
            "bms",
            None,
            "Whether a LiFePO4 battery has a BMS that disconnects it, as a drop-in one has. "
            "Null is true, unless `taps.pins` is set. Without one, contacts default to `no` "
            "and the thermometer to `ds18b20`.",
            kind=bool,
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


def has_bms(config: "Config") -> bool:
    return bool(config["battery"]["bms"])


def is_bare(config: "Config") -> bool:
    """Lithium that only the node protects, so that any doubt must disconnect it."""
    return config["battery"]["type"] in LITHIUM_TYPES and not has_bms(config)


def conflicts(config: "Config") -> "Iterator[str]":
    name = config["node"]["name"] or ""
    if not all(ord(c) < 128 and (c.isalpha() or c.isdigit() or c in "-_") for c in name):
        yield "node.name: use only letters, digits, - and _, since the name goes into topics"
    battery = config["battery"]
    if battery["type"] == "lifepo4":
        from leadline.settings.lifepo4 import conflicts as lifepo4_conflicts

        yield from lifepo4_conflicts(config)
    elif battery["bms"] is not None:
        yield "battery.bms: is only for lifepo4; leave it out, or set battery.type"
    elif is_bare(config) and (battery["cells"] or 0) > _MOST_BARE_CELLS:
        yield f"battery.cells: a lithium pack may have at most {_MOST_BARE_CELLS} cells"


def warnings(config: "Config", profile: "Profile") -> "Iterator[str]":
    if profile.battery == "lifepo4":
        from leadline.settings.lifepo4 import warnings as lifepo4_warnings

        yield from lifepo4_warnings(config, profile)


GROUP = Group(SECTIONS, conflicts=conflicts)
