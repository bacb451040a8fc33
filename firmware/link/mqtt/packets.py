"""Reading whole packets under a size cap, and asking the broker for an acknowledgement."""

import asyncio

from micropython import const

from firmware.queue import Queue

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from firmware.link.mqtt.connection import Connection

# Of a longer packet, only this much is kept.
_PACKET_BYTES = const(700)
_LAST_ID = const(65_535)
_PUBACK = const(b"\x40\x02")


def down(reason: str) -> OSError:
    """What to raise for one of the reasons that docs/mqtt.md lists.

    A class of our own would be a new one each time that this module is loaded.
    """
    return OSError(0, reason)


async def read(connection: "Connection", start: bytes) -> tuple[bytes, bytes]:
    """From a packet's first two bytes on: its fixed header, and the rest up to the cap."""
    more = connection.stream.readexactly
    header, length = start, start[1] & 127
    while header[-1] & 128:
        if len(header) == 5:
            raise down("bad-packet")
        header += await more(1)
        length |= (header[-1] & 127) << 7 * (len(header) - 2)
    body = await more(min(length, _PACKET_BYTES))
    for left in range(length - _PACKET_BYTES, 0, -_PACKET_BYTES):
        await more(min(left, _PACKET_BYTES))
        await asyncio.sleep_ms(2)
    return header, body


async def ask(
    connection: "Connection", answer: bytes, call: "Callable[..., Any]", *args: "Any"
) -> int:
    """Send, and wait for `answer` with the packet's id put in. Gives the real one's last byte."""
    while connection.owed:
        await asyncio.sleep_ms(20)
    # umqtt never wraps its packet id.
    connection.client.pid %= _LAST_ID
    answer = answer[:2] + (connection.client.pid + 1).to_bytes(2, "big") + answer[2:]
    queue = Queue(1)
    connection.owed = answer, queue
    await connection.send(answer, call, *args)
    await queue.wait()
    code: int = queue.pop()
    return code


async def publish(connection: "Connection", topic: str, text: str, retain: bool = False) -> None:
    """Return only once the broker has it."""
    call = connection.client.publish
    await ask(connection, _PUBACK, call, topic.encode(), text.encode(), retain, 1)
