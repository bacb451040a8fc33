"""The 16 x 2 and 20 x 4 character screens. What does not fit takes turns on the last row."""

import asyncio

from firmware.displays import wording
from firmware.displays.hd44780 import Hd44780

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from machine import I2C

    State = dict[str, Any]

# A relay's spark can put the controller half a byte out of step, and it gives no sign.
_TURNS_PER_SET_UP = 150


class Screen:
    def __init__(self, i2c: "I2C", settings: "dict[str, Any]") -> None:
        self._width, self._rows = (20, 4) if settings["type"] == "lcd2004" else (16, 2)
        self.lcd = Hd44780(i2c, settings["address"] or 0x27, self._width)
        self._shown = [""] * self._rows

    async def show(self, state: "State", turn: int) -> None:
        if self.lcd.lost_power() or turn % _TURNS_PER_SET_UP == 0:
            await self.lcd.set_up()
            self._shown = [""] * self._rows
        for row, text in enumerate(lines(state, turn, self._width, self._rows)):
            line = text + " " * (self._width - len(text))
            if line != self._shown[row]:
                self._update(row, line)
                # A whole row holds the bus for 8 ms, so other tasks get a turn between rows.
                await asyncio.sleep_ms(0)

    def _update(self, row: int, line: str) -> None:
        shown, start, end = self._shown[row], 0, len(line)
        while shown and shown[start] == line[start]:
            start += 1
        while shown and shown[end - 1] == line[end - 1]:
            end -= 1
        self.lcd.write(row, start, line[start:end])
        self._shown[row] = line


def lines(state: "State", turn: int, width: int, rows: int) -> list[str]:
    """Trouble has the last row on every other turn."""
    gap = " " * (width // 10)
    top = [f"{wording.soc(state):>4}{gap}{wording.volts(state):>5}{gap}{wording.amps(state):>5}"]
    troubles = ["!" + wording.words(name, width - 1) for name in state["alarms"].split(",") if name]
    details = _details(state, width)
    charge = wording.relay(state, "charge", "CHG  " if rows == 4 else "CHG ", width)
    load = wording.relay(state, "load", "LOAD ", width)
    if rows == 4:
        top += [charge, load]
    else:
        troubles += [line for line in (charge, load) if " OFF " in line]
        if "NO RELAY" in charge + load:
            details = [charge, load] + details
        else:
            details.insert(0, f"CHG {charge.split()[1]:<3} LOAD {load.split()[1]}")
    pages = troubles if troubles and (turn % 2 == 0 or not details) else details or [""]
    last = pages[(turn // 2 if troubles and details else turn) % len(pages)]
    return [line[:width] for line in top + [last]]


def _details(state: "State", width: int) -> list[str]:
    """As many to a row as fit."""
    link, celsius, health_pct = state["link"], state["temperature_c"], state["health_pct"]
    pages = _packed(
        [
            wording.time_to_go(state),
            "" if link == "off" else wording.words(link, width),
            "" if celsius is None else f"{round(celsius)}C",
            "" if health_pct is None else f"HEALTH {health_pct:.0f}%",
            "CAPACITY TEST" if state["test_state"] == "running" else "",
        ],
        width,
        "  ",
    )
    if "cell1_v" in state:
        cells_v = [state[f"cell{n}_v"] for n in range(1, 5) if f"cell{n}_v" in state]
        cells = ["-.--" if cell_v is None else f"{cell_v:.2f}" for cell_v in cells_v]
        if 5 * len(cells) > width + 1:
            cells = [f"{n}:{text}V" for n, text in enumerate(cells, 1)]
        pages += _packed(cells, width, " ")
    if state.get("balancing"):
        flows = state["balancing"]
        pages.append(("BALANCING " if len(flows) + 10 <= width else "BAL ") + flows)
    return pages


def _packed(items: list[str], width: int, gap: str) -> list[str]:
    pages: list[str] = []
    for item in items:
        if item and pages and len(pages[-1]) + len(gap) + len(item) <= width:
            pages[-1] += gap + item
        elif item:
            pages.append(item)
    return pages
