"""All that a side task (display, link, log) may see of the node.

A side task is a module with `async def run(config, hub, beat)`. It calls `beat()` at least
every two minutes; if it does not, or if it raises, it is restarted with back-off.
"""

import asyncio

from firmware.queue import Queue

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from firmware.timekeeping.clock import Clock

    Message = dict[str, Any]

MESSAGE_VERSION = 1
_WAITING_COMMANDS = 4
_ANSWER_MS = 10_000
_POLL_MS = 100


class Hub:
    def __init__(self, name: str, clock: "Clock", snapshot: "Callable[[], Message]") -> None:
        self.name = name
        self.clock = clock
        # Gives the flat state of docs/mqtt.md. Readers share it, so none may change it.
        self.snapshot = snapshot
        # "off", "no-wifi", "no-broker" or "online"; why it is down; and the signal's strength.
        self.link = "off"
        self.link_reason: str | None = None
        self.rssi_dbm: int | None = None
        # The time between a sleeping node's reports, or 0 while it is awake.
        self.sleep_s = 0
        # Whether the broker holds the commands that come while the radio is off.
        self.commands_held = False
        # "setup" or "fallback" while the node's own access point is up, and what runs it then.
        self.access_point = ""
        self.portal: Any = None
        # A side task sets this to keep the node awake for a while, as a command does.
        self.wanted_awake = False
        # The ticks at which the next step begins, which may need much of the heap.
        self.step_due_ms: Any = 0
        self.alarms: set[str] = set()
        self.commands: list[tuple[Message, list[str]]] = []
        # What each side task wants done on Ctrl-C, such as writing out its buffer.
        self.on_stop: dict[str, Callable[[], None]] = {}
        self._listeners: dict[str, Queue] = {}

    def add_listener(self, listener: str, size: int) -> None:
        self._listeners[listener] = Queue(size)

    def events(self, listener: str) -> Queue:
        """A listener's own queue of events. It outlasts a restart of the listener."""
        return self._listeners[listener]

    def set_link(self, link: str, reason: str | None, rssi_dbm: int | None = None) -> None:
        self.link = link
        self.link_reason = reason
        self.rssi_dbm = rssi_dbm

    def announce(self, kind: str, reason: str, **details: "Any") -> None:
        """Send an event to every listener."""
        clock = self.clock
        details.update(version=MESSAGE_VERSION, kind=kind, reason=reason)
        details.update(time_s=clock.now_s(), boot=clock.boot, uptime_s=clock.uptime_s)
        for queue in self._listeners.values():
            queue.put(details)

    def set_alarm(self, name: str, active: bool, cause: str = "") -> None:
        """Raise or clear an alarm. A change is announced."""
        if active == (name in self.alarms):
            return
        if active:
            self.alarms.add(name)
        else:
            self.alarms.remove(name)
        self.announce("alarm", name, active=active, cause=cause)

    async def command(self, request: "Message") -> str:
        """Have the control task check and carry out a command. Gives the refusal, or ""."""
        if len(self.commands) >= _WAITING_COMMANDS:
            return "too many commands are waiting"
        answer: list[str] = []
        self.commands.append((request, answer))
        for _ in range(_ANSWER_MS // _POLL_MS):
            await asyncio.sleep_ms(_POLL_MS)
            if answer:
                return answer[0]
        return "the control task gave no answer"
