"""One relay's decision, and the guards that can overrule it."""

from leadline.catalogue.relays import CAPACITY_TEST, CLEARED, EQUALISING, OVERRIDE, START

# With its sensor lost, a tripped guard clears this many times more slowly.
_BLIND_PATIENCE = 60
# No dwell is longer, and a bounded count never needs a long integer.
_LONGEST_REST_MS = 3_600_000
# The least time for which a relay stays open, by the trips that count against it.
_WAITS_S = (0, 900, 3600, 14_400, 14_400)
# Each such time with the relay closed takes one trip off the count.
_FORGIVING_MS = 3 * 3_600_000


class Guard:
    """A fault flag with a set level, a clear level, and a delay for each."""

    def __init__(
        self, reason: str, set_level: float, clear_level: float, set_s: int, clear_s: int
    ) -> None:
        self.reason = reason
        self.set_level = set_level
        self.clear_level = clear_level
        self.set_ms = set_s * 1000
        self.clear_ms = clear_s * 1000
        self.active = False
        self._high = set_level > clear_level
        self._held_ms = 0

    def watch(self, value: float | None, elapsed_ms: int) -> None:
        if value is None:
            changing = self.active
            elapsed_ms //= _BLIND_PATIENCE
        elif self.active:
            changing = value <= self.clear_level if self._high else value >= self.clear_level
        else:
            changing = value > self.set_level if self._high else value < self.set_level
        if changing:
            self._held_ms += elapsed_ms
            if self._held_ms >= (self.clear_ms if self.active else self.set_ms):
                self.active = not self.active
                self._held_ms = 0
        elif self._held_ms:
            # Winding back, not restarting: noise must not put off a trip for ever.
            self._held_ms = 0 if self.active else max(0, self._held_ms - elapsed_ms)


class Switch:
    """A guard outranks a hold, and a hold outranks the SoC latch. Repeated trips back off."""

    def __init__(self, name: str, latch_reason: str, release_reason: str, dwell_s: int) -> None:
        self.name = name
        self.guards: list[Guard] = []
        self.connected = True
        self.reason = START
        self.latched = False
        # A restart may follow a move at once, so the dwell starts afresh.
        self.rested_ms = 0
        # Whether a cut by the latch counts as a trip.
        self.latch_trips = False
        self.forgive()
        self._dwell_ms = dwell_s * 1000
        self.latch_reason = latch_reason
        self._release_reason = release_reason
        self.hold(True, "", 0)

    def hold(self, connected: bool, reason: str, duration_s: int) -> None:
        """Set the SoC latch aside for a time; 0 ends the hold."""
        self._hold_connected = connected
        self._hold_reason = reason
        self._hold_ms = duration_s * 1000

    def held_for(self) -> str:
        """The reason of the hold that is in force, or ""."""
        return self._hold_reason if self._hold_ms else ""

    def override_left_s(self) -> int:
        return (self._hold_ms + 999) // 1000 if self._hold_reason == OVERRIDE else 0

    def forgive(self) -> None:
        """Forget the trips so far, and end the wait that follows them."""
        self.wait_ms = self._trips = self._calm_ms = 0

    def fault(self) -> str:
        for guard in self.guards:
            if guard.active:
                return guard.reason
        return ""

    def decide(self, elapsed_ms: int) -> bool:
        """Update `connected` and `reason`. True if either has changed."""
        if self.rested_ms < _LONGEST_REST_MS:
            self.rested_ms += elapsed_ms
        if self._hold_ms:
            self._hold_ms = max(0, self._hold_ms - elapsed_ms)
        self.wait_ms = max(0, self.wait_ms - elapsed_ms)
        if self.connected and self._trips:
            self._calm_ms += elapsed_ms
            if self._calm_ms >= _FORGIVING_MS:
                self._trips, self._calm_ms = self._trips - 1, 0
        fault = self.fault()
        if fault:
            connected, reason = False, fault
        elif self._hold_ms:
            connected, reason = self._hold_connected, self._hold_reason
        elif self.latched:
            connected, reason = False, self.latch_reason
        elif self.reason == self.latch_reason:
            connected, reason = True, self._release_reason
        elif self.connected and self.reason != self._hold_reason:
            return False
        else:
            connected, reason = True, CLEARED
        if connected != self.connected:
            if not fault and (self.wait_ms or self.rested_ms < self._dwell_ms):
                return False
            if fault or (self.latch_trips and reason == self.latch_reason):
                self._back_off(bool(fault))
            self.connected = connected
            self.rested_ms = 0
        elif reason == self.reason:
            return False
        self.reason = reason
        return True

    def _back_off(self, by_guard: bool) -> None:
        # A second cut for low SoC may be no more than a dull day.
        self.wait_ms = 1000 * _WAITS_S[self._trips if by_guard else max(0, self._trips - 1)]
        self._trips, self._calm_ms = min(self._trips + 1, len(_WAITS_S) - 1), 0

    def save(self) -> tuple[bool, str, bool, list[str]]:
        tripped = [guard.reason for guard in self.guards if guard.active]
        return self.connected, self.reason, self.latched, tripped

    def restore(self, saved: tuple[bool, str, bool, list[str]]) -> None:
        self.connected, self.reason, self.latched, tripped = saved
        # A hold does not outlast a restart, but its reason must give way.
        if self.reason in (OVERRIDE, CAPACITY_TEST, EQUALISING):
            self._hold_reason = self.reason
        for guard in self.guards:
            guard.active = guard.reason in tripped
