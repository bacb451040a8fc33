"""The time between two connections: attempts with back-off, while the backlog fills."""

import asyncio
import gc
import time

from firmware.link.faults import reason_for

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from firmware.link.mqtt.connection import Connection
    from firmware.link.parts import Link

_FIRST_WAIT_MS = 2000
_LONGEST_WAIT_MS = 120_000
# A connection that breaks sooner counts as one more failure.
_LASTING_S = 300
# The driver can report a dead association as connected, so it is renewed after so many failures.
_FAILURES_PER_JOIN = 10
_WATCH_MS = 5000
# An ordinary start connects within this time, and so writes nothing to flash.
_START_S = 20


class Retries:
    def __init__(self, link: "Link") -> None:
        self._link = link
        # Attempts since the last lasting connection, and the uptime at which the last one began.
        self._failures = self._online_s = 0

    async def connect(self, fault: Exception | None) -> "Connection":
        """Return once there is a connection. `fault` ended the one before."""
        link, hub = self._link, self._link.hub
        if hub.clock.uptime_s - self._online_s >= _LASTING_S:
            self._failures = 0
            link.forget_reports()
        lost = "connection-lost" if link.radio.is_joined() else "no-wifi"
        reason = fault and reason_for(fault, lost)
        watcher = asyncio.create_task(self._watch())
        try:
            while True:
                if reason:
                    await self._back_off(reason)
                try:
                    connection = await self._attempt()
                    break
                except Exception as error:
                    reason = reason_for(error, "unreachable")
        finally:
            watcher.cancel()
        hub.set_link("online", None)
        hub.set_alarm("low-memory", False)
        self._online_s = hub.clock.uptime_s
        return connection

    async def _attempt(self) -> "Connection":
        from firmware.link.connecting.attempt import connect

        await asyncio.sleep_ms(0)
        return await connect(self._link, (self._failures + 1) % _FAILURES_PER_JOIN == 0)

    async def _back_off(self, reason: str) -> None:
        link = self._link
        self._show(reason)
        link.report_failure(reason)
        wait_ms = min(_FIRST_WAIT_MS << min(self._failures, 10), _LONGEST_WAIT_MS)
        self._failures += 1
        link.beat()
        # Spread out, so that a fleet does not come back to a restarted broker all at once.
        chance: Any = time.ticks_us()
        await asyncio.sleep_ms(wait_ms - chance % (wait_ms // 2))
        # It frees what the last connection's socket and TLS held.
        gc.collect()

    def _show(self, reason: str | None) -> None:
        self._link.hub.set_link("no-broker" if self._link.radio.is_joined() else "no-wifi", reason)

    async def _watch(self) -> None:
        link, hub = self._link, self._link.hub
        while True:
            self._show(hub.link_reason)
            if hub.clock.uptime_s >= _START_S:
                link.hold_backlog()
            await asyncio.sleep_ms(_WATCH_MS)
