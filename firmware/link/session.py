"""One connection's life: what the node sends on it, and what it does with what it hears."""

import asyncio
import time

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Awaitable, Callable
    from typing import Any

    from firmware.hub import Message
    from firmware.link.home_assistant.announcer import Announcer
    from firmware.link.mqtt.connection import Connection
    from firmware.link.parts import Link
    from firmware.updates.receiver import Receiver

# The time between pings, and the least that the broker gets for any answer.
_PING_MS = 20_000
# Leaves the processor to the rest of the node during a flood of messages.
_PAUSE_MS = 10
_WAIT_MS = 200
# For the last packets to leave before the radio stops.
_PARTING_MS = 200


class Session:
    def __init__(self, link: "Link", connection: "Connection") -> None:
        self.link = link
        self.connection = connection
        self._announcer: Announcer | None = None
        self._receiver: Receiver | None = None
        if link.config["mqtt"]["updates"]:
            from firmware.updates import receiver

            self._receiver = receiver.Receiver(self)
        self._tending = False
        # The first is the one that runs the session.
        self._tasks: list[Any] = [asyncio.current_task()]
        self._fault: Exception | None = None

    async def run(self, work: "Callable[[Session], Awaitable[None]]") -> Exception:
        """Start `work`, ping the broker until something breaks the connection, and give that."""
        link, connection = self.link, self.connection
        try:
            self.start(self._begin, work)
            while True:
                link.beat()
                await asyncio.sleep_ms(_PING_MS)
                if connection.is_overdue():
                    self._fault = asyncio.TimeoutError()
                    return self._fault
                self.start(connection.ping)
                if link.time_server.is_due():
                    self.start(self.catch_up)
        except asyncio.CancelledError:
            fault = self._fault
            if link.hub.sleep_s:
                if fault and self._receiver:
                    await self._receiver.linger()
                # So that the broker's closing of the connection is no new fault.
                self._fault = EOFError()
                self.start(connection.take_leave)
                await asyncio.sleep_ms(_PARTING_MS)
            if fault is None:
                raise
            return fault
        finally:
            try:
                for task in self._tasks[1:]:
                    task.cancel()
            finally:
                connection.close()

    def start(self, call: "Callable[..., Awaitable[None]]", *args: "Any") -> None:
        """Run a task that ends with the session, and ends the session if it fails."""
        self._tasks.append(asyncio.create_task(self._guard(call, args)))

    async def send_state(self) -> None:
        link = self.link
        rssi_dbm = link.radio.rssi_dbm()
        link.hub.set_link("online", None, rssi_dbm)
        await link.dialect.tell_state(self, rssi_dbm)

    async def send_event(self, event: "Message") -> None:
        if message := self.link.dialect.event_message(event):
            await self.connection.deliver(*message)

    async def send_next_event(self) -> "Message":
        """It stays in the queue until the broker has it."""
        events, clock = self.link.events, self.link.hub.clock
        event: Message = events.items[0]
        now_s = clock.now_s()
        time_s = event["time_s"] or (now_s and now_s - clock.uptime_s + event["uptime_s"])
        await self.send_event(dict(event, time_s=time_s))
        if events.items[0] is event:
            events.pop()
        return event

    async def wait_for_discovery(self) -> None:
        """It takes a few seconds, and the heap has no room for a second large job beside it."""
        while self._announcer and self._announcer.publishing:
            await asyncio.sleep_ms(_WAIT_MS)

    async def _guard(self, call: "Callable[..., Awaitable[None]]", args: "Any") -> None:
        try:
            await call(*args)
        except Exception as error:
            if self._fault is None:
                self._fault = error
                self._tasks[0].cancel()
        self._tasks.remove(asyncio.current_task())

    async def _begin(self, work: "Callable[[Session], Awaitable[None]]") -> None:
        link, connection = self.link, self.connection
        if link.commands:
            link.commands.start_afresh()
        self.start(self._listen)
        # Subscribed first, so that whoever sees `online` can send a command at once.
        for topic in link.dialect.subscriptions():
            # The broker holds only what was subscribed to at QoS 1.
            held = link.hub.commands_held and topic == link.dialect.topic("command")
            if not await connection.subscribe(topic, int(held)):
                link.report("subscription-refused")
        if status := link.dialect.topic("status"):
            await connection.deliver(status, "online", True)
        await work(self)

    async def serve(self) -> None:
        """The work of a node that is awake."""
        link = self.link
        if notice := link.dialect.topic("sleep"):
            await self.connection.deliver(notice, "", True)
        if self._receiver:
            # The status goes out unasked, which also shows that a new firmware can send it.
            await self._receiver.receive(b"", False)
        self.start(self._report_states)
        self.start(self._report_events)
        if link.config["mqtt"]["home_assistant"]:
            from firmware.link.home_assistant import announcer

            self._announcer = announcer.Announcer(self)
            self._announcer.announce()
        await self.catch_up()

    async def _listen(self) -> None:
        link = self.link
        while True:
            topic, payload, retained = await self.connection.receive()
            if topic == str(link.dialect.topic("command")).encode():
                if link.commands:
                    await link.commands.take(self, payload, retained)
            elif self._receiver and topic.endswith(b"/update"):
                if payload and not (self._announcer and self._announcer.publishing):
                    await self._receiver.receive(payload, retained)
            elif self._announcer and payload == b"online" and not retained:
                self._announcer.announce()
            else:
                link.dialect.hear(topic, payload)
            await asyncio.sleep_ms(_PAUSE_MS)

    async def _report_states(self) -> None:
        due_ms, interval_ms = time.ticks_ms(), 1000 * self.link.dialect.interval_s
        while self.link.radio.is_joined():
            await self.send_state()
            # A state whose time has passed is not made up.
            wait_ms = interval_ms - max(0, time.ticks_diff(time.ticks_ms(), due_ms)) % interval_ms
            due_ms = time.ticks_add(time.ticks_ms(), wait_ms)
            await asyncio.sleep_ms(wait_ms)
        raise EOFError  # the socket itself may not notice for minutes

    async def _report_events(self) -> None:
        """Each event in turn, and after a change the state too."""
        while True:
            await self.link.events.wait()
            event = await self.send_next_event()
            if event["kind"] in ("relay", "alarm", "command"):
                await self.send_state()

    async def catch_up(self) -> None:
        """Keep the clock right, and empty the backlog."""
        if self._tending:
            return
        self._tending = True
        await self.link.time_server.set_clock_if_due()
        if not self.link.backlog.is_empty():
            await self.wait_for_discovery()
            from firmware.link.backlog.delivery import deliver

            await deliver(self)
        self._tending = False
