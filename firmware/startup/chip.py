"""Which kind of ESP32 this is."""

import sys

import esp32
import machine

TRANSIENT = True

# The chip's own memory has no region so large.
_LEAST_PSRAM_BYTES = 1_000_000


def this_board() -> str:
    """As `node.board` names it. Each chip is known by the GPIOs that it has."""
    for gpio, board in ((46, "esp32-s3"), (39, "esp32")):
        try:
            machine.Pin(gpio)
        except ValueError:
            continue
        return board
    return "esp32-c3"


def has_psram() -> bool:
    regions = esp32.idf_heap_info(esp32.HEAP_DATA)
    return any(region[0] > _LEAST_PSRAM_BYTES for region in regions)


def bytecode_version() -> int:
    """Of the .mpy files that it reads."""
    return int(sys.implementation._mpy & 0xFF)
