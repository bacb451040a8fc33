"""A voltage that a PWM controller chops, as it stands behind a resistor and a capacitor."""

import math


class Chopped:
    """Each period starts with its pulse. `lag_s` is the filter's time constant, or 0 for none."""

    def __init__(self, off_v: float, on_v: float, duty: float, hz: float, lag_s: float) -> None:
        self._off_v, self._swing_v = off_v, on_v - off_v
        self._period_us = 1e6 / hz
        self._on_us = duty * self._period_us
        self._lag_us = lag_us = max(1e-3, 1e6 * lag_s)
        # The shares of the swing at which a pulse ends and starts, once the filter has settled.
        self._top = (1 - math.exp(-self._on_us / lag_us)) / (1 - math.exp(-1e6 / hz / lag_us))
        self._foot = self._top * math.exp((self._on_us - self._period_us) / lag_us)

    def at(self, time_us: int) -> float:
        return self._off_v + self._swing_v * self._share(time_us)

    def mean(self, start_us: int, end_us: int) -> float:
        on_us = self._integral_us(end_us) - self._integral_us(start_us)
        return self._off_v + self._swing_v * on_us / (end_us - start_us)

    def _share(self, time_us: int) -> float:
        phase_us = time_us % self._period_us
        if phase_us < self._on_us:
            return 1 - (1 - self._foot) * math.exp(-phase_us / self._lag_us)
        return self._top * math.exp((self._on_us - phase_us) / self._lag_us)

    def _integral_us(self, time_us: int) -> float:
        """That of the pulses, less what the capacitor still holds."""
        periods, phase_us = divmod(time_us, self._period_us)
        pulses_us = periods * self._on_us + min(phase_us, self._on_us)
        return pulses_us - self._lag_us * self._share(time_us)
