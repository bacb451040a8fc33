"""Applies each message to the live picture of the fleet, and says what to store."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from sqlite3 import Connection

from . import energy, events, readings
from .database import save_node, unlist_node
from .messages import (
    Malformed,
    read_backlog,
    read_event,
    read_sleep,
    read_state,
    split_topic,
    stated_time_s,
)
from .node import Node, Sleep, interval_of

Write = Callable[[Connection], None]

MOST_NODES = 20_000
# Times worked out from the uptime rest on an arrival, so a repeat may land this far off.
_GUESS_JITTER_S = 30
_LONGEST_AWAY_S = 3600


@dataclass(frozen=True)
class Delivery:
    topic: str
    payload: bytes
    arrived_s: float
    retained: bool = False
    acknowledge: Callable[[], object] = lambda: None


class Fleet:
    def __init__(self, nodes: dict[str, Node]) -> None:
        self._nodes = nodes

    def nodes(self) -> list[Node]:
        return list(self._nodes.values())

    def get(self, name: str) -> Node | None:
        return self._nodes.get(name)

    def take(self, delivery: Delivery) -> list[Write]:
        """Raises Malformed, and changes nothing, if the message cannot be used."""
        name, kind = split_topic(delivery.topic)
        if not delivery.payload and kind == "status":
            # Clearing the retained status is how MQTT retires a device.
            self._nodes.pop(name, None)
            return [partial(unlist_node, name=name)]
        if not delivery.payload and kind == "sleep" and name not in self._nodes:
            return []
        if name not in self._nodes and len(self._nodes) >= MOST_NODES:
            raise Malformed(f"the dashboard already shows {MOST_NODES} nodes")
        node, writes = _HANDLERS[kind](self._nodes.get(name) or Node(name), delivery)
        self._nodes[name] = node
        return [partial(save_node, node=node), *writes]


def _status(node: Node, delivery: Delivery) -> tuple[Node, list[Write]]:
    if delivery.payload not in (b"online", b"offline"):
        raise Malformed("it says neither online nor offline")
    is_back = delivery.payload == b"online" and not delivery.retained
    away_until_s = 0 if is_back else node.away_until_s
    return replace(node, online=delivery.payload == b"online", away_until_s=away_until_s), []


def _state(last: Node, delivery: Delivery) -> tuple[Node, list[Write]]:
    state, name = read_state(delivery.payload), last.name
    stated_s = stated_time_s(state, delivery.arrived_s)
    if not delivery.retained:
        time_s = stated_s or last.guess_time_s(delivery.arrived_s)
        node = Node(name, True, state, delivery.arrived_s, time_s)
    elif stated_s and stated_s > (last.time_s or 0):
        # The broker may have held it for months, so its arrival says nothing of its age.
        node = Node(name, last.online, state, min(stated_s, delivery.arrived_s), stated_s)
    else:
        return last, []
    if state.get("sleeping") and node.arrived_s is not None:
        node = replace(node, sleep=Sleep(node.arrived_s, node.interval_s))
    node = replace(node, away_until_s=last.away_until_s)
    writes: list[Write] = []
    # A node often reports once before it has the date. That guess can now be put right.
    last_was_guessed = last.time_s and not stated_time_s(last.state, delivery.arrived_s)
    if stated_s and last_was_guessed and (true_s := node.time_by_uptime_s(last.state)):
        writes.append(partial(readings.move, node=name, from_s=last.time_s, to_s=true_s))
        writes.append(partial(energy.forget, node=name, time_s=last.time_s or 0))
    writes.append(partial(energy.store, node=name, state=state, time_s=node.time_s or 0))
    reading = node.without_absent_relays(state) | {"time_s": node.time_s}
    reading["interval_s"] = node.interval_s
    return node, [*writes, partial(readings.store, node=name, readings=[reading], replace=True)]


def _sleep(node: Node, delivery: Delivery) -> tuple[Node, list[Write]]:
    """The broker retains this, so a dashboard that starts between two reports knows of it."""
    if not delivery.payload:
        return replace(node, sleep=None), []
    sleep = read_sleep(delivery.payload)
    stated_s = stated_time_s(sleep, delivery.arrived_s)
    # It comes again at each reconnection, and must not bring a dead node back to life.
    if stated_s:
        is_news = stated_s > (node.time_s or 0)
    else:
        is_news = not (delivery.retained and (node.state or node.sleep))
    since_s = min(stated_s or delivery.arrived_s, delivery.arrived_s)
    if not is_news or (node.sleep and node.sleep.since_s > since_s):
        return node, []
    return replace(node, sleep=Sleep(since_s, interval_of(sleep))), []


def _event(node: Node, delivery: Delivery) -> tuple[Node, list[Write]]:
    event = read_event(delivery.payload)
    stated_s = stated_time_s(event, delivery.arrived_s)
    time_s = stated_s or node.time_by_uptime_s(event) or node.guess_time_s(delivery.arrived_s)
    dated = stated_s is not None
    if "away_s" in event:
        # One that comes late, out of the backlog, has already had some of its time.
        late_s = max(0, node.clock_s(delivery.arrived_s) - time_s)
        away_s = min(event["away_s"], _LONGEST_AWAY_S) - late_s
        node = replace(node, away_until_s=delivery.arrived_s + away_s)
    return node, [partial(events.store, node=node.name, event=event, time_s=time_s, dated=dated)]


def _backlog(node: Node, delivery: Delivery) -> tuple[Node, list[Write]]:
    dated, guessed = [], []
    for reading in map(node.without_absent_relays, read_backlog(delivery.payload)):
        if time_s := stated_time_s(reading, delivery.arrived_s):
            dated.append(reading | {"time_s": time_s})
        elif time_s := node.time_by_uptime_s(reading):
            guessed.append(reading | {"time_s": time_s})
    store = partial(readings.store, node=node.name)
    return node, [
        partial(store, readings=dated),
        partial(store, readings=guessed, apart_s=_GUESS_JITTER_S),
    ]


# The last level of each topic, and what it does to a node.
_HANDLERS = {
    "status": _status,
    "state": _state,
    "event": _event,
    "backlog": _backlog,
    "sleep": _sleep,
}
KINDS = tuple(_HANDLERS)
