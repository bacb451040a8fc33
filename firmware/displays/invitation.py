"""What the screen shows during set-up: the access point's name, its password and the address."""

import asyncio

from firmware.displays import wording
from leadline.access_point import ADDRESS, SETUP

TRANSIENT = True

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from firmware.hub import Hub
    from leadline.config import Config

_REFRESH_MS = 2000


async def invite(screen: "Any", config: "Config", hub: "Hub", beat: "Callable[[], None]") -> None:
    """Until set-up ends. The screen must then be set up afresh."""
    kind = config["display"]["type"]
    turn = 0
    while hub.portal and hub.access_point == SETUP:
        if kind == "ssd1306":
            from firmware.displays.oled_invitation import draw_invitation

            password = hub.portal.password
            rows = _rows(hub, turn, 21)
            await draw_invitation(screen.panel, rows[0], rows[1], password, rows[2], rows[3])
        else:
            for row, line in enumerate(lcd_lines(hub, turn, 20 if kind == "lcd2004" else 16)):
                screen.lcd.write(row, 0, line)
                await asyncio.sleep_ms(0)
        beat()
        turn += 1
        await asyncio.sleep_ms(_REFRESH_MS)


def lcd_lines(hub: "Hub", turn: int, width: int) -> list[str]:
    """The password stands still, and what does not fit takes turns."""
    password = "Pwd " + hub.portal.password
    if width == 16:
        pages = _name_pages(hub.name, width) + ["Open " + ADDRESS] + _notes(hub, turn, width)
        lines = [pages[turn % len(pages)], password]
    else:
        title, name, address, note = _rows(hub, turn, width)
        lines = [note if note and turn % 2 else title, name, password, address]
    return [(line + " " * width)[:width] for line in lines]


def _rows(hub: "Hub", turn: int, width: int) -> tuple[str, str, str, str]:
    minutes = -(-(hub.portal.left_s() or 1) // 60)
    names, notes = _name_pages(hub.name, width), _notes(hub, turn, width) or [""]
    title = f"Set-up, {minutes} min  {wording.soc(hub.snapshot())}"
    return title, names[turn % len(names)], "Open " + ADDRESS, notes[turn // 2 % len(notes)]


def _name_pages(name: str, width: int) -> list[str]:
    if len("Wi-Fi " + name) <= width:
        return ["Wi-Fi " + name]
    return ["Join Wi-Fi"] + [name[start : start + width] for start in range(0, len(name), width)]


def _notes(hub: "Hub", turn: int, width: int) -> list[str]:
    """An alarm, and the node's address on its own network, for a phone that finds no NAME.local."""
    alarm, address = wording.alarm(hub.snapshot(), turn // 4, width - 1), hub.portal.home_address()
    notes = ["!" + alarm] if alarm else []
    if address:
        notes.append("LAN " + address if len(address) + 4 <= width else address)
    return notes
