"""Passes commands to the control task at a bounded rate, and answers every one."""

import asyncio

from micropython import const

from firmware.hub import MESSAGE_VERSION
from firmware.link.commands.parsing import parse
from firmware.link.encoding import encode

TYPE_CHECKING = False
if TYPE_CHECKING:
    from firmware.hub import Message
    from firmware.link.session import Session

# Each command that reaches the control task costs a save to flash.
_BURST = const(20)
_COST_S = const(10)
_MOST_UNDER_WAY = const(4)


async def run(session: "Session", payload: bytes, retained: bool) -> None:
    request, refusal = parse(payload)
    if retained:
        refusal = "a retained command would run again at each connection; clear it"
    if not refusal and not _admit(session):
        refusal = "too many commands; wait and send it again"
    if refusal:
        await _reply(session, request, refusal)
    else:
        session.commands += 1
        session.start(_carry_out, session, request)


def _admit(session: "Session") -> bool:
    link = session.link
    uptime_s = link.hub.clock.uptime_s
    spent_s = max(link.spent_s, uptime_s) + _COST_S
    if session.commands >= _MOST_UNDER_WAY or spent_s > uptime_s + _BURST * _COST_S:
        return False
    link.spent_s = spent_s
    return True


async def _carry_out(session: "Session", request: "Message") -> None:
    try:
        refusal = await session.link.hub.command(request)
    except asyncio.TimeoutError:
        refusal = "the control task gave no answer"
    await _reply(session, request, refusal)
    session.commands -= 1


async def _reply(session: "Session", request: "Message", refusal: str) -> None:
    reply = {"version": MESSAGE_VERSION, "id": request.get("id"), "command": request.get("command")}
    reply["ok"] = not refusal
    if refusal:
        reply["error"] = refusal
    await session.connection.publish((session.prefix or "ds/") + "reply", encode(reply))
