"""Uptime, which is always known, and the date, which may not be."""

import time

import machine

# What turns this port's seconds into Unix time: the ESP32 counts from 2000.
EPOCH_S = 946_684_800 if time.gmtime(0)[0] == 2000 else 0
_EARLIEST_S = 1_735_689_600  # 2025: a clock that shows less has never been set


class Clock:
    def __init__(self) -> None:
        # Counts the node's starts. With `uptime_s` it names a moment even with no date.
        self.boot = 0
        self.uptime_s = 0
        self._spare_ms = 0

    def count_start(self, last_boot: int) -> None:
        self.boot = last_boot + 1

    def advance(self, elapsed_ms: int) -> None:
        total_ms = self._spare_ms + elapsed_ms
        self.uptime_s += total_ms // 1000
        self._spare_ms = total_ms % 1000

    def now_s(self) -> int | None:
        """Unix time, or None while the clock is unset."""
        unix_s = int(time.time()) + EPOCH_S
        return unix_s if unix_s >= _EARLIEST_S else None

    def set(self, unix_s: int) -> None:
        year, month, day, hour, minute, second, weekday = time.gmtime(unix_s - EPOCH_S)[:7]
        machine.RTC().datetime((year, month, day, weekday, hour, minute, second, 0))
