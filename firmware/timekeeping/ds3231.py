"""The side task that keeps the board's clock and a DS3231 together, both in UTC.

The chip is the better timekeeper, so the clock follows it. But a clock that has jumped was set
by the network or by the user, and then the chip follows the clock.
"""

import asyncio
import time

from firmware.bus import open_i2c
from firmware.timekeeping.clock import EPOCH_S

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from machine import I2C

    from firmware.hub import Hub
    from leadline.config import Config

_ADDRESS = 0x68
_CONTROL, _STATUS = 0x0E, 0x0F
_HAS_STOPPED = 0x80
# As at power-on, which keeps the oscillator running on the coin cell.
_RUN_ON_CELL = 0x1C
_POLL_MS = 30_000
# Both count whole seconds, so less than this is no difference.
_JUMP_S = 3
# More than a jump, so that the network's answer to being overruled is seen as one.
_DRIFT_S = 6


class OscillatorStopped(Exception):
    """The chip is new or its cell is flat, and the board has no time to give it."""


async def run(config: "Config", hub: "Hub", beat: "Callable[[], None]") -> None:
    i2c, clock = open_i2c(config), hub.clock
    started_s = 0
    while True:
        now_s, kept_s = clock.now_s(), _read(i2c)
        if now_s is None:
            if kept_s is not None:
                clock.set(kept_s)
        elif kept_s is None or abs(now_s - clock.uptime_s - started_s) >= _JUMP_S:
            if kept_s is None or abs(now_s - kept_s) > 1:
                _write(i2c, now_s)
        elif abs(now_s - kept_s) >= _DRIFT_S:
            clock.set(kept_s)
        now_s = clock.now_s()
        if now_s is None:
            raise OscillatorStopped
        started_s = now_s - clock.uptime_s
        beat()
        await asyncio.sleep_ms(_POLL_MS)


def _read(i2c: "I2C") -> int | None:
    """Unix time, or None if the chip does not know it."""
    registers = i2c.readfrom_mem(_ADDRESS, 0, _STATUS + 1)
    second, minute, hour, _, day, month, year = [_from_bcd(byte) for byte in registers[:7]]
    if registers[2] & 0x40:
        # Another program left it counting twelve hours.
        hour = _from_bcd(registers[2] & 0x1F) % 12 + (12 if registers[2] & 0x20 else 0)
    valid = second < 60 and minute < 60 and hour < 24 and 0 < day <= 31 and 0 < month <= 12
    if registers[_STATUS] & _HAS_STOPPED or not valid or not 25 <= year < 100:
        return None
    date: Any = (2000 + year, month, day, hour, minute, second, 0, 0)
    return time.mktime(date) + EPOCH_S


def _write(i2c: "I2C", unix_s: int) -> None:
    year, month, day, hour, minute, second, weekday = time.gmtime(unix_s - EPOCH_S)[:7]
    fields = (second, minute, hour, weekday + 1, day, month, year % 100)
    i2c.writeto_mem(_ADDRESS, 0, bytes([value // 10 << 4 | value % 10 for value in fields]))
    # The mark of a stopped oscillator goes last, once the time is right.
    i2c.writeto_mem(_ADDRESS, _CONTROL, bytes((_RUN_ON_CELL, 0)))


def _from_bcd(byte: int) -> int:
    return (byte >> 4) * 10 + (byte & 0x0F)
