"""The dashboard's connection to the broker."""

import json
import logging
import secrets
import time
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from queue import Empty, SimpleQueue

from paho.mqtt.client import MQTTMessage

from ..errors import Failure
from .connection import Broker, Connection
from .fleet import KINDS, Delivery
from .held import Held, HeldCommands
from .messages import Fields, Malformed, clean, read_object

__all__ = ["Broker", "Subscriber"]

log = logging.getLogger(__name__)

_REPLY_DEADLINE_S = 12
# A broker's rules may date from before the `sleep` topic, which only helps after a start.
_NEEDED_KINDS = KINDS.index("sleep")


class Subscriber(Connection):
    """Its session persists, so the broker holds messages while it is away."""

    def __init__(self, broker: Broker, client_id: str, deliver: Callable[[Delivery], None]) -> None:
        topics = [f"leadline/+/{kind}" for kind in (*KINDS, "reply")]
        super().__init__(
            broker,
            client_id,
            topics[:_NEEDED_KINDS],
            self._take,
            persistent=True,
            optional_topics=topics[_NEEDED_KINDS:],
            on_change=self._log,
        )
        self.held = HeldCommands()
        self._deliver = deliver
        self._replies: dict[tuple[str, str], SimpleQueue[Fields]] = {}

    def command(self, node: str, request: Fields) -> str:
        """Sends a command and gives the node's refusal, or "". Raises Failure if none answers."""
        identifier = self._new_identifier()
        key = (f"leadline/{node}/reply", identifier)
        self._replies[key] = SimpleQueue()
        try:
            # At QoS 0 nothing holds a command back, to be obeyed hours after it was meant.
            payload = json.dumps(request | {"version": 1, "id": identifier})
            self.publish(f"leadline/{node}/command", payload, qos=0)
            reply = self._replies[key].get(timeout=_REPLY_DEADLINE_S)
        except Empty:
            raise Failure("The node did not answer. Is mqtt.commands on in its config?") from None
        finally:
            del self._replies[key]
        return _refusal(reply)

    def hold(self, node: str, request: Fields, node_time_s: int, within_s: float) -> None:
        """Leaves a command with the broker for a sleeping node, which refuses it once it is old."""
        identifier = self._new_identifier()
        self.held.add(identifier, Held(node, request["command"], time.time() + within_s))
        extras = {"version": 1, "id": identifier, "expires_s": int(node_time_s + within_s)}
        self.publish(f"leadline/{node}/command", json.dumps(request | extras), qos=1)

    def _new_identifier(self) -> str:
        if not self.connected:
            raise Failure("The dashboard has no connection to the broker, so nothing was sent.")
        return secrets.token_hex(6)

    def _log(self, problem: str) -> None:
        if problem:
            log.warning("No broker at %s: %s. Trying again.", self.broker, problem)
        else:
            log.info("Connected to the broker at %s.", self.broker)

    def _take(self, message: MQTTMessage) -> None:
        acknowledge = partial(self.acknowledge, message)
        payload = bytes(message.payload)
        with suppress(UnicodeDecodeError, Malformed):
            if message.topic.rpartition("/")[2] in KINDS:
                topic, retained = message.topic, bool(message.retain)
                self._deliver(Delivery(topic, payload, time.time(), retained, acknowledge))
                return
            reply = read_object(payload)
            identifier, reply = str(reply.get("id")), clean(reply) | {"ok": reply.get("ok")}
            if waiting := self._replies.get((message.topic, identifier)):
                waiting.put(reply)
            self.held.answer(message.topic.split("/")[1], identifier, _refusal(reply))
        acknowledge()


def _refusal(reply: Fields) -> str:
    return "" if reply.get("ok") is True else reply.get("error") or "it gave no reason"
