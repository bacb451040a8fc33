"""The ADS1115 converter, on a 3.3 V supply, with an oscillator at the slow end of its range."""

from .registers import WordChip, steps

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..world.dice import Dice
    from .esp32 import Esp32

_IDLE, _SINGLE_SHOT = 0x8000, 0x0100
_RANGES_V = (6.144, 4.096, 2.048, 1.024, 0.512, 0.256, 0.256, 0.256)
_RATES = (8, 16, 32, 64, 128, 250, 475, 860)
# The inputs that each setting of the multiplexer compares. None is ground.
_INPUTS = ((0, 1), (0, 3), (1, 3), (2, 3), (0, None), (1, None), (2, None), (3, None))
_SLOWNESS = 1.1
_WAKE_US = 25


def _conversion_us(config: int) -> int:
    return int(_SLOWNESS * 1e6 / _RATES[config >> 5 & 7])


class Ads1115(WordChip):
    def __init__(self, chip: "Esp32", dice: "Dice") -> None:
        self._chip = chip
        self._dice = dice
        self._gain = 1 + dice.spread(0.0005)
        self.power_on()

    def power_on(self) -> None:
        self.pointer = 0
        # The result, the configuration and the comparator's two thresholds.
        self._registers = [0, 0x8583, 0x8000, 0x7FFF]
        # When the conversion under way ends, and the configuration that it started with.
        self._running: tuple[int, int] | None = None

    def store(self, register: int, value: int) -> None:
        self._catch_up()
        if register & 3:
            self._registers[register & 3] = value
        if register & 3 == 1 and not self._running and (value & _IDLE or not value & _SINGLE_SHOT):
            self._start()

    def fetch(self, register: int) -> int:
        self._catch_up()
        value = self._registers[register & 3]
        if register & 3 == 1:
            return value & ~_IDLE if self._running else value | _IDLE
        return value

    def _start(self) -> None:
        config = self._registers[1]
        self._running = self._chip.clock.now_us + _WAKE_US + _conversion_us(config), config

    def _catch_up(self) -> None:
        if not self._running or self._chip.clock.now_us < self._running[0]:
            return
        (end_us, config), self._running = self._running, None
        plus, minus = _INPUTS[config >> 12 & 7]
        span_us = end_us - _conversion_us(config), end_us
        volts = (self._input_v(plus, *span_us) - self._input_v(minus, *span_us)) * self._gain
        step_v = _RANGES_V[config >> 9 & 7] / 32768
        self._registers[0] = steps(volts + self._dice.spread(step_v), step_v)
        if not self._registers[1] & _SINGLE_SHOT:
            self._start()

    def _input_v(self, number: int | None, start_us: int, end_us: int) -> float:
        """The protection diodes conduct 0.3 V beyond the supply."""
        chip, pin = self._chip, f"ads{number}"
        chopped = chip.chopped.get(pin)
        volts = chopped.mean(start_us, end_us) if chopped else chip.analog_v.get(pin, 0.0)
        return max(-0.3, min(3.6, volts))
