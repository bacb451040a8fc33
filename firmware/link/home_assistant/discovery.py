"""Announces the node to Home Assistant: one device, in one retained message for each entity."""

import asyncio

from firmware.link.encoding import encode
from firmware.supervision import memory
from leadline import __version__
from leadline.catalogue.relays import NO_RELAY

TRANSIENT = True

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterator

    from firmware.link.home_assistant.entities import Entity, Fields
    from firmware.link.session import Session
    from leadline.config import Config

    Entities = Callable[[Config, Fields], Iterator[Entity]]

# With no relay these would speak of a cut. The relay's reason stays, and says that there is none.
_NEED_A_RELAY = (
    ("charge", "charge_connected charge_wait_s charge_off_pct charge_on_pct"),
    ("load", "load_connected load_wait_s load_cut_pct time_to_cut_s"),
)
# Leaves the processor to the rest of the node between messages.
_PAUSE_MS = 20
# After one missed report, the next has this long to connect.
_SLACK_S = 120


def _readings() -> "Entities":
    from firmware.link.home_assistant.readings import entities

    return entities


def _conditions() -> "Entities":
    from firmware.link.home_assistant.conditions import entities

    return entities


def _controls() -> "Entities":
    from firmware.link.home_assistant.controls import entities

    return entities


async def publish_entities(session: "Session") -> None:
    """One group at a time is in the heap."""
    for load in (_readings, _conditions, _controls):
        memory.make_room()
        await asyncio.sleep_ms(_PAUSE_MS)
        await _publish(session, load)


async def _publish(session: "Session", load: "Callable[[], Entities]") -> None:
    config, hub, dialect = session.link.config, session.link.hub, session.link.dialect
    device = {
        "identifiers": ["leadline_" + hub.name],
        "name": hub.name,
        "model": "Leadline battery monitor",
        "sw_version": __version__,
    }
    state = hub.snapshot()
    absent = [keys for lead, keys in _NEED_A_RELAY if state[lead + "_reason"] == NO_RELAY]
    unswitched = " ".join(absent).split()
    for platform, key, declared in load()(config, state):
        fields = None if key in unswitched else declared
        if fields:
            fields["unique_id"] = f"leadline_{hub.name}_{platform}_{key}"
            fields["device"] = device
            fields["availability_topic"] = dialect.topic("status")
            if platform != "button":
                fields["state_topic"] = dialect.topic("state")
            if platform in ("button", "number"):
                fields["command_topic"] = dialect.topic("command")
                # A sleeping node's commands wait at the broker only if they are sent so.
                fields["qos"] = 1
            elif hub.sleep_s:
                # No last will tells of a node that fails in its sleep.
                fields["expire_after"] = 2 * hub.sleep_s + _SLACK_S
        topic = f"{config['mqtt']['discovery_prefix']}/{platform}/{hub.name}/{key}/config"
        # An empty message withdraws what an earlier config announced.
        await session.connection.deliver(topic, encode(fields) if fields else "", True)
        await asyncio.sleep_ms(_PAUSE_MS)
