"""A DS18B20 thermometer, alone on its 1-Wire bus.

It is addressed by Skip ROM: a new probe then works at once, and there is no ROM search, which
blocks for seconds on a shorted line.
"""

import time

from machine import Pin
from onewire import OneWire

from firmware.sensors import SensorFault

# It is loaded to look for a probe, and stays only if one is in use.
TRANSIENT = True

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from firmware.sensors.build import Builder
    from leadline.config import Config

_CONVERT, _READ_SCRATCHPAD = b"\xcc\x44", b"\xcc\xbe"
_CONVERSION_MS = 750
# With the conversion, a reading each five seconds: seldom enough not to warm the chip.
_REST_MS = 3500
_POWER_ON_C = 85
_TRIES = 3


class Thermometer:
    def __init__(self, config: "Config") -> None:
        self._bus: Any = OneWire(Pin(config["temperature"]["ds18b20_pin"]))
        self._celsius: float | None = None
        self._converting = False
        self._due_ms: Any = time.ticks_ms()
        self._failures = 0
        self._fault = ""

    def measure(self) -> float | None:
        """The latest reading, which also stands in for one or two that fail."""
        now_ms = time.ticks_ms()
        if time.ticks_diff(now_ms, self._due_ms) >= 0:
            self._due_ms = time.ticks_add(now_ms, self._proceed())
        if self._failures == _TRIES:
            raise SensorFault(self._fault)
        return self._celsius

    def _proceed(self) -> int:
        """Start a conversion or collect it. Gives the wait before the next call."""
        self._converting = not self._converting
        try:
            if self._converting:
                self._send(_CONVERT)
                return _CONVERSION_MS
            celsius = self.read()
            # What it holds after losing power is believed only of a battery already that hot.
            if celsius == _POWER_ON_C and (self._celsius or 0) < _POWER_ON_C - 5:
                raise SensorFault("stuck")
        except SensorFault as fault:
            self._converting, self._fault = False, fault.args[0]
            self._failures = min(self._failures + 1, _TRIES)
            return 0
        self._celsius, self._failures = celsius, 0
        return _REST_MS

    def read(self) -> float:
        """The temperature in the scratchpad, whether or not it has been converted."""
        pad = bytearray(9)
        self._send(_READ_SCRATCHPAD)
        self._bus.readinto(pad)
        # Nine zeros have a good CRC.
        if not any(pad):
            raise SensorFault("shorted")
        # The fixed bits of its configuration tell it from a DS18S20, whose scale differs.
        if self._bus.crc8(pad) or pad[4] & 0x9F != 0x1F:
            raise SensorFault("missing")
        return (((pad[1] << 8 | pad[0]) ^ 0x8000) - 0x8000) / 16

    def _send(self, command: bytes) -> None:
        if not self._bus.reset():
            raise SensorFault("missing")
        self._bus.write(command)


def answers(config: "Config") -> bool:
    thermometer = Thermometer(config)
    for _ in range(_TRIES):
        try:
            thermometer.read()
            return True
        except SensorFault:
            pass
    return False


def create(builder: "Builder") -> None:
    builder.add("temperature", "temperature_c", Thermometer(builder.config).measure)
