"""The `machine` module."""

from . import esp32
from .adc import Adc
from .calendar import to_date, to_seconds
from .i2c import I2c

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


class Pin:
    IN, OUT, OPEN_DRAIN = 1, 3, 7
    PULL_DOWN, PULL_UP = 1, 2
    chip: esp32.Esp32

    def __init__(
        self,
        gpio: int,
        mode: int = -1,
        pull: int = -1,
        value: int | None = None,
        hold: bool | None = None,
    ) -> None:
        if gpio not in self.chip.pins.gpios:
            raise ValueError("invalid pin")
        self.gpio = gpio
        self._level = int(self.chip.outputs.get(gpio, 0))
        self._driving = gpio in self.chip.outputs
        self.init(mode, pull, value)
        if hold is not None:
            (self.chip.held.add if hold else self.chip.held.discard)(gpio)

    def init(self, mode: int = -1, pull: int = -1, value: int | None = None) -> None:
        if mode in (self.OUT, self.OPEN_DRAIN) and self.gpio in self.chip.pins.inputs_only:
            raise ValueError("pin can only be input")
        if mode != -1 and self.gpio in self.chip.pins.flash:
            self.chip.reset(esp32.HARD_RESET)
        if value is not None:
            self._level = 1 if value else 0
        if mode != -1:
            self._driving = mode != self.IN
            self.chip.drive(self.gpio, self._level if self._driving else None)

    def value(self, level: int | None = None) -> int | None:
        if level is None:
            return int(self.chip.outputs.get(self.gpio, self.gpio not in self.chip.grounded))
        self._level = 1 if level else 0
        if self._driving:
            self.chip.drive(self.gpio, self._level)
        return None

    __call__ = value


class Watchdog:
    chip: esp32.Esp32

    def __init__(self, id: int = 0, timeout: int = 5000) -> None:
        if self.chip.running:
            self.chip.watchdog_timeout_us = 1000 * timeout
            self.feed()

    def feed(self) -> None:
        self.chip.fed_us = self.chip.clock.now_us


class Rtc:
    chip: esp32.Esp32

    def memory(self, content: bytes | None = None) -> bytes:
        if content is not None and self.chip.running:
            self.chip.rtc_memory = bytes(content)
        return self.chip.rtc_memory

    def datetime(self, date: tuple[int, ...] | None = None) -> tuple[int, ...]:
        now_s = self.chip.clock.now_us // 1_000_000
        if date:
            self.chip.rtc_offset_s = to_seconds(date[:3] + date[4:7]) - now_s
        now = to_date(now_s + self.chip.rtc_offset_s)
        return now[:3] + (now[6],) + now[3:6] + (0,)


def bound(kind: type, chip: esp32.Esp32) -> "Any":
    """The class as the firmware sees it, acting on this chip."""
    return type(kind.__name__, (kind,), {"chip": chip})


def make_machine(chip: esp32.Esp32) -> "Any":
    return esp32.Namespace(
        Pin=bound(Pin, chip),
        ADC=bound(Adc, chip),
        I2C=bound(I2c, chip),
        WDT=bound(Watchdog, chip),
        RTC=bound(Rtc, chip),
        PWRON_RESET=esp32.POWER_ON,
        HARD_RESET=esp32.HARD_RESET,
        WDT_RESET=esp32.WATCHDOG,
        SOFT_RESET=esp32.SOFT_RESET,
        lightsleep=chip.light_sleep,
        reset=lambda: chip.restart(esp32.HARD_RESET),
        soft_reset=lambda: chip.restart(esp32.SOFT_RESET),
        reset_cause=lambda: chip.reset_cause,
        unique_id=lambda: b"\x24\x0a\xc4\x51\x3a\x7e",
    )
