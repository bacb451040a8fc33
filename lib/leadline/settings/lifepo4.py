"""The defaults and the checks that only a LiFePO4 battery needs."""

from leadline.thresholds import rest_conflicts

TRANSIENT = True

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator
    from typing import Any

    from leadline.battery import Profile
    from leadline.settings import Config

_MOST_BARE_CELLS = 4
_MOST_CELLS = 16
_USUAL_CELLS = (4, 8, 12, 15, 16)
_SIZES = "LiFePO4 has 4 cells for 12.8 V, 8 for 25.6 V, and 16 for 51.2 V"


def settle_defaults(config: "Config", written: "dict[str, Any]") -> None:
    """A dead node must leave a bare pack disconnected, and a drop-in battery able to charge."""
    battery = config["battery"]
    if battery["bms"] is None:
        battery["bms"] = not config["taps"]["pins"]
    for name in ("charge_relay", "load_relay"):
        if not battery["bms"] and "contact" not in written.get(name, {}):
            config[name]["contact"] = "no"
    # With "auto", a missing probe would leave a bare pack to be charged in a frost.
    if not battery["bms"] and "sensor" not in written.get("temperature", {}):
        config["temperature"]["sensor"] = "ds18b20"


def conflicts(config: "Config") -> "Iterator[str]":
    battery, limits = config["battery"], config["protection"]
    cells = battery["cells"] or 0
    if cells > _MOST_CELLS:
        yield "battery.cells: " + _SIZES
    elif cells > _MOST_BARE_CELLS and (config["taps"]["pins"] or battery["bms"] is False):
        yield (
            f"battery.cells: the node can watch at most {_MOST_BARE_CELLS} bare cells. "
            "Fit a BMS, and leave out battery.bms and taps.pins"
        )
    elif battery["bms"] and config["taps"]["pins"]:
        yield (
            "battery.bms: with taps.pins the node guards each cell itself, as in a bare pack. "
            "Leave out one of the two"
        )
    if config["current"]["sensor"] == "none":
        yield (
            "current.sensor: LiFePO4 needs one, since its voltage is nearly the same from 30 to "
            "90 %. A shunt with an ina226 or ina228 is best"
        )
    yield from rest_conflicts(limits["rest_pct"], limits["load_on_pct"])


def warnings(config: "Config", profile: "Profile") -> "Iterator[str]":
    if config["protection"]["rest_pct"] is None and config["protection"]["policy"] == "standby":
        yield "protection.rest_pct: with null, the battery stays at 100 %, and ages sooner"
    if not config["battery"]["bms"]:
        return
    if profile.cells not in _USUAL_CELLS:
        yield f"battery.cells: {profile.cells} make {3.2 * profile.cells:.1f} V. {_SIZES}"
    relay = config["charge_relay"]
    stuck = (
        "The node dies when the BMS cuts a flat battery off, and then nothing lets the charger in"
    )
    if relay["pin"] is None:
        yield "charge_relay.pin: with no relay, only the BMS can stop a charge below 0 °C"
    elif relay["reset_pin"] is not None:
        yield (
            f"charge_relay.reset_pin: a latching relay may be left open, as in a frost. {stuck}. "
            "Fit a bypass switch across it"
        )
    elif relay["contact"] == "no":
        yield (
            f"charge_relay.contact: normally open contacts need a live node. {stuck}. "
            'Use "nc", or fit a bypass switch across them'
        )
    sensor = config["temperature"]["sensor"]
    frost = "the node cannot stop a charge below 0 °C, and many a BMS does not either"
    if sensor == "none":
        yield f"temperature.sensor: without one, {frost}"
    elif sensor == "auto":
        yield f'temperature.sensor: unless a probe is fitted, {frost}. Fit one, and use "ds18b20"'
    elif sensor == "lm35":
        yield f'temperature.sensor: an LM35 cannot read cold, so {frost}. Use "ds18b20"'
