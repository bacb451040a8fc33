"""The chip's state: pins, buses, watchdog, clocks, and what a reset does to each."""

from .clock import Clock
from .pin_sets import PIN_SETS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from ..world.dice import Dice
    from .chopping import Chopped

POWER_ON, HARD_RESET, WATCHDOG, SOFT_RESET = 1, 2, 3, 5
# The firmware's own work takes no simulated time, so each wake is charged this for it.
WAKE_US = 30_000


class Reset(SystemExit):
    """Stops the firmware where it stands. Neither interpreter's asyncio swallows it."""


class Namespace:
    """Stands in for a module."""

    def __init__(self, **names: "Any") -> None:
        for name, value in names.items():
            setattr(self, name, value)


class Esp32:
    def __init__(self, dice: "Dice") -> None:
        self.dice = dice
        self.clock = Clock()
        self.pins = PIN_SETS["esp32"]
        # The modules that the firmware gets in place of the host's, by name.
        self.modules: dict[str, Any] = {}
        # The level or the PWM duty (0 to 1) of each driven GPIO. A floating one is absent.
        self.outputs: dict[int, float] = {}
        # The inputs that a button pulls low.
        self.grounded: set[int] = set()
        self.on_output: list[Callable[[int], None]] = []
        self.on_reset: list[Callable[[], None]] = []
        # Volts on each analog input, by GPIO or by "ads0" to "ads3".
        self.analog_v: dict[int | str, float] = {}
        # Those that a PWM controller chops. `analog_v` has their means.
        self.chopped: dict[int | str, Chopped] = {}
        # Inputs held at a voltage by a fault, whatever is wired to them.
        self.forced_v: dict[int | str, float] = {}
        # By address. A chip has `write(data)` and `read(count)`.
        self.i2c_chips: dict[int, Any] = {}
        self.i2c_stuck = False
        self.running = self.stopping = False
        # In light sleep; and the GPIOs whose level is latched, whatever is written to them.
        self.asleep = False
        self.held: set[int] = set()
        # The S3 and the C3 let go of every pin that is not held while they sleep.
        self.sleep_floats_pins = False
        # Each is called just before anything that changes what the board draws.
        self.on_load_change: list[Callable[[], None]] = []
        self.reset_cause = POWER_ON
        self.boot_us = 0
        self.rtc_memory = b""
        # The RTC's seconds since 2000, less the clock's.
        self.rtc_offset_s = 0
        self.watchdog_timeout_us = self.fed_us = 0
        self.clock.every(1000, self._check_watchdog)

    def drive(self, gpio: int, level: float | None) -> None:
        """None lets the pin float."""
        if gpio in self.held:
            return
        if self.outputs.get(gpio) != level and (self.running or level is None):
            if level is None:
                del self.outputs[gpio]
            else:
                self.outputs[gpio] = level
            for listener in self.on_output:
                listener(gpio)

    def note_load_change(self) -> None:
        for listener in self.on_load_change:
            listener()

    def light_sleep(self, duration_ms: int) -> None:
        """The watchdog's clock stands still meanwhile."""
        let_go = dict(self.outputs) if self.sleep_floats_pins else {}
        for gpio in let_go:
            self.drive(gpio, None)
        self.note_load_change()
        self.asleep = True
        self.fed_us += 1000 * duration_ms
        try:
            self.clock.idle(1000 * duration_ms)
        finally:
            self.note_load_change()
            self.asleep = False
            for gpio, level in let_go.items():
                self.drive(gpio, level)
        self.clock.advance(WAKE_US)

    def start(self) -> None:
        self.running = True
        self.boot_us = self.clock.now_us
        if self.reset_cause == POWER_ON:
            self.rtc_memory = b""
            self.rtc_offset_s = -(self.clock.now_us // 1_000_000)

    def reset(self, cause: int) -> None:
        """A soft one restarts only the interpreter: the pins and the watchdog go on."""
        self.running = False
        self.reset_cause = cause
        if cause == POWER_ON:
            self.held.clear()
        if cause != SOFT_RESET:
            self.watchdog_timeout_us = 0
            for gpio in list(self.outputs):
                self.drive(gpio, None)
        for listener in self.on_reset:
            listener()
        self.stopping = True
        self.clock.after(0, self._insist)
        raise Reset

    def restart(self, cause: int) -> None:
        """At the firmware's wish. Code that has outrun a power cut cannot change its cause."""
        self.reset(cause if self.running else self.reset_cause)

    def _insist(self) -> None:
        """LittleFS swallows an exception from its block device, so it may take a second one."""
        if self.stopping:
            raise Reset

    def _check_watchdog(self) -> None:
        if 0 < self.watchdog_timeout_us < self.clock.now_us - self.fed_us:
            self.reset(WATCHDOG)
