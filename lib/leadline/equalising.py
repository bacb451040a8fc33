"""Keeps the charger connected to a full battery, so that its equalising charge gets through."""

from leadline.catalogue.relays import EQUALISING

TYPE_CHECKING = False
if TYPE_CHECKING:
    from leadline.monitor import Monitor

_DAY_S = 86_400
# A battery that has not filled by then is given its hours all the same.
_FILLING_S = 3 * _DAY_S
# Renewed at each step, so the hold lapses by itself if nothing tends it.
_HOLD_S = 3600


class Equalising:
    def __init__(self, monitor: "Monitor") -> None:
        self._monitor = monitor
        self._settings = monitor.equalising_settings
        self._guard = monitor.protection.guards["over_voltage"]
        self._usual_v = self._guard.set_level
        # Above 0 while one is under way.
        self.left_s = 0
        self._since_s = self._full_s = self._spare_ms = 0

    def start(self, hours: float | None = None) -> None:
        """Hold the charger until the battery has been full for this long."""
        self._full_s = int(3600 * (hours or self._settings["hours"]))
        self.left_s = _FILLING_S + self._full_s
        self._since_s = 0

    def update(self, elapsed_ms: int) -> None:
        monitor = self._monitor
        seconds, self._spare_ms = divmod(self._spare_ms + elapsed_ms, 1000)
        self._since_s += seconds
        self.left_s = max(0, self.left_s - seconds)
        every_days = self._settings["every_days"]
        if every_days and self._since_s >= every_days * _DAY_S and not self.left_s:
            self.start()
        if monitor.estimate.full:
            self.left_s = min(self.left_s, self._full_s)
        raised_v = self.left_s and self._settings["over_voltage_v"]
        self._guard.set_level = max(self._usual_v, raised_v or 0)
        charge = monitor.protection.charge
        # An override or a capacity test comes first.
        if charge.held_for() == EQUALISING or (self.left_s and not charge.held_for()):
            charge.hold(True, EQUALISING, _HOLD_S + seconds if self.left_s else 0)

    def save(self) -> list[int]:
        return [self._since_s, self.left_s, self._full_s]

    def restore(self, saved: list[int]) -> None:
        self._since_s, self.left_s, self._full_s = [int(seconds) for seconds in saved]
