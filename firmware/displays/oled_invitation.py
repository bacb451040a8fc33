"""Draws set-up's invitation on the SSD1306. It needs small letters, which no other screen does."""

import asyncio

from firmware.displays import font

TRANSIENT = True

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_WIDTH = 128
_CHARACTERS = "abcdefghijklmnopqrstuvwxyz_!"
_COLUMNS = (
    b"\x20\x54\x54\x54\x78\x7f\x44\x44\x44\x38\x38\x44\x44\x44\x44\x38\x44\x44\x44\x7f"  # a b c d
    b"\x38\x54\x54\x54\x58\x04\x7e\x05\x05\x01\x18\xa4\xa4\xa4\x7c\x7f\x04\x04\x04\x78"  # e f g h
    b"\x00\x44\x7d\x40\x00\x40\x80\x84\x7d\x00\x7f\x10\x10\x28\x44\x00\x01\x3f\x40\x40"  # i j k l
    b"\x7c\x04\x7c\x04\x78\x7c\x04\x04\x04\x78\x38\x44\x44\x44\x38\xfc\x24\x24\x24\x18"  # m n o p
    b"\x18\x24\x24\x24\xfc\x7c\x08\x04\x04\x04\x48\x54\x54\x54\x24\x04\x3f\x44\x44\x40"  # q r s t
    b"\x3c\x40\x40\x40\x7c\x0c\x30\x40\x30\x0c\x3c\x40\x38\x40\x3c\x44\x28\x10\x28\x44"  # u v w x
    b"\x1c\xa0\xa0\xa0\x7c\x44\x64\x54\x4c\x44\x40\x40\x40\x40\x40\x00\x00\x5f\x00\x00"  # y z _ !
)
# How often each of a letter's six columns is drawn, so that twelve large letters fill a row.
_WIDER = (2, 1, 2, 1, 2, 2)


async def draw_invitation(
    panel: "Any", title: str, name: str, password: str, address: str, note: str
) -> None:
    """Other tasks get a turn between rows."""
    for row, text in ((0, title), (1, name), (2, "Password"), (5, ""), (6, address), (7, note)):
        await asyncio.sleep_ms(0)
        _put(panel, row, _columns(text))
    for row, shift in ((3, 0), (4, 4)):
        await asyncio.sleep_ms(0)
        strip = bytearray()
        for n, bits in enumerate(_columns(password)):
            bits >>= shift
            doubled = 3 * (bits & 1 | (bits & 2) << 1 | (bits & 4) << 2 | (bits & 8) << 3)
            strip.extend(bytes([doubled] * _WIDER[n % 6]))
        _put(panel, row, bytes(strip))
    await asyncio.sleep_ms(0)
    panel.show()


def _put(panel: "Any", row: int, columns: bytes) -> None:
    panel.buffer[row * _WIDTH : (row + 1) * _WIDTH] = (columns + bytes(_WIDTH))[:_WIDTH]


def _columns(text: str) -> bytes:
    pieces = []
    for character in text:
        start = 5 * _CHARACTERS.find(character)
        pieces.append(font.columns(character) if start < 0 else _COLUMNS[start : start + 5] + b"\0")
    return b"".join(pieces)
