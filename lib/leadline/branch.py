"""One current sensor's lead: where its zero lies, and whether it and its relay behave."""

_MINUTE_MS = 60_000
_HOUR_MS = 60 * _MINUTE_MS
# An uncalibrated zero may be this many times further out than a known one drifts.
UNKNOWN_ZERO = 3.2
# A leak or a backward current must last this long, which outlasts a capacitor's discharge.
_LASTING_MS = 30_000
# Counted no further, so that it stays a small integer.
_LONGEST_IDLE_MS = 99 * _HOUR_MS
# The time constants of a known zero, and of the reading whose lowest value is followed.
_ZERO_MS = 10 * _MINUTE_MS
_SMOOTH_MS = 5 * _MINUTE_MS
# That reading starts from nothing, and takes this long to mean something.
_WARM_UP_MS = 6 * _SMOOTH_MS
# Its noise, as a share of the drift.
_NOISE_SHARE = 0.1
_DAY_MS = 24 * _HOUR_MS
_NO_READING_A = 1_000_000


class Branch:
    """Takes the mean reading of each few seconds. A `one_way` lead never flows backwards."""

    def __init__(self, name: str, drift_a: float, one_way: bool, dark_at_night: bool) -> None:
        self.name = name
        self.drift_a = drift_a
        self.one_way = one_way
        self.zero_a = 0.0
        self.zero_known = False
        self.mean_a: float | None = None
        self.reversed = False
        self.leaking = False
        # Connected for this long with no current, since there last was some.
        self.idle_ms = 0
        self._dark_at_night = dark_at_night
        self._connected_a = 0.0
        self._odd_ms = 0
        self._smooth_a = 0.0
        self._lowest_a: float = _NO_READING_A
        self._day_ms = 0

    def review(self, mean_a: float, isolated: bool, discharging: bool, span_ms: int) -> None:
        """`isolated`: no current should flow. `discharging`: no charger holds the voltage up."""
        self.mean_a = mean_a
        error_a = mean_a - self.zero_a
        allowed_a = self.allowed_a()
        leaking = isolated and (error_a if self.one_way else abs(error_a)) > allowed_a
        backwards = self.one_way and mean_a < -UNKNOWN_ZERO * self.drift_a
        self._odd_ms = min(self._odd_ms + span_ms, _LASTING_MS) if leaking or backwards else 0
        lasting = self._odd_ms >= _LASTING_MS
        self.leaking = leaking and lasting
        if backwards and lasting:
            self.reversed = True
        elif error_a > allowed_a:
            self.reversed = False
        if leaking or backwards or self.reversed:
            return
        if isolated:
            # A small load through a welded contact reads the same as before the relay opened.
            if error_a <= self.drift_a or self._connected_a - mean_a > self.drift_a:
                self._settle(mean_a, span_ms)
            return
        self._connected_a = mean_a
        self.idle_ms = (
            0 if error_a > self.drift_a else min(self.idle_ms + span_ms, _LONGEST_IDLE_MS)
        )
        if self.one_way:
            self._follow_lowest(mean_a, discharging, span_ms)

    def excuse_idleness(self) -> None:
        """No current is to be expected just now."""
        self.idle_ms = 0

    def allowed_a(self) -> float:
        """A reading further than this from the zero is a current."""
        return self.drift_a * (1 if self.zero_known else UNKNOWN_ZERO)

    def set_zero(self, zero_a: float) -> None:
        self.zero_a = zero_a
        self.zero_known = True
        # It starts from nothing, which would pass for a reading below the zero.
        self._smooth_a = max(self._smooth_a, zero_a)

    def _settle(self, mean_a: float, span_ms: int) -> None:
        weight = span_ms / (span_ms + _ZERO_MS) if self.zero_known else 1
        self.set_zero(self.zero_a + weight * (mean_a - self.zero_a))

    def _follow_lowest(self, mean_a: float, discharging: bool, span_ms: int) -> None:
        """The zero lies at or below every reading, and a panel reaches it each night."""
        self._smooth_a += (mean_a - self._smooth_a) * span_ms / (span_ms + _SMOOTH_MS)
        if self._smooth_a < self.zero_a - self.drift_a * _NOISE_SHARE:
            self.zero_a = self._smooth_a
        self._day_ms += span_ms
        if discharging and self._day_ms > _WARM_UP_MS:
            self._lowest_a = min(self._lowest_a, self._smooth_a)
        if self._day_ms >= _DAY_MS:
            if self._dark_at_night and self._lowest_a < UNKNOWN_ZERO * self.drift_a:
                self.set_zero(self._lowest_a)
            self._day_ms, self._lowest_a = 0, _NO_READING_A
