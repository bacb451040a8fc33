"""One report of a sleeping node: its state and events go out, and waiting commands come in."""

import asyncio

from firmware.hub import MESSAGE_VERSION
from firmware.link.encoding import encode
from firmware.link.faults import Down, reason_for
from firmware.link.session import Session
from firmware.supervision import memory

TRANSIENT = True

TYPE_CHECKING = False
if TYPE_CHECKING:
    from firmware.link.mqtt.connection import Connection
    from firmware.link.parts import Link
    from firmware.link.reports import Reports

_POLL_MS = 100
_REDIRECT_MS = 500


async def report(link: "Link", reports: "Reports") -> None:
    """Sets `reports.delivered`. What the broker did not get waits on flash."""
    hub, reason = link.hub, "no-answer"
    try:
        reason = await _try(link, reports)
        if reason == "redirected":
            reason = await _try(link, reports)
    finally:
        hub.link_reason = None if reports.delivered else reason
        if reports.delivered:
            link.forget_reports()
            hub.set_alarm("low-memory", False)
        else:
            link.report_failure(reason)
            link.hold_backlog()


async def _try(link: "Link", reports: "Reports") -> str:
    """Why it ended."""
    try:
        connection = await _connect(link)
    except Exception as error:
        return reason_for(error, "unreachable")
    fault = await Session(link, connection).run(lambda session: _tell(session, reports))
    return reason_for(fault, "connection-lost")


async def _connect(link: "Link") -> "Connection":
    from firmware.link.connecting.attempt import connect

    await asyncio.sleep_ms(0)
    return await connect(link, False)


async def _tell(session: Session, reports: "Reports") -> None:
    link, connection, hub = session.link, session.connection, session.link.hub
    # If not, the discovery and the backlog wait until the node wakes.
    roomy = not memory.is_crowded(memory.LARGE_JOB_BYTES)
    if link.config["mqtt"]["home_assistant"] and reports.announced_s != hub.sleep_s and roomy:
        sleep_s = hub.sleep_s
        await _announce(session)
        reports.announced_s = sleep_s
    while link.events.items:
        await session.send_next_event()
    await session.send_state()
    if topic := link.dialect.topic("sleep"):
        notice = {"version": MESSAGE_VERSION, "interval_s": hub.sleep_s}
        await connection.deliver(topic, encode(dict(notice, time_s=hub.clock.now_s())), True)
    else:
        await asyncio.sleep_ms(_REDIRECT_MS)
    reports.delivered = True
    if roomy:
        await session.catch_up()
    # The broker sent the commands that it held before it acknowledged all that.
    await asyncio.sleep_ms(_POLL_MS)
    while link.commands and link.commands.under_way:
        await asyncio.sleep_ms(_POLL_MS)
    raise Down("asleep")


async def _announce(session: Session) -> None:
    from firmware.link.home_assistant.discovery import publish_entities

    await asyncio.sleep_ms(0)
    await publish_entities(session)
