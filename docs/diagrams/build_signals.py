"""A build's thin wires: the supply and the sensors on the left, and the coils on the right."""

from schemdraw import elements

from . import drivers
from .builds import Build
from .circuits import Config, converter, divider, supply, thermometer
from .sheet import BLUE, Point, Sheet

_LEFT, _RIGHT = 14.0, 19.0
_COIL_SPACING = 4.8
HEIGHT = 30.0


def draw(sheet: Sheet, build: Build, config: Config, top: float) -> None:
    note = "Ends with the same name are joined, and so are all grounds."
    sheet.heading((0, top), "Signal wiring", note)
    top -= 3
    inlet = "3V3" if build.bare else "5V (VIN)"
    left = {inlet: top - 0.8, "GND": top - 2}
    converter(
        sheet, (4, top - 2.2), "BATTERY", _LEFT, build.converter, "3V3" if build.bare else "5 V"
    )
    sheet.text((6, top - 3.3), build.capacitors, size=11)
    supply(sheet, (_LEFT, top - 2), "GND", -1)
    for n, name in enumerate(("SDA", "SCL")):
        y = left[f"GPIO {config['i2c'][name.lower() + '_pin']}"] = top - 3.6 - n
        _named(sheet, (_LEFT, y), name, -1)
    _shunt_chip(sheet, config, top - 6.6)
    if config["display"]["type"] == "ssd1306":
        _i2c_chip(sheet, "SSD1306 OLED", top - 13, {})
    if config["midpoint"]["pin"] is not None:
        _midpoint(sheet, config, top - 18.6)
    if build.bare:
        left |= _for_flashing(sheet, top - 13.6)
    right = _outputs(sheet, build, config, top)
    title = "ESP32-WROOM-32E" if build.bare else "ESP32 board"
    sheet.module((_LEFT, min(right.values()) - 1.4), (_RIGHT, top), title, left, right)


def _named(sheet: Sheet, at: Point, name: str, side: int) -> None:
    end = at[0] + 0.7 * side, at[1]
    sheet.wire(at, end)
    sheet.net(end, name, side, BLUE)


def _i2c_chip(sheet: Sheet, title: str, y: float, inputs: dict[str, float]) -> None:
    pins = {"VCC": y, "SDA": y - 1, "SCL": y - 2, "GND": y - 3}
    sheet.module((7.4, y - 3.4), (10.6, y + 0.5), title, inputs, pins)
    supply(sheet, (10.6, y), "3V3", 1)
    supply(sheet, (10.6, y - 3), "GND", 1)
    for name in ("SDA", "SCL"):
        _named(sheet, (10.6, pins[name]), name, 1)


def _shunt_chip(sheet: Sheet, config: Config, y: float) -> None:
    inputs = {"VBUS": y, "IN+": y - 1.2, "IN−": y - 3}
    _i2c_chip(sheet, config["current"]["sensor"].upper(), y, inputs)
    supply(sheet, (7.4, y), "BATTERY", -1)
    for name in ("+", "−"):
        height = inputs["IN" + name]
        sheet.part(elements.Resistor(), (2.2, height), (5, height), "10 Ω")
        sheet.wire((5, height), (7.4, height))
        sheet.dot((5.2, height))
        sheet.net((2.2, height), "SHUNT" + name, -1, BLUE)
    sheet.part(elements.Capacitor(), (5.2, inputs["IN+"]), (5.2, inputs["IN−"]), "100 nF")


def _midpoint(sheet: Sheet, config: Config, y: float) -> None:
    midpoint = config["midpoint"]
    _i2c_chip(sheet, "ADS1115", y, {"A" + midpoint["pin"][3]: y, "ADDR": y - 3})
    supply(sheet, (7.4, y - 3), "GND", -1)
    divider(sheet, (1, y), 7.4, midpoint["top_ohm"], midpoint["bottom_ohm"])
    sheet.wire((1, y), (1, y + 1.6))
    sheet.net((1, y + 1.6), "MIDPOINT", 1)
    sheet.text((3.6, y - 3.2), "Both resistors 0.1 %", size=11)


def _for_flashing(sheet: Sheet, y: float) -> dict[str, float]:
    """What a development board would have brought along."""
    pins = {"EN": y, "GPIO 0": y - 3.6, "TXD0": y - 6.2, "RXD0": y - 7.2}
    sheet.wire((_LEFT, y), (6.4, y))
    sheet.part(elements.Resistor(), (6.4, y), (3.6, y), "10 k")
    sheet.net((3.6, y), "3V3", -1)
    for x, element, name in ((7, elements.Capacitor(), "1 µF"), (11, elements.Button(), "Reset")):
        sheet.dot((x, y))
        sheet.part(element, (x, y), (x, y - 1.9), name, -1)
        sheet.ground((x, y - 1.9))
    sheet.part(elements.Button(), (_LEFT, y - 3.6), (10.6, y - 3.6), "Boot")
    sheet.ground((10.6, y - 3.6))
    for pin, name in (("TXD0", "RX"), ("RXD0", "TX")):
        _named(sheet, (_LEFT, pins[pin]), f"{name} of a 3.3 V USB serial adapter, to flash", -1)
    return pins


def _outputs(sheet: Sheet, build: Build, config: Config, top: float) -> dict[str, float]:
    pins, y = {}, top - 3.4
    if not build.bare:
        pins["3V3"] = top - 0.8
        supply(sheet, (_RIGHT, top - 0.8), "3V3", 1)
    for name in ("charge", "load"):
        relay = config[name + "_relay"]
        if relay["kind"] == "contactor":
            pins[f"GPIO {relay['pin']}"] = y = y + 0.6
            drivers.contactor(sheet, (_RIGHT, y), build.contactor)
            y -= 2 * _COIL_SPACING + 2.6
            continue
        for key, coil in (("pin", "set"), ("reset_pin", "reset")):
            pins[f"GPIO {relay[key]}"] = y
            title = f"{name.title()} relay, {coil}"
            drivers.coil(sheet, (_RIGHT, y), title, build.coil_supply, "AO3400A", "1N4148")
            sheet.text((_RIGHT + 6.8, y - 0.45), build.latching_relay, size=11)
            y -= _COIL_SPACING
    pins[f"GPIO {config['temperature']['ds18b20_pin']}"] = y
    thermometer(sheet, (_RIGHT, y), "DS18B20")
    return pins
