"""Announces the node to Home Assistant: one device, in one retained message for each entity."""

import asyncio

from firmware.link.encoding import encode
from firmware.link.home_assistant.entities import entities
from firmware.link.mqtt import packets
from leadline import __version__

TYPE_CHECKING = False
if TYPE_CHECKING:
    from firmware.link.session import Session

# Leaves the processor to the rest of the node between messages.
_PAUSE_MS = 20
# Home Assistant needs a moment to subscribe. It also spaces out a flood of births.
_SETTLE_MS = 5000


def rediscover(session: "Session") -> None:
    """Start the announcement, or have the one under way go round once more."""
    session.discoveries += 1
    if session.discoveries == 1:
        session.start(_announce, session)


async def _announce(session: "Session") -> None:
    while session.discoveries:
        session.discoveries = 1
        await _publish_entities(session)
        await asyncio.sleep_ms(_SETTLE_MS)
        await session.send_state()
        session.discoveries -= 1


async def _publish_entities(session: "Session") -> None:
    config, hub = session.link.config, session.link.hub
    device = {
        "identifiers": ["leadline_" + hub.name],
        "name": hub.name,
        "model": "Leadline battery monitor",
        "sw_version": __version__,
    }
    for platform, key, fields in entities(config, hub.snapshot()):
        if fields:
            fields["unique_id"] = f"leadline_{hub.name}_{platform}_{key}"
            fields["device"] = device
            fields["availability_topic"] = session.prefix + "status"
            if platform != "button":
                fields["state_topic"] = session.prefix + "state"
            if platform in ("button", "number"):
                fields["command_topic"] = session.prefix + "command"
        topic = f"{config['mqtt']['discovery_prefix']}/{platform}/{hub.name}/{key}/config"
        # An empty message withdraws what an earlier config announced.
        await packets.publish(session.connection, topic, encode(fields) if fields else "", True)
        await asyncio.sleep_ms(_PAUSE_MS)
