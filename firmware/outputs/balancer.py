"""Drives the balancer's switches. They run only from one control step to the next.

A timer stops them if the steps stall. MicroPython runs its callback only between bytecodes, so
inside a stuck C call they keep their safe duty until the watchdog's reset.
"""

import time

from machine import PWM, Pin, Timer

from leadline.balancing import Balancing
from leadline.catalogue.battery import CELL_OVER_VOLTAGE

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from leadline.battery import Profile
    from leadline.config import Config
    from leadline.monitor import Monitor

# For the taps' filters and the cells' double layers, after the last pulse.
_SETTLE_MS = 20
_STALLED_MS = 1500
_CHECK_MS = 250
_OPENING_HZ = 40_000


def _open_switch(gpio: int, frequency_hz: int) -> PWM:
    """Older ports start at 50 % whatever duty is asked for, so this starts where that is brief."""
    switch = PWM(Pin(gpio, Pin.OUT, value=0), freq=_OPENING_HZ, duty_u16=0)
    time.sleep_ms(1)
    switch.freq(frequency_hz)
    return switch


class Balancer:
    def __init__(self, config: "Config", profile: "Profile") -> None:
        # The one fault that balancing is the cure for, if any.
        self._cured = ""
        if profile.battery == "lifepo4":
            from leadline.top_balancing import TopBalancing

            self._plan: Balancing = TopBalancing(config, profile)
            self._cured = CELL_OVER_VOLTAGE
        else:
            self._plan = Balancing(config, profile)
        frequency_hz = self._plan.stage.frequency_hz
        gpios = config["balancer"]["pins"]
        for gpio in gpios:
            Pin(gpio, Pin.OUT, value=0)
        self._switches = [_open_switch(gpio, frequency_hz) for gpio in gpios]
        # A new duty takes effect only when the period ends.
        self._pause_ms = 1000 // frequency_hz + 1 + _SETTLE_MS
        self._timer = Timer(0)
        self._watched = False
        # When the switches started, or None while they are off; and what they have moved.
        self._since_ms: Any = None
        self._ran_ms = 0
        self._currents_a: list[float] = []

    @property
    def status(self) -> str:
        return self._plan.status()

    def pause(self) -> None:
        """Returns once the cells can be measured."""
        self._switch_off()
        if self._ran_ms:
            time.sleep_ms(self._pause_ms)

    def mean_currents_a(self, elapsed_ms: int) -> list[float] | None:
        """Into each cell since the last call, or None if the switches have not run."""
        ran_ms, self._ran_ms = self._ran_ms, 0
        if not ran_ms or not elapsed_ms:
            return None
        return [current_a * ran_ms / elapsed_ms for current_a in self._currents_a]

    def update(self, monitor: "Monitor") -> None:
        """Call after `pause`, which is what keeps a stage's old pulse clear of its new one."""
        plan, sample = self._plan, monitor.sample
        doubtful = sample.faults or monitor.protection.cells.doubtful
        faulty = monitor.fault() not in ("", self._cured)
        # Balancing's losses would count against the battery in a capacity test.
        plan.update(sample, monitor.estimate, bool(doubtful or faulty or monitor.test))
        monitor.listener.set_alarm("balancer-overworked", plan.overworked)
        self._watch(plan.running)
        if plan.running:
            self._currents_a = plan.currents_a
            self._since_ms = time.ticks_ms()
            for switch, duty in zip(self._switches, plan.duties):
                switch.duty_u16(int(duty * 65535))

    def stop(self) -> None:
        self._switch_off()
        self._watch(False)
        self._plan.stop()

    def _switch_off(self) -> None:
        since_ms = self._since_ms
        if since_ms is not None:
            for switch in self._switches:
                switch.duty_u16(0)
            self._ran_ms = time.ticks_diff(time.ticks_ms(), since_ms)
            # Cleared last, so that a Ctrl-C in the loop above leaves `stop` to finish it.
            self._since_ms = None

    def _watch(self, wanted: bool) -> None:
        """The PWM runs on by itself. A timer's callback cuts in even when no task can run."""
        if wanted and not self._watched:
            self._timer.init(mode=Timer.PERIODIC, period=_CHECK_MS, callback=self._check)
        elif self._watched and not wanted:
            self._timer.deinit()
        self._watched = wanted

    def _check(self, timer: Timer) -> None:
        since_ms = self._since_ms
        if since_ms is not None and time.ticks_diff(time.ticks_ms(), since_ms) > _STALLED_MS:
            self._switch_off()
