"""What the screen shows during set-up: the access point's name, its password and the address."""

import asyncio

from firmware.displays import wording
from leadline.access_point import ADDRESS

TRANSIENT = True

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from firmware.portal.hosting import Portal


async def invite(screen: "Any", portal: "Portal", turn: int) -> None:
    """One frame. The screen no longer knows what it shows."""
    # Loading a file takes a turn of its own.
    await asyncio.sleep_ms(0)
    kind = portal.config["display"]["type"]
    if kind == "ssd1306":
        title, name, address, note = _rows(portal, turn, 21)
        await asyncio.sleep_ms(0)
        from firmware.displays.oled_invitation import draw_invitation

        await draw_invitation(screen.panel, title, name, portal.password, address, note)
        return
    lines = _lcd_lines(portal, turn, 20 if kind == "lcd2004" else 16)
    await screen.lcd.set_up()
    for row, line in enumerate(lines):
        screen.lcd.write(row, 0, line)
        await asyncio.sleep_ms(0)


def _lcd_lines(portal: "Portal", turn: int, width: int) -> list[str]:
    """The password stands still, and what does not fit takes turns."""
    password = "Pwd " + portal.password
    if width == 16:
        pages = (
            _name_pages(portal.hub.name, width) + ["Open " + ADDRESS] + _notes(portal, turn, width)
        )
        lines = [pages[turn % len(pages)], password]
    else:
        title, name, address, note = _rows(portal, turn, width)
        lines = [note if note and turn % 2 else title, name, password, address]
    return [(line + " " * width)[:width] for line in lines]


def _rows(portal: "Portal", turn: int, width: int) -> tuple[str, str, str, str]:
    minutes = max(1, (portal.end_s - portal.hub.clock.uptime_s + 59) // 60)
    names, notes = _name_pages(portal.hub.name, width), _notes(portal, turn, width) or [""]
    title = f"Set-up, {minutes} min  {wording.soc(portal.hub.snapshot())}"
    return title, names[turn % len(names)], "Open " + ADDRESS, notes[turn // 2 % len(notes)]


def _name_pages(name: str, width: int) -> list[str]:
    if len("Wi-Fi " + name) <= width:
        return ["Wi-Fi " + name]
    return ["Join Wi-Fi"] + [name[start : start + width] for start in range(0, len(name), width)]


def _notes(portal: "Portal", turn: int, width: int) -> list[str]:
    """An alarm, and the node's address on its own network, for a phone that finds no NAME.local."""
    alarm, address = wording.alarm(portal.hub.snapshot(), turn // 4, width - 1), portal.home_address
    notes = ["!" + alarm] if alarm else []
    if address:
        notes.append("Home " + address if len(address) + 5 <= width else address)
    return notes
