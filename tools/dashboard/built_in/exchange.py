"""Who has subscribed to what, and the messages that are retained or held for them."""

import base64
import time
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any

from paho.mqtt.client import topic_matches_sub

FORMAT_VERSION = 1
_LAST_PACKET_ID = 65_535
# For each client that is away or slow. Later messages are dropped, as Mosquitto drops them.
_MOST_HELD = 20_000
_MOST_HELD_BYTES = 16_000_000
_FORGOTTEN_AFTER_S = 14 * 86400


@dataclass(frozen=True)
class Message:
    topic: str
    payload: bytes
    qos: int
    retain: bool = False

    def saved(self) -> list[Any]:
        return [self.topic, base64.b64encode(self.payload).decode(), self.qos, self.retain]

    @classmethod
    def restored(cls, topic: str, payload: str, qos: int, retain: bool) -> "Message":
        return cls(str(topic), base64.b64decode(payload), min(int(qos), 1), bool(retain))


@dataclass
class Session:
    persistent: bool
    # Each filter's QoS.
    subscriptions: dict[str, int] = field(default_factory=dict)
    # By packet id, oldest first, until the client acknowledges them.
    held: dict[int, Message] = field(default_factory=dict)
    # Takes a message and its packet id. None while the client is away.
    send: Callable[[Message, int | None], None] | None = None
    seen_s: float = field(default_factory=time.time)
    _held_bytes: int = 0
    _packet_id: int = 0

    def deliver(self, message: Message) -> None:
        packet_id = None
        if message.qos:
            if len(self.held) >= _MOST_HELD or self._held_bytes > _MOST_HELD_BYTES:
                return
            packet_id = self._next_packet_id()
            self.held[packet_id] = message
            self._held_bytes += len(message.payload)
        if self.send:
            self.send(message, packet_id)

    def acknowledge(self, packet_id: int) -> None:
        if message := self.held.pop(packet_id, None):
            self._held_bytes -= len(message.payload)

    def _next_packet_id(self) -> int:
        while True:
            self._packet_id = self._packet_id % _LAST_PACKET_ID + 1
            if self._packet_id not in self.held:
                return self._packet_id


class Exchange:
    def __init__(self) -> None:
        self.sessions: dict[str, Session] = {}
        self._retained: dict[str, Message] = {}

    def join(self, client_id: str, persistent: bool) -> tuple[Session, bool]:
        """The client's session, and whether it is one from before."""
        known = self.sessions.get(client_id)
        if persistent and known and known.persistent:
            known.seen_s = time.time()
            return known, True
        session = self.sessions[client_id] = Session(persistent)
        return session, False

    def leave(self, client_id: str) -> None:
        session = self.sessions[client_id]
        session.send, session.seen_s = None, time.time()
        if not session.persistent:
            del self.sessions[client_id]

    def publish(self, message: Message) -> None:
        if message.retain and message.payload:
            self._retained[message.topic] = message
        elif message.retain:
            self._retained.pop(message.topic, None)
        for session in self.sessions.values():
            wanted = session.subscriptions.items()
            if levels := [qos for name, qos in wanted if _matches(name, message.topic)]:
                session.deliver(replace(message, qos=min(message.qos, max(levels)), retain=False))

    def send_retained(self, session: Session, name: str) -> None:
        for message in self._retained.values():
            if _matches(name, message.topic):
                session.deliver(replace(message, qos=min(message.qos, session.subscriptions[name])))

    def saved(self) -> dict[str, Any]:
        """What must outlast a restart, such as a command that waits for a sleeping node."""
        sessions = {
            client_id: {
                "subscriptions": dict(session.subscriptions),
                "held": [message.saved() for message in session.held.values()],
                # By the day, or a connected client would have the file written without end.
                "seen_s": (time.time() if session.send else session.seen_s) // 86400 * 86400,
            }
            for client_id, session in self.sessions.items()
            if session.persistent
        }
        retained = [message.saved() for message in self._retained.values()]
        return {"version": FORMAT_VERSION, "retained": retained, "sessions": sessions}

    @classmethod
    def restored(cls, saved: dict[str, Any]) -> "Exchange":
        if saved["version"] != FORMAT_VERSION:
            raise ValueError("its version is unknown")
        exchange = cls()
        for fields in saved["retained"]:
            exchange.publish(Message.restored(*fields))
        for client_id, kept in saved["sessions"].items():
            if time.time() - kept["seen_s"] < _FORGOTTEN_AFTER_S:
                subscriptions = {name: int(qos) for name, qos in kept["subscriptions"].items()}
                session = Session(True, subscriptions, seen_s=kept["seen_s"])
                exchange.sessions[client_id] = session
                for fields in kept["held"]:
                    session.deliver(Message.restored(*fields))
        return exchange


def _matches(name: str, topic: str) -> bool:
    # Most filters are one node's own topic, and need no parsing.
    return topic_matches_sub(name, topic) if "+" in name or "#" in name else name == topic
