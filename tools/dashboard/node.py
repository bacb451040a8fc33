"""What the dashboard knows of one node now."""

from dataclasses import dataclass, field

from leadline.catalogue.relays import NO_RELAY

from .messages import Fields

RELAYS = ("charge", "load")
_CURRENT_SENSORS = ("current-sensor-", "charge-sensor-", "load-sensor-")
_USUAL_INTERVAL_S = 10
_LONGEST_INTERVAL_S = 3600
_MISSED_REPORTS = 3
_SLACK_S = 5
# A sleeping node may miss one report, and needs time to join the network for the next.
_MISSED_ASLEEP = 2
_SLACK_ASLEEP_S = 120


def interval_of(fields: Fields) -> float:
    stated_s: float = fields.get("interval_s", _USUAL_INTERVAL_S)
    return min(max(stated_s, 1), _LONGEST_INTERVAL_S)


@dataclass(frozen=True)
class Sleep:
    """The node turned its radio off at `since_s`, by this computer's clock."""

    since_s: float
    interval_s: float

    @property
    def patience_s(self) -> float:
        return _MISSED_ASLEEP * self.interval_s + _SLACK_ASLEEP_S

    def due_in_s(self, now_s: float) -> int:
        """Negative once the report is late."""
        return round(self.since_s + self.interval_s - now_s)


@dataclass(frozen=True)
class Node:
    """Replaced whole on each message, so that other threads may read it without a lock.

    `arrived_s` is when the state came, by this computer's clock. `time_s` is where the state
    stands in the history: the node's own time, if that was usable.
    """

    name: str
    online: bool = True
    state: Fields = field(default_factory=dict)
    arrived_s: float | None = None
    time_s: int | None = None
    sleep: Sleep | None = None
    # It said that it would leave the broker, as for an update, and be back by this time.
    away_until_s: float = 0

    @property
    def interval_s(self) -> float:
        return interval_of(self.state)

    @property
    def heard_s(self) -> float | None:
        """When it last reported, by this computer's clock."""
        return max(self.arrived_s or 0, self.sleep.since_s if self.sleep else 0) or None

    @property
    def current_is_estimated(self) -> bool:
        """Firmware that does not say so gives it away by its method, or by a sensor's alarm."""
        state = self.state
        lost = any(name.startswith(_CURRENT_SENSORS) for name in self.alarms)
        guessed = state.get("current_estimated") or state.get("method") == "sensorless" or lost
        return "current_a" in state and bool(guessed)

    @property
    def alarms(self) -> list[str]:
        names = (name.strip() for name in self.state.get("alarms", "").split(","))
        return list(dict.fromkeys(filter(None, names)))

    def has_relay(self, relay: str) -> bool:
        return bool(self.state.get(f"{relay}_reason") != NO_RELAY)

    def without_absent_relays(self, reading: Fields) -> Fields:
        """A lead with no relay is reported as connected, which nobody has measured."""
        absent = [f"{relay}_connected" for relay in RELAYS if not self.has_relay(relay)]
        return {key: value for key, value in reading.items() if key not in absent}

    def age_s(self, now_s: float) -> float | None:
        return None if self.arrived_s is None else max(0.0, now_s - self.arrived_s)

    def is_live(self, now_s: float) -> bool:
        """Judged by arrival, because the node's own clock may be unset, wrong or simulated."""
        age_s = self.age_s(now_s)
        patience_s = _MISSED_REPORTS * self.interval_s + _SLACK_S
        if self.sleep:
            patience_s = self.sleep.patience_s
        return self.online and age_s is not None and age_s <= patience_s

    def is_asleep(self, now_s: float) -> bool:
        """It said so, and is not overdue. Its last state may have come while nobody listened."""
        sleep = self.sleep
        return self.online and sleep is not None and now_s - sleep.since_s <= sleep.patience_s

    def is_silent(self, now_s: float) -> bool:
        return not (self.is_live(now_s) or self.is_asleep(now_s))

    def is_away(self, now_s: float) -> bool:
        return now_s < self.away_until_s and self.is_silent(now_s)

    def override_left_s(self, relay: str, now_s: float) -> int | None:
        """An override runs on while the node is asleep or out of touch."""
        left_s = self.state.get(f"{relay}_override_s", 0) - (self.age_s(now_s) or 0)
        return round(left_s) if left_s >= 1 else None

    def clock_s(self, now_s: float) -> int:
        """The present on this node's time axis, which is not ours if the node is simulated."""
        if self.time_s is None or self.arrived_s is None:
            return int(now_s)
        return int(self.time_s + now_s - self.arrived_s)

    def guess_time_s(self, now_s: float) -> int:
        """For a message with no date. A node that seems behind may only have been held up."""
        return max(int(now_s), self.clock_s(now_s))

    def time_by_uptime_s(self, fields: Fields) -> int | None:
        """When something happened, if that was during the same start as the latest state."""
        counted = all(key in fields and key in self.state for key in ("boot", "uptime_s"))
        if self.time_s is None or not counted or fields["boot"] != self.state["boot"]:
            return None
        return max(0, int(self.time_s + fields["uptime_s"] - self.state["uptime_s"]))
