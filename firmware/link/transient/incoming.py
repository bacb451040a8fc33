"""Takes a packet from the broker. It never waits for another, which would queue behind it."""

import asyncio

from micropython import const

from firmware.link.mqtt import packets

TYPE_CHECKING = False
if TYPE_CHECKING:
    from firmware.link.session import Session

# Leaves the processor to the rest of the node during a flood.
_PAUSE_MS = const(10)


async def run(session: "Session", start: bytes) -> None:
    connection = session.connection
    header, body = await packets.read(connection, start)
    packet = header + body
    # PUBLISH, at QoS 0 or 1, with room for its topic and id.
    if start[0] & 0xF4 == 0x30 and len(body) >= 2 + int.from_bytes(body[:2], "big") + (
        start[0] & 2
    ):
        message: list[bytes] = []
        connection.client.set_callback(lambda *args: message.extend(args))
        await connection.send(packet, connection.client.wait_msg)
        # The callback would keep this module in memory.
        connection.client.set_callback(len)
        await _take(session, message[0], message[1], bool(start[0] & 1))
        await asyncio.sleep_ms(_PAUSE_MS)
    elif connection.owed and packet[:4] == connection.owed[0][:4]:
        connection.owed[1].put(packet[-1])
        connection.owed = None
    else:
        raise packets.down("bad-packet")


async def _take(session: "Session", topic: bytes, payload: bytes, retained: bool) -> None:
    link, prefix = session.link, session.prefix
    settings = link.config["mqtt"]
    if topic == (prefix + "command" if prefix else "downlink/ds/command").encode():
        if settings["commands"]:
            await link.borrow("commands.handling").run(session, payload, retained)
    elif topic == b"downlink/redirect" and not prefix:
        link.redirect = link.borrow("blynk.redirect").destination(payload, settings)
        if link.redirect:
            raise packets.down("redirected")
    elif settings["home_assistant"] and payload == b"online" and not retained:
        link.borrow("home_assistant.discovery").rediscover(session)
