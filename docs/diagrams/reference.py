"""The reference node: 12 V lead-acid, a solar panel, two ACS712s and two relays."""

from schemdraw import elements

from .circuits import Config, contact, divider, esp32, supply
from .sheet import HEAVY, RED, Point, Sheet

_PLUS, _MINUS = 30.0, 23.0
_BATTERY_X = 19.5


def draw(config: Config) -> Sheet:
    sheet = Sheet((-1, -2.5), (33, 35))
    sheet.heading((0, 34), "Power wiring", "Thick lines carry the full current: 2.5 mm² or more.")
    _charging_side(sheet, config)
    _battery(sheet)
    _load_side(sheet, config)
    note = "Ends with the same name are joined, and so are all grounds. Dividers are 1 % resistors."
    sheet.heading((0, 20.4), "Signal wiring", note)
    _signals(sheet, config)
    return sheet


def _plus(sheet: Sheet, from_x: float, to_x: float) -> None:
    sheet.wire((from_x, _PLUS), (to_x, _PLUS), color=RED, width=HEAVY)


def _sensor(sheet: Sheet, x: float, title: str) -> None:
    sheet.module((x, _PLUS - 0.6), (x + 2.8, _PLUS + 0.6), title, {"IP+": _PLUS}, {"IP−": _PLUS})


def _charging_side(sheet: Sheet, config: Config) -> None:
    low = _PLUS - 3
    sheet.module((0, low - 0.6), (2, _PLUS + 0.6), "Solar panel", {}, {"+": _PLUS, "−": low})
    _plus(sheet, 2, 2.8)
    contact(sheet, (2.8, _PLUS), "Charge relay", config["charge_relay"]["contact"])
    _plus(sheet, 5.8, 6.2)
    sheet.wire((2, low), (6.2, low), width=HEAVY)
    pins = {"PV+": _PLUS, "PV−": low}, {"BAT+": _PLUS, "BAT−": low}
    sheet.module((6.2, low - 0.6), (10.2, _PLUS + 0.6), "Charge controller", *pins)
    _plus(sheet, 10.2, 12)
    _sensor(sheet, 12, "Charge ACS712")
    _plus(sheet, 14.8, _BATTERY_X)
    sheet.wire((10.2, low), (11.5, low), (11.5, _MINUS), (_BATTERY_X, _MINUS), width=HEAVY)


def _battery(sheet: Sheet) -> None:
    x, post = _BATTERY_X, _PLUS - 3.4
    sheet.dot((x, _PLUS), RED, 0.18)
    sheet.part(elements.Fuse(lw=3).color(RED), (x, _PLUS), (x, post), "20 A fuse")
    sheet.dot((x, post), RED, 0.18)
    sheet.part(elements.Battery(lw=3), (x, post), (x, _MINUS), "  12 V battery")
    sheet.text((x - 0.5, post - 0.9), "+", size=15)
    sheet.dot((x, _MINUS), radius=0.18)
    sheet.part(elements.Fuse().color(RED), (x, post), (x - 3.6, post), "1 A fuse")
    sheet.net((x - 3.6, post), "BATTERY", -1)
    sheet.wire((x, _MINUS), (x, _MINUS - 0.4))
    sheet.ground((x, _MINUS - 0.4))
    sheet.text((x + 0.6, _MINUS - 0.9), "The node's ground: one wire, to this terminal", "left")


def _load_side(sheet: Sheet, config: Config) -> None:
    low = _PLUS - 3
    fuse = elements.Fuse(lw=3).color(RED)
    sheet.part(fuse, (_BATTERY_X, _PLUS), (23, _PLUS), "Load fuse")
    _sensor(sheet, 23, "Load ACS712")
    _plus(sheet, 25.8, 26.5)
    contact(sheet, (26.5, _PLUS), "Load relay", config["load_relay"]["contact"])
    _plus(sheet, 29.5, 30)
    sheet.module((30, low - 0.6), (32, _PLUS + 0.6), "Load", {"+": _PLUS, "−": low}, {})
    sheet.wire((_BATTERY_X, _MINUS), (28.8, _MINUS), (28.8, low), (30, low), width=HEAVY)


def _signals(sheet: Sheet, config: Config) -> None:
    current, voltage, rail = config["current"], config["voltage"], config["rail"]
    heights = {
        current["charge_pin"]: 12.6,
        current["load_pin"]: 8.8,
        voltage["pin"]: 5,
        rail["pin"]: 1.2,
    }
    esp32(sheet, config, 17.4, {f"GPIO {gpio}": y for gpio, y in heights.items()}, "BATTERY")
    for name in ("charge", "load"):
        y = heights[current[name + "_pin"]]
        _sensor_pins(sheet, (7.2, y), name.title() + " ACS712")
        divider(sheet, (7.2, y), 14, current["top_ohm"], current["bottom_ohm"])
    for source, settings in (("BATTERY", voltage), ("5 V, at the ACS712s", rail)):
        start = 7.2, heights[settings["pin"]]
        divider(sheet, start, 14, settings["top_ohm"] or 68_000, settings["bottom_ohm"])
        sheet.net(start, source, -1)


def _sensor_pins(sheet: Sheet, output: Point, title: str) -> None:
    x, y = output
    sheet.module((x - 3.2, y - 1.4), (x, y + 0.5), title, {"VCC": y, "GND": y - 1}, {"OUT": y})
    supply(sheet, (x - 3.2, y), "5 V", -1)
    supply(sheet, (x - 3.2, y - 1), "GND", -1)
