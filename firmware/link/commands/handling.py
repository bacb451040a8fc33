"""Passes commands to the control task at a bounded rate, and answers every one."""

from firmware.hub import MESSAGE_VERSION
from firmware.link.allowance import Allowance
from firmware.link.encoding import encode
from firmware.supervision import memory

TYPE_CHECKING = False
if TYPE_CHECKING:
    from firmware.hub import Hub, Message
    from firmware.link.session import Session

# Each command that reaches the control task costs a save to flash.
_BURST = 20
_COST_S = 10
_MOST_UNDER_WAY = 4


class Commands:
    def __init__(self, hub: "Hub") -> None:
        self._hub = hub
        self._allowance = Allowance(hub.clock, _BURST, _COST_S)
        self.under_way = 0

    def start_afresh(self) -> None:
        """The commands that were under way have ended with their connection."""
        self.under_way = 0

    async def take(self, session: "Session", payload: bytes, retained: bool) -> None:
        request, refusal = _parse(payload, self._hub.clock.now_s())
        if retained:
            refusal = "a retained command would run again at each connection; clear it"
        if not refusal and (self.under_way >= _MOST_UNDER_WAY or not self._allowance.spend()):
            refusal = "too many commands; wait and send it again"
        if refusal:
            await _reply(session, request, refusal)
        else:
            self.under_way += 1
            session.start(self._carry_out, session, request)

    async def _carry_out(self, session: "Session", request: "Message") -> None:
        await session.wait_for_discovery()
        await _reply(session, request, await self._hub.command(request))
        self.under_way -= 1


def _parse(payload: bytes, now_s: int | None) -> "tuple[Message, str]":
    from firmware.link.commands.parsing import parse

    # Not left for the tick to do, since the command's own code loads first.
    memory.drop_transient_code()
    return parse(payload, now_s)


async def _reply(session: "Session", request: "Message", refusal: str) -> None:
    reply = {"version": MESSAGE_VERSION, "id": request.get("id"), "command": request.get("command")}
    reply["ok"] = not refusal
    if refusal:
        reply["error"] = refusal
    await session.connection.publish(str(session.link.dialect.topic("reply")), encode(reply))
