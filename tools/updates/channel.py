"""The way to each node through the broker, and what the broker lets on about it."""

import contextlib
import secrets
import time
from collections.abc import Iterator
from queue import Empty, Queue

from paho.mqtt.client import MQTTMessage

from ..dashboard.connection import Broker, Connection
from ..dashboard.messages import Fields, Malformed, read_event, read_sleep, read_state
from ..errors import BadInput, Failure
from .orders import Order
from .wire import Status, new_ask, read_status

_KINDS = ("status", "sleep", "state", "event")
_STATUS = "update/status"
_CONNECT_S = 30
# Anyone may publish, and must not be able to fill the host's memory.
_MOST_WAITING = 100


class Channel:
    """To one node. Once it has a config that renames it, also under the new name."""

    def __init__(self, switchboard: "Switchboard", order: Order) -> None:
        self.order = order
        self._names = {order.name}
        # Another node is online under the name that this one's config would give it.
        self.later_name_is_taken = False
        # "online" or "offline", once the broker has said which.
        self.presence = ""
        # The time between its reports, or 0 while it is awake.
        self.sleep_s = 0.0
        # Whether its config takes updates, once a state has said.
        self.takes_updates: bool | None = None
        # Its latest event about an update. Events are not signed.
        self.update_event: Fields = {}
        self.standing_ask = new_ask()
        self._switchboard = switchboard
        self._statuses: Queue[Status] = Queue()
        self._keeper: Connection | None = None

    @property
    def broker_problem(self) -> str:
        return self._switchboard.connection.problem

    def send(self, message: bytes) -> None:
        for name in self._names:
            self._switchboard.connection.publish(f"leadline/{name}/update", message)

    def follow_to_later_name(self) -> None:
        self._names = {self.order.name, self.order.later_name}

    def next_status(self, within_s: float) -> Status | None:
        try:
            return self._statuses.get(timeout=max(0, within_s))
        except Empty:
            return None

    def ask_at_each_report(self) -> None:
        """Leaves an ask with the broker, where a sleeping node finds it.

        It keeps the node's radio on for longer. So it has a connection of its own, whose last
        will takes it away however this program ends.
        """
        if self._keeper:
            return
        topic = f"leadline/{self.order.name}/update"

        def leave_ask(problem: str) -> None:
            if not problem:
                keeper.publish(topic, self.standing_ask, 1, True)

        self._keeper = keeper = Connection(
            self._switchboard.connection.broker,
            _client_id(),
            [f"leadline/{self.order.name}/status"],
            lambda message: None,
            on_change=leave_ask,
            will=(topic, b""),
        )
        keeper.start()

    def close(self) -> None:
        if keeper := self._keeper:
            self._keeper = None
            keeper.publish(f"leadline/{self.order.name}/update", b"", 0, True)
            keeper.stop()

    def hear(self, name: str, kind: str, payload: bytes, retained: bool) -> None:
        if name not in self._names:
            if kind == "status":
                self.later_name_is_taken = payload == b"online"
        elif kind == _STATUS and not retained:
            if (status := read_status(payload)) and self._statuses.qsize() < _MOST_WAITING:
                self._statuses.put(status)
        elif kind == "event" and not retained:
            if (event := read_event(payload))["kind"] == "update":
                self.update_event = event
        elif kind == "state" and not retained:
            self.takes_updates = bool(read_state(payload).get("updates"))
        elif kind == "status" and name == self.order.name:
            self.presence = payload.decode() if payload in (b"online", b"offline") else ""
        elif kind == "sleep" and name == self.order.name:
            self.sleep_s = max(0, read_sleep(payload)["interval_s"]) if payload else 0


class Switchboard:
    def __init__(self, broker: Broker, orders: list[Order]) -> None:
        self.channels = [Channel(self, order) for order in orders]
        self._by_name = {
            name: channel
            for channel in self.channels
            for name in (channel.order.name, channel.order.later_name)
        }
        self.connection = Connection(
            broker,
            _client_id(),
            [f"leadline/{name}/{_STATUS}" for name in self._by_name],
            self._sort,
            optional_topics=[f"leadline/{n}/{kind}" for n in self._by_name for kind in _KINDS],
        )

    def _sort(self, message: MQTTMessage) -> None:
        with contextlib.suppress(Malformed, ValueError, KeyError):
            _, name, kind = message.topic.split("/", 2)
            self._by_name[name].hear(name, kind, bytes(message.payload), bool(message.retain))


@contextlib.contextmanager
def channels_to(broker: Broker, orders: list[Order]) -> Iterator[list[Channel]]:
    switchboard = Switchboard(broker, orders)
    connection = switchboard.connection
    connection.start()
    try:
        # In short steps, since Windows does not hear Ctrl-C during a wait.
        end_s = time.monotonic() + _CONNECT_S
        while not connection.first_attempt_over.wait(0.2) and time.monotonic() < end_s:
            pass
        if not connection.connected:
            kind = BadInput if connection.refused else Failure
            raise kind(
                f"cannot use the broker at {broker}: {connection.problem or 'it does not answer'}"
            )
        yield switchboard.channels
    finally:
        for channel in switchboard.channels:
            channel.close()
        connection.stop()


def _client_id() -> str:
    return "leadline-up-" + secrets.token_hex(5)
