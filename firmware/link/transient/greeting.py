"""What the node does first on each connection."""

from micropython import const

from firmware.link.mqtt import packets
from firmware.link.transient import chores

TYPE_CHECKING = False
if TYPE_CHECKING:
    from firmware.link.session import Session

_SUBACK = const(b"\x90\x03\0")
_REFUSED = const(0x80)


async def run(session: "Session") -> None:
    link, connection, prefix = session.link, session.connection, session.prefix
    settings = link.config["mqtt"]
    topics = [] if prefix else ["downlink/#"]
    if prefix and settings["commands"]:
        topics.append(prefix + "command")
    if settings["home_assistant"]:
        topics.append(settings["discovery_prefix"] + "/status")
    # umqtt insists on a callback before it subscribes. Each message gets a real one.
    connection.client.set_callback(len)
    session.start(session.listen)
    # Subscribed first, so that whoever sees `online` can send a command at once.
    for topic in topics:
        code = await packets.ask(connection, _SUBACK, connection.client.subscribe, topic.encode())
        if code == _REFUSED and "subscription-refused" not in link.reported:
            link.reported.append("subscription-refused")
            link.hub.announce("link", "subscription-refused")
    if prefix:
        await packets.publish(connection, prefix + "status", "online", True)
    session.start(session.report_states)
    session.start(session.report_events)
    if settings["home_assistant"]:
        link.borrow("home_assistant.discovery").rediscover(session)
    await chores.run(session)
