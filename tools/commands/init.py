"""`leadline init`."""

from pathlib import Path
from typing import Annotated, Any

import typer

from ..configs.unit_slips import SETTINGS
from ..first_config.interview import Interview
from ..first_config.writing import init

_BATTERY, _SENSOR, _RELAYS, _NODE = "The battery", "The sensor", "The relays", "The node"
_SWITCHES = "relay, contactor, remote, none"


def _flag(panel: str, metavar: str, meaning: str, setting: str = "") -> Any:
    choices = f": {', '.join(SETTINGS[setting].choices)}" if setting else ""
    return typer.Option(metavar=metavar, help=f"{meaning}{choices}.", rich_help_panel=panel)


def _either(panel: str, meaning: str) -> Any:
    return typer.Option(help=meaning + ".", rich_help_panel=panel, show_default=False)


def command(
    context: typer.Context,
    path: Annotated[Path, typer.Argument(metavar="CONFIG", help="The file to write.")] = Path(
        "config.json"
    ),
    battery: Annotated[str | None, _flag(_BATTERY, "TYPE", "Its type", "battery.type")] = None,
    volts: Annotated[str | None, _flag(_BATTERY, "V", "The label's volts: 12, 25.6")] = None,
    cells: Annotated[int | None, _flag(_BATTERY, "N", "Or its cells in series")] = None,
    bms: Annotated[bool | None, _either(_BATTERY, "LiFePO4 has a BMS of its own")] = None,
    capacity_ah: Annotated[float | None, _flag(_BATTERY, "AH", "The label's capacity")] = None,
    charger: Annotated[
        str | None, _flag(_BATTERY, "KIND", "What charges it", "battery.charger")
    ] = None,
    largest_load: Annotated[str | None, _flag(_BATTERY, "W|A", "Such as 1000W or 15A")] = None,
    largest_charger: Annotated[str | None, _flag(_BATTERY, "W|A", "Such as 400W or 30A")] = None,
    floats: Annotated[bool | None, _either(_BATTERY, "The charger floats when full")] = None,
    policy: Annotated[
        str | None, _flag(_BATTERY, "NAME", "Or the policy", "protection.policy")
    ] = None,
    sensor: Annotated[str | None, _flag(_SENSOR, "TYPE", "One of", "current.sensor")] = None,
    shunt: Annotated[str | None, _flag(_SENSOR, "A/MV", "Such as 500A/50mV")] = None,
    shunt_ohm: Annotated[float | None, _flag(_SENSOR, "OHM", "Or its resistance")] = None,
    shunt_side: Annotated[str | None, _flag(_SENSOR, "LEAD", "Its lead", "current.side")] = None,
    mv_per_a: Annotated[str | None, _flag(_SENSOR, "N", "A Hall sensor's gain")] = None,
    midpoint: Annotated[bool | None, _either(_SENSOR, "A tap in the bank's middle")] = None,
    relays: Annotated[str | None, _flag(_RELAYS, "WHICH", "both, load, charge, none")] = None,
    load_switch: Annotated[str | None, _flag(_RELAYS, "KIND", _SWITCHES)] = None,
    charge_switch: Annotated[str | None, _flag(_RELAYS, "KIND", _SWITCHES)] = None,
    relay_level: Annotated[
        str | None, _flag(_RELAYS, "LEVEL", "What energises a module", "load_relay.active")
    ] = None,
    relay_drive: Annotated[
        str | None, _flag(_RELAYS, "PART", "For a low one: transistor, optocoupler")
    ] = None,
    board: Annotated[str | None, _flag(_NODE, "CHIP", "Its chip", "node.board")] = None,
    frugal: Annotated[bool | None, _either(_NODE, "The build that draws least")] = None,
    display: Annotated[str | None, _flag(_NODE, "TYPE", "The screen", "display.type")] = None,
    log: Annotated[str | None, _flag(_NODE, "PLACE", "Where to log", "log.target")] = None,
    page: Annotated[bool | None, _either(_NODE, "Serve its own page, for a phone")] = None,
    setup_button: Annotated[
        bool | None, _either(_NODE, "BOOT opens set-up from a phone. Default: as --page")
    ] = None,
    wifi_ssid: Annotated[str | None, _flag(_NODE, "NAME", "The network to join")] = None,
    broker: Annotated[str | None, _flag(_NODE, "HOST:PORT", "The MQTT broker")] = None,
    mqtt_user: Annotated[str | None, _flag(_NODE, "NAME", "The name to log in with")] = None,
    home_assistant: Annotated[bool | None, _either(_NODE, "Appear in Home Assistant")] = None,
    updates: Annotated[bool | None, _either(_NODE, "Take updates through the broker")] = None,
    name: Annotated[str | None, _flag(_NODE, "NAME", "The node's name, and its page's")] = None,
    yes: Annotated[
        bool, typer.Option("--yes", "-y", help="Ask nothing; take the default for the rest.")
    ] = False,
    force: Annotated[bool, typer.Option("--force", help="Replace an existing file.")] = False,
) -> None:
    """Write a config.json, from flags and from questions about the rest.

    Passwords are asked for, or taken from LEADLINE_WIFI_PASSWORD and LEADLINE_MQTT_PASSWORD.
    """
    flags = {k: v for k, v in context.params.items() if k not in ("path", "yes", "force")}
    init(path, Interview(flags, asking=not yes), force)
