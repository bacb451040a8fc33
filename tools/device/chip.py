"""Which of the ESP32 family a board is, and which one."""

from .board import Board

_HAS_GPIO = """
def _has_gpio(gpio):
    from machine import Pin
    try:
        return Pin(gpio) is not None
    except ValueError:
        return False
"""


def chip_of(board: Board) -> str:
    """As `node.board` names it. Like the firmware, this goes by the GPIOs that it has."""
    board.run(_HAS_GPIO)
    has_46, has_39 = board.value("[_has_gpio(46), _has_gpio(39)]")
    return "esp32-s3" if has_46 else "esp32" if has_39 else "esp32-c3"


def chip_id_of(board: Board) -> bytes:
    return bytes(board.value("list(__import__('machine').unique_id())"))
