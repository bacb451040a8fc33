"""The 3S lithium node: cell taps on an ADS1115, and a buck-boost stage between neighbours."""

from schemdraw import elements

from .circuits import Config, contact, divider, esp32, pull_down, supply
from .sheet import BLUE, HEAVY, RED, Point, Sheet

_PACK_X, _PACK_Y, _CELL = 9.0, 38.0, 2.6
_SWITCH = 5.0


def draw(config: Config) -> Sheet:
    sheet = Sheet((-1, -15.2), (33, 50.5))
    note = "Ends with the same name are joined, and so are all grounds. Never join P− to ground."
    sheet.heading((0, 49.5), "Pack and power wiring", note)
    _pack(sheet)
    _power(sheet, config)
    note = (
        "Each gate driver runs on 3V3 at its input, and on its own isolated 12 V at its output. "
        "Each MOSFET also needs 100 k from gate to source."
    )
    sheet.heading((0, 34), "Balancer", note)
    for stage in (0, 1):
        _stage(sheet, config, stage, (11.0 + 16.5 * stage, 21.5))
    sheet.heading((0, 19.4), "Signal wiring", "")
    gpios = config["balancer"]["pins"]
    heights = {f"GPIO {gpio}": 12.6 - 1.2 * n for n, gpio in enumerate(gpios)}
    esp32(sheet, config, 17.4, heights, "PACK")
    for n, y in enumerate(heights.values(), 1):
        sheet.wire((14, y), (13.3, y))
        sheet.net((13.3, y), f"SW{n}", -1, BLUE)
    _taps(sheet, config)
    return sheet


def _pack(sheet: Sheet) -> None:
    x = _PACK_X
    for n in range(4):
        y = _PACK_Y + n * _CELL
        sheet.dot((x, y), radius=0.16)
        sheet.part(elements.Fuse(), (x, y), (x - 5.5, y), "5 A fuse")
        sheet.net((x - 5.5, y), f"B{n}", -1, BLUE)
        if n:
            sheet.part(elements.BatteryCell(lw=3), (x, y), (x, y - _CELL), f" Cell {n}")
            sheet.text((x - 0.5, y - 0.7), "+", size=15)
    sheet.wire((x, _PACK_Y), (x, _PACK_Y - 0.8))
    sheet.ground((x, _PACK_Y - 0.8))
    sheet.text((x + 0.6, _PACK_Y - 1.4), "The node's ground: its own wire, to cell 1", "left")


def _power(sheet: Sheet, config: Config) -> None:
    x, minus, plus = _PACK_X, _PACK_Y, _PACK_Y + 3 * _CELL
    sheet.part(elements.Fuse(lw=3).color(RED), (x, plus), (14, plus), "Main fuse")
    sheet.dot((14, plus), RED, 0.18)
    sheet.part(elements.Fuse().color(RED), (14, plus), (14, plus - 2.8), "1 A fuse")
    sheet.net((14, plus - 2.8), "PACK", 1)
    sheet.wire((x, minus), (14, minus), width=HEAVY)
    left, right = {"B−": minus, "B1, B2, B3: to the cells": minus + 1.2}, {"P−": minus}
    sheet.module((14, minus - 0.6), (19, minus + 1.8), "Protection board", left, right)
    sheet.wire((14, plus), (21, plus), color=RED, width=HEAVY)
    sheet.dot((21, plus), RED, 0.18)
    sheet.wire((21, plus), (21, plus - 4.4), color=RED, width=HEAVY)
    for name, title, y in (("charge", "3S charger", plus), ("load", "Load", plus - 4.4)):
        sheet.wire((21, y), (22.5, y), color=RED, width=HEAVY)
        contact(sheet, (22.5, y), name.title() + " relay", config[name + "_relay"]["contact"])
        sheet.wire((25.5, y), (27, y), color=RED, width=HEAVY)
        sheet.module((27, y - 0.8), (30, y + 0.8), title, {"+": y}, {"−": y})
        sheet.wire((30, y), (31.5, y), width=HEAVY)
    sheet.dot((31.5, plus - 4.4), radius=0.18)
    sheet.wire((31.5, plus), (31.5, minus), (19, minus), width=HEAVY)


