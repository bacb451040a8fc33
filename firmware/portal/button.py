"""The BOOT button of a development board, which pulls its pin low."""

from machine import Pin

from firmware.startup.chip import this_board
from leadline.access_point import BOOT_GPIO, C3_BOOT_GPIO

TRANSIENT = True


def boot_button() -> Pin:
    return Pin(C3_BOOT_GPIO if this_board() == "esp32-c3" else BOOT_GPIO, Pin.IN, Pin.PULL_UP)
