"""The BOOT button of a development board, which pulls its pin low."""

from machine import Pin

from leadline.access_point import BOOT_GPIO, C3_BOOT_GPIO

TRANSIENT = True

_NOT_ON_A_C3 = 39


def boot_button() -> Pin:
    try:
        Pin(_NOT_ON_A_C3)
        gpio = BOOT_GPIO
    except ValueError:
        gpio = C3_BOOT_GPIO
    return Pin(gpio, Pin.IN, Pin.PULL_UP)
