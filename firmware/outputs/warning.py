"""A pin that follows the low-battery warning, for a buzzer or a generator's start."""

from machine import Pin

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from leadline.monitor import Monitor


class WarningOutput:
    def __init__(self, settings: "dict[str, Any]") -> None:
        self._idle_level = settings["active"] == "low"
        self._until_pct: float = settings["until_pct"] or 0
        self._on = False
        self._pin = Pin(settings["pin"], Pin.OUT, value=int(self._idle_level))

    def update(self, monitor: "Monitor") -> None:
        protection = monitor.protection
        # A generator is of no use behind an open charge relay.
        filling = protection.charge.connected and monitor.estimate.soc_pct < self._until_pct
        self._on = protection.guards["low"].active or (self._on and filling)
        self._pin.value(self._on != self._idle_level)

    def stop(self) -> None:
        self._pin.value(self._idle_level)
