"""Leadline's own topics and messages. Another service's dialect is a subclass."""

from firmware.hub import MESSAGE_VERSION
from firmware.link.encoding import encode

TYPE_CHECKING = False
if TYPE_CHECKING:
    from firmware.hub import Hub, Message
    from firmware.link.session import Session
    from leadline.config import Config


class Dialect:
    def __init__(self, config: "Config", hub: "Hub") -> None:
        self._hub = hub
        self._settings = settings = config["mqtt"]
        self.user: str | None = settings["user"]
        self.interval_s: int = settings["interval_s"]

    def topic(self, name: str) -> str | None:
        """Such as "status", "backlog", "command" or "reply". None if the dialect lacks it."""
        return f"leadline/{self._hub.name}/{name}"

    def subscriptions(self) -> list[str]:
        settings = self._settings
        topics = [str(self.topic("command"))] if settings["commands"] else []
        if settings["updates"]:
            topics.append(str(self.topic("update")))
        if settings["home_assistant"]:
            topics.append(settings["discovery_prefix"] + "/status")
        return topics

    def address(self) -> tuple[str, int]:
        """The host and port for the next attempt."""
        settings = self._settings
        return settings["host"], settings["port"] or (8883 if settings["ca_file"] else 1883)

    def hear(self, topic: bytes, payload: bytes) -> None:
        """Takes a message that is no command. It may end the connection, by raising Down."""

    async def tell_state(self, session: "Session", rssi_dbm: int | None) -> None:
        await session.connection.publish(str(self.topic("state")), self._encoded_state(rssi_dbm))

    def _encoded_state(self, rssi_dbm: int | None) -> str:
        # The snapshot may be from just before the connection.
        state = dict(self._hub.snapshot(), link="online", link_reason=None, rssi_dbm=rssi_dbm)
        state["interval_s"] = self._hub.sleep_s or self.interval_s
        state["commands"] = int(self._settings["commands"])
        if self._settings["updates"]:
            state["updates"] = 1
        return encode(state)

    def event_message(self, event: "Message") -> tuple[str, str] | None:
        """None where the dialect has no place for this event, or sends it in its own time."""
        return str(self.topic("event")), encode(event)

    async def send_waiting_events(self, session: "Session") -> None:
        """Those that a dialect sends in its own time are on flash once this returns."""

    async def send_held_readings(self, session: "Session", readings: "list[Message]") -> None:
        for reading in readings:
            del reading["version"]
        message = encode({"version": MESSAGE_VERSION, "readings": readings})
        await session.connection.deliver(str(self.topic("backlog")), message)
