"""The side task that draws the snapshot on the configured screen."""

import asyncio

from firmware.bus import open_i2c
from firmware.supervision import memory
from leadline.access_point import SETUP

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from firmware.displays import lcd, oled
    from firmware.hub import Hub
    from leadline.config import Config

_REFRESH_MS = 2000
# A screen that lost power for a moment gives no sign of it, so it is set up again this often.
_TURNS_PER_SET_UP = 1800
# Drawing takes this much of the heap. It gives way to the link's jobs, but not for ever.
_DRAWING_BYTES = 12_500
_MOST_SKIPPED_TURNS = 14


def _oled() -> "type[oled.Screen]":
    from firmware.displays.oled import Screen

    return Screen


def _lcd() -> "type[lcd.Screen]":
    from firmware.displays.lcd import Screen

    return Screen


def _invite(screen: "Any", hub: "Hub", turn: int) -> "Any":
    from firmware.displays.invitation import invite

    return invite(screen, hub.portal, turn)


async def run(config: "Config", hub: "Hub", beat: "Callable[[], None]") -> None:
    settings = config["display"]
    drivers: dict[str, Callable[[], type[oled.Screen | lcd.Screen]]]
    drivers = {"ssd1306": _oled, "lcd1602": _lcd, "lcd2004": _lcd}
    driver = drivers[settings["type"]]()
    skipped, invited = 0, False
    while True:
        await asyncio.sleep_ms(0)
        screen = driver(open_i2c(config), settings)
        for turn in range(_TURNS_PER_SET_UP):
            inviting = hub.portal and hub.access_point == SETUP
            if invited and not inviting:
                invited = False
                break  # a new screen draws everything again
            skipped += 1
            if skipped > _MOST_SKIPPED_TURNS or not memory.is_crowded(_DRAWING_BYTES):
                skipped = 0
                invited = inviting
                await (_invite(screen, hub, turn) if invited else screen.show(hub.snapshot(), turn))
            beat()
            await asyncio.sleep_ms(_REFRESH_MS)
