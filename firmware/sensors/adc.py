"""Oversampled reads of the ESP32's own ADC, which give the mean of a chopped signal too.

Each look reads every pin 12 times in 44 ms. A pin that swings is read throughout the next look, and
averaged over whole periods of the PWM controller that chops it.

Only the pin that swings most is followed, so another is right only on average. The first readings
can be amps out until the period is found, and a pulse or a gap of under 5 % can go unseen for half
a minute. Above 100 Hz it needs the 100 nF at each pin. A battery's peaks are above the mean.
"""

import time

from machine import ADC, Pin

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

_ROUNDS = 12
# Of a steady pin's reads, the highest and lowest quarters are dropped.
_DROPPED = _ROUNDS // 4
# The rounds span more than a period of the slowest PWM controller, 25 Hz.
_ROUND_US = 3500
_LOOK_US = 44_000
_SLOWEST_PERIOD_US = 40_000
# At any frequency, the whole periods within a look last longer than this.
_SHORTEST_SPAN_US = _LOOK_US // 4
# Each look's rounds start this much later, so that no pulse stays hidden between two of them.
_SLIDE_US = 2221
# While a pin is chopped, the look itself comes up to 90 ms late, and so at every phase in turn.
_SLIDE_US_PER_DELAY_MS = 40
_NOISE_UV = 20_000
# Below this swing, dropping the quarters costs under 0.2 A on any ACS712.
_CHOPPED_UV = 40_000
# So many looks follow a pin closely after the last sign of chopping.
_CLOSE_LOOKS = 2
# Between the follower's reads, so that their number has a limit however fast they are.
_PAUSE_US = 20


def _believed_uv(read_uv: "Callable[[], int]", last_uv: int) -> int:
    """Wi-Fi throws single reads far out, so a change counts only as far as a second read agrees."""
    first_uv = read_uv()
    if -_NOISE_UV < first_uv - last_uv < _NOISE_UV:
        return first_uv
    second_uv = read_uv()
    return max(min(first_uv, second_uv), min(max(first_uv, second_uv), last_uv))


class _Follower:
    """Reads one chopped pin throughout a look, and takes its mean over whole periods."""

    read_uv: "Callable[[], int]"
    middle_uv: int
    swing_uv: int

    def __init__(self) -> None:
        self.edges = self._level_uv = self._first_edge_us = 0
        # The last time seen between two like edges.
        self._periods_us = _SLOWEST_PERIOD_US

    def start(self, start_us: "Any") -> None:
        self._start_us = start_us
        self._span_us = self._periods_us
        self._counted_us = self._sum_mv_us = 0
        # Finding the side on which the pin starts makes this 0.
        self.edges = -1
        self._high: bool | None = None

    def follow(self, until_us: int) -> None:
        """Reads at least once."""
        while True:
            level_uv = self._level_uv = _believed_uv(self.read_uv, self._level_uv)
            now_us = time.ticks_diff(time.ticks_us(), self._start_us)
            counted_us = min(now_us, self._span_us)
            # In millivolts, the sum stays a small integer.
            self._sum_mv_us += level_uv // 1000 * (counted_us - self._counted_us)
            self._counted_us = counted_us
            above_uv = level_uv - self.middle_uv
            if (above_uv > 0) is not self._high and abs(above_uv) > self.swing_uv // 4:
                self._high = above_uv > 0
                self.edges += 1
                if self.edges == 1:
                    self._first_edge_us = now_us
                elif self.edges % 2 and now_us - self._first_edge_us > _SHORTEST_SPAN_US:
                    self._periods_us = now_us - self._first_edge_us
            if now_us >= until_us:
                return
            time.sleep_us(_PAUSE_US)

    def mean_v(self) -> float:
        return self._sum_mv_us / (1000 * self._counted_us)


class AdcBank:
    """Reads its pins in turn, so that the rail and the sensors see the same moments."""

    def __init__(self) -> None:
        self._inputs: list[tuple[Callable[[], int], list[int]]] = []
        self._follower = _Follower()
        self._close_looks = self._slide_us = 0

    def open(self, gpio: int) -> "Callable[[], float]":
        """A function that gives the pin's volts as of the last `refresh`."""
        read_uv, reads_uv = ADC(Pin(gpio), atten=ADC.ATTN_11DB).read_uv, [0] * _ROUNDS
        self._inputs.append((read_uv, reads_uv))

        def volts() -> float:
            follower = self._follower
            if self._close_looks and follower.read_uv is read_uv:
                return follower.mean_v()
            # What chops one pin moves the others too, so then all their reads count.
            kept_uv = reads_uv if follower.edges > 0 else reads_uv[_DROPPED:-_DROPPED]
            return sum(kept_uv) / (len(kept_uv) * 1_000_000)

        return volts

    def refresh(self) -> int:
        """Takes a look. Gives the milliseconds by which the next one should be late."""
        inputs, follower = self._inputs, self._follower
        self._seek_chopping()
        close, start_us = self._close_looks, time.ticks_us()
        if close:
            follower.start(start_us)
        self._slide_us = (self._slide_us + _SLIDE_US) % _ROUND_US
        for n in range(_ROUNDS if inputs else 0):
            due_us = self._slide_us + n * _ROUND_US
            if close:
                follower.follow(due_us)
            else:
                time.sleep_us(max(0, due_us - time.ticks_diff(time.ticks_us(), start_us)))
            for read_uv, reads_uv in inputs:
                reads_uv[n] = _believed_uv(read_uv, reads_uv[n - 1])
                if close:
                    follower.follow(0)
        if close:
            follower.follow(_LOOK_US)
        for _, reads_uv in inputs:
            reads_uv.sort()
        return self._slide_us // _SLIDE_US_PER_DELAY_MS if close else 0

    def _seek_chopping(self) -> None:
        """Sets the follower on the pin that swung most in the last look."""
        follower = self._follower
        chopped = follower.edges > 0
        # The rounds can miss a narrow pulse that the follower sees. It then keeps its pin.
        least_uv = max(_CHOPPED_UV, follower.swing_uv * 3 // 4 if chopped else 0)
        for read_uv, reads_uv in self._inputs:
            swing_uv = reads_uv[-1] - reads_uv[0]
            if swing_uv > least_uv:
                follower.read_uv, follower.middle_uv = read_uv, reads_uv[0] + swing_uv // 2
                least_uv = follower.swing_uv = swing_uv
                chopped = True
        self._close_looks = _CLOSE_LOOKS if chopped else max(0, self._close_looks - 1)
