"""One connection's life, on Leadline's own topics."""

import asyncio
import time

from micropython import const

from firmware.link.encoding import encode

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Awaitable, Callable
    from typing import Any

    from firmware.hub import Message
    from firmware.link import Link
    from firmware.link.mqtt.connection import Connection

# The time between pings, and the least that the broker gets for any answer.
_PING_MS = const(20_000)
_PINGRESP = const(b"\xd0\0")


class Session:
    def __init__(self, link: "Link") -> None:
        self.link = link
        self.connection: Connection
        self.interval_s: int = link.config["mqtt"]["interval_s"]
        # Empty in a dialect that has none of Leadline's topics.
        self.prefix = "leadline/" + link.hub.name + "/"
        self.pinged = self.tending = False
        # The borrowed jobs keep their counts here, since their modules come and go.
        self.commands = self.discoveries = 0
        # The first is the one that runs the session.
        self.tasks: list[Any] = [asyncio.current_task()]
        self.error: Exception | None = None

    async def run(self) -> Exception:
        """Ping the broker until something breaks the connection, and give what did."""
        link, connection, owed = self.link, self.connection, None
        try:
            self.start(link.borrow("transient.greeting").run, self)
            while True:
                link.beat()
                await asyncio.sleep_ms(_PING_MS)
                link.give_back()
                if self.pinged or (owed and owed is connection.owed):
                    self.error = asyncio.TimeoutError()
                    return self.error
                self.pinged, owed = True, connection.owed
                self.start(connection.send, b"", connection.client.ping)
                if link.hub.clock.uptime_s >= link.clock_due_s:
                    self.start(link.borrow("transient.chores").run, self)
        except asyncio.CancelledError:
            if self.error is None:
                raise
            return self.error
        finally:
            for task in self.tasks[1:]:
                task.cancel()
            connection.sock.close()

    def start(self, call: "Callable[..., Awaitable[None]]", *args: "Any") -> None:
        """Run a task that ends with the session, and ends the session if it fails."""
        self.tasks.append(asyncio.create_task(self._guard(call, args)))

    async def _guard(self, call: "Callable[..., Awaitable[None]]", args: "Any") -> None:
        try:
            await call(*args)
        except Exception as error:
            if self.error is None:
                self.error = error
                self.tasks[0].cancel()
        self.tasks.remove(asyncio.current_task())

    async def listen(self) -> None:
        while True:
            start = await self.connection.stream.readexactly(2)
            if start == _PINGRESP and self.pinged:
                self.pinged = False
            else:
                await self.link.borrow("transient.incoming").run(self, start)

    async def report_states(self) -> None:
        due_ms, interval_ms = time.ticks_ms(), 1000 * self.interval_s
        while self.link.wlan.isconnected():
            await self.send_state()
            # A state whose time has passed is not made up.
            wait_ms = interval_ms - max(0, time.ticks_diff(time.ticks_ms(), due_ms)) % interval_ms
            due_ms = time.ticks_add(time.ticks_ms(), wait_ms)
            await asyncio.sleep_ms(wait_ms)
        raise EOFError  # the socket itself may not notice for minutes

    async def report_events(self) -> None:
        while True:
            await self.link.events.wait()
            await self.link.borrow("transient.events").run(self)

    async def send_state(self) -> None:
        state = dict(self.link.hub.snapshot(), link="online", interval_s=self.interval_s)
        state["commands"] = int(self.link.config["mqtt"]["commands"])
        await self.connection.publish(self.prefix + "state", encode(state))

    def word(self, event: "Message") -> tuple[str, str] | None:
        """An event's topic and payload, or None where the dialect has no place for it."""
        return self.prefix + "event", encode(event)
