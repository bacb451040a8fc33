"""The time between two connections: attempts with back-off, while the backlog fills."""

import asyncio
import errno
import gc
import time

from micropython import const

from firmware.link.backlog import holding as backlog

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from firmware.link import Link
    from firmware.link.session import Session

_FIRST_WAIT_MS = const(2000)
_LONGEST_WAIT_MS = const(120_000)
# A connection that breaks sooner counts as one more failure.
_LASTING_S = const(300)
_WATCH_MS = const(5000)
# An ordinary start connects within this time, and so writes nothing to flash.
_START_S = const(20)


async def run(session: "Session", fault: Exception | None) -> None:
    """Return once the session has its connection. `fault` ended the one before."""
    link = session.link
    clock = link.hub.clock
    if clock.uptime_s - link.online_s >= _LASTING_S:
        link.failures, link.reported = 0, []
    reason = fault and _reason(fault, "connection-lost" if link.wlan.isconnected() else "no-wifi")
    watcher = asyncio.create_task(_watch(session))
    try:
        while True:
            if reason:
                await _back_off(link, reason)
            try:
                session.connection = await link.borrow("connecting.attempt").run(session)
                break
            except Exception as error:
                reason = _reason(error, "unreachable")
    finally:
        watcher.cancel()
    link.hub.link = "online"
    link.online_s = clock.uptime_s


def _reason(fault: Exception, otherwise: str) -> str:
    """Never the text of another's exception, which could quote a password."""
    if isinstance(fault, MemoryError) or fault.args == (errno.ENOMEM,):
        return "out-of-memory"
    if isinstance(fault, asyncio.TimeoutError):
        return "no-answer"
    if not isinstance(fault, (OSError, EOFError)):
        raise fault  # not the network's doing, so the supervisor raises the alarm
    return str(fault.args[1]) if fault.args[:1] == (0,) else otherwise


async def _back_off(link: "Link", reason: str) -> None:
    # Once for each reason, so that a flapping link cannot crowd out the battery's events.
    if reason not in link.reported:
        link.reported.append(reason)
        link.hub.announce("link", reason)
    wait_ms = min(_FIRST_WAIT_MS << min(link.failures, 10), _LONGEST_WAIT_MS)
    link.failures += 1
    link.beat()
    link.give_back()
    # Spread out, so that a fleet does not come back to a restarted broker all at once.
    chance: Any = time.ticks_us()
    await asyncio.sleep_ms(wait_ms - chance % (wait_ms // 2))
    # The radio and TLS draw on the same memory as the heap.
    gc.collect()


async def _watch(session: "Session") -> None:
    link = session.link
    while True:
        link.hub.link = "no-broker" if link.wlan.isconnected() else "no-wifi"
        try:
            if link.hub.clock.uptime_s >= _START_S:
                backlog.hold_events(link)
                if session.prefix:
                    backlog.hold_reading(link)
        except (OSError, MemoryError):
            pass  # events stay in their queue, and the state's own save reports the flash
        await asyncio.sleep_ms(_WATCH_MS)
