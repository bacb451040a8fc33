"""MQTT packets out to an asyncio stream, with umqtt.simple as their encoder.

umqtt.simple blocks on its socket, so it takes this object for one: `write`, `read` and
`setblocking` act on memory, which already holds whatever it will read.
"""

import asyncio

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from firmware.queue import Queue


class Connection:
    def __init__(self, sock: "Any", client: "Any") -> None:
        self.sock = sock
        self.stream: Any = asyncio.StreamReader(sock)
        self.client = client
        client.sock = self
        self.written = self.unread = b""
        self.busy = False
        # The answer that the broker owes, and where it goes.
        self.owed: tuple[bytes, Queue] | None = None

    def write(self, data: bytes, length: int | None = None) -> None:
        self.written += data[:length]

    def read(self, count: int) -> bytes:
        data, self.unread = self.unread[:count], self.unread[count:]
        return data

    def setblocking(self, value: "Any") -> None:
        pass

    async def send(self, unread: bytes, call: "Callable[..., Any]", *args: "Any") -> None:
        """Make a call of umqtt's with `unread` on its socket, and send what it writes.

        It needs no deadline: whatever sticks here also holds up the next ping, which has one.
        """
        while self.busy:
            await asyncio.sleep_ms(20)
        self.busy = True
        self.unread = unread
        call(*args)
        if self.written:
            self.stream.write(self.written)
            self.written = b""
            await self.stream.drain()
        self.busy = False

    async def publish(self, topic: str, text: str) -> None:
        # umqtt would count a str's length in characters.
        await self.send(b"", self.client.publish, topic.encode(), text.encode())
