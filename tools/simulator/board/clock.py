"""Virtual time: it moves only when the firmware waits, and things happen as it passes."""

import heapq
import time

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    # Waits up to so many real seconds for the firmware's sockets. True if one became ready.
    Poll = Callable[[float], bool]

_NEVER_US = 1 << 61


def real_s() -> float:
    return time.time_ns() / 1e9


class Clock:
    def __init__(self) -> None:
        self.now_us = 0
        # How many real seconds the firmware's next wait should give a reply that is due.
        self.patience_s: Callable[[], float] = lambda: 0.0
        # Until this real time, a second takes a second: someone outside is in mid-request.
        self.real_until_s = 0.0
        self._due: list[tuple[int, int, int, Callable[[], None]]] = []
        self._next_us = _NEVER_US
        self._entries = 0
        self.set_speed(None)

    def set_speed(self, speed: float | None) -> None:
        """Simulated seconds for each real one; None is flat out."""
        self.speed = speed
        self._paced_from = (real_s(), self.now_us)

    def after(self, delay_us: int, action: "Callable[[], None]", period_us: int = 0) -> None:
        self._entries += 1
        heapq.heappush(self._due, (self.now_us + delay_us, self._entries, period_us, action))
        self._next_us = self._due[0][0]

    def every(self, period_ms: int, action: "Callable[[], None]") -> None:
        self.after(1000 * period_ms, action, 1000 * period_ms)

    def advance(self, duration_us: int) -> None:
        """An action may raise, to stop the firmware where it stands."""
        end_us = self.now_us + duration_us
        while self._next_us <= end_us:
            self.now_us, entry, period_us, action = heapq.heappop(self._due)
            if period_us:
                heapq.heappush(self._due, (self.now_us + period_us, entry, period_us, action))
            self._next_us = self._due[0][0] if self._due else _NEVER_US
            action()
        self.now_us = end_us

    def idle(self, duration_us: int, poll: "Poll | None" = None) -> None:
        """Let time pass while the firmware has nothing to do, or until a socket is ready."""
        if poll and poll(self.patience_s() if duration_us else 0):
            self.advance(min(duration_us, 200))
            return
        if self.real_until_s and real_s() < self.real_until_s and (self.speed or 2) > 1:
            time.sleep(duration_us / 1e6)
            self.advance(duration_us)
            self.set_speed(self.speed)
            return
        if self.speed and duration_us:
            start_s, start_us = self._paced_from
            wait_s = start_s + (self.now_us + duration_us - start_us) / 1e6 / self.speed - real_s()
            if wait_s < -1:
                self.set_speed(self.speed)  # too far behind to catch up
            elif wait_s > 0.001 and not poll:
                time.sleep(wait_s)
            elif wait_s > 0.001 and poll and poll(wait_s):
                paced_us = start_us + int((real_s() - start_s) * self.speed * 1e6)
                duration_us = max(0, min(duration_us, paced_us - self.now_us))
        self.advance(duration_us)