def _stage(sheet: Sheet, config: Config, stage: int, foot: Point) -> None:
    """Two switches across two cells, and an inductor from their middle to the cells' middle."""
    x, y = foot
    for n in (0, 1):
        source, target = (stage + 1, stage + 2) if n == 0 else (stage + 2, stage + 1)
        _switch(sheet, (x, y + n * _SWITCH), 2 * stage + n + 1, f"cell {source} to {target}")
    sheet.dot((x, y + _SWITCH))
    inductor = f"{config['balancer']['inductor_mh']:g} mH, {config['balancer']['peak_a']:g} A"
    sheet.part(elements.Inductor2(), (x, y + _SWITCH), (x + 3.6, y + _SWITCH), inductor)
    for n in (0, 2):
        sheet.wire((x, y + n * _SWITCH), (x + 3.6, y + n * _SWITCH))
    for n in range(3):
        sheet.net((x + 3.6, y + n * _SWITCH), f"B{stage + n}", 1, BLUE)


def _switch(sheet: Sheet, foot: Point, number: int, moves: str) -> None:
    x, y = foot
    fet = sheet.add(elements.NFet().theta(0).reverse().anchor("source").at((x, y + 2.2)))
    gate, drain = (fet.gate.x, fet.gate.y), (fet.drain.x, fet.drain.y)
    low, high = (x, y + 1.7), (x, y + 4.2)
    sheet.wire(foot, (x, y + 2.2))
    sheet.wire(drain, (x, y + _SWITCH))
    sheet.wire(low, (x + 1.2, low[1]))
    sheet.wire(high, (x + 1.2, high[1]))
    sheet.part(elements.Schottky(), (x + 1.2, low[1]), (x + 1.2, high[1]), "Schottky")
    sheet.dot(low)
    sheet.dot(high)
    sheet.text((x - 0.3, y + 4.1), "N-MOSFET", "right")
    edge = x - 3.8
    pins = {"IN": gate[1], "GND": low[1]}, {"OUT": gate[1], "VEE": low[1]}
    sheet.module((edge - 3, low[1] - 0.4), (edge, gate[1] + 0.4), f"Driver: {moves}", *pins)
    sheet.part(elements.Resistor(), (edge, gate[1]), gate, "47 Ω", -1)
    sheet.wire((edge, low[1]), low)
    supply(sheet, (edge - 3, low[1]), "GND", -1)
    sheet.wire((edge - 3, gate[1]), (edge - 5.8, gate[1]))
    pull_down(sheet, (edge - 4.8, gate[1]), -1)
    sheet.net((edge - 5.8, gate[1]), f"SW{number}", -1, BLUE)


def _taps(sheet: Sheet, config: Config) -> None:
    taps, bus = config["taps"], config["i2c"]
    sheet.heading((0, -2.4), "Cell taps", "These six resistors are 0.1 %.")
    heights = {"A" + pin[3]: -4.6 - 3.6 * n for n, pin in enumerate(taps["pins"])}
    right = {"VDD": -4.6, "SDA": -6.4, "SCL": -7.6, "ADDR": -9.6, "GND": -11.8}
    sheet.module((14, -12.6), (19, -3.8), "ADS1115", heights, right)
    for n, (y, top_ohm) in enumerate(zip(heights.values(), taps["top_ohm"], strict=True), 1):
        divider(sheet, (7.2, y), 14, top_ohm, taps["bottom_ohm"])
        sheet.net((7.2, y), f"B{n}", -1, BLUE)
    for name, net in (("VDD", "3V3"), ("ADDR", "GND"), ("GND", "GND")):
        supply(sheet, (19, right[name]), net, 1)
    for name in ("SDA", "SCL"):
        sheet.wire((19, right[name]), (19.7, right[name]))
        gpio = bus[name.lower() + "_pin"]
        sheet.net((19.7, right[name]), f"GPIO {gpio}, with the OLED's {name}", 1, BLUE)
