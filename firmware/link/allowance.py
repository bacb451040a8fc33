"""A rate limit that allows a burst: so many in hand, and one more earned in each `cost_s`."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from firmware.timekeeping.clock import Clock


class Allowance:
    def __init__(self, clock: "Clock", most: int, cost_s: int) -> None:
        self._clock = clock
        self._most = most
        self._cost_s = cost_s
        # The uptime at which all are in hand again.
        self.whole_at_s = 0

    def owed_s(self) -> int:
        return max(0, self.whole_at_s - self._clock.uptime_s)

    def in_hand(self) -> int:
        return self._most + self.owed_s() // -self._cost_s

    def spend(self) -> bool:
        """False, and nothing is spent, if none is in hand."""
        if self.in_hand() <= 0:
            return False
        self.whole_at_s = self._clock.uptime_s + self.owed_s() + self._cost_s
        return True
