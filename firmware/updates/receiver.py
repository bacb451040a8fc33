"""Hears the update topic on one connection. The code that answers loads for each message."""

import asyncio

from firmware.supervision import memory
from firmware.updates.desk import desk
from firmware.updates.wire import ASK

TYPE_CHECKING = False
if TYPE_CHECKING:
    from firmware.link.session import Session

_JOB_BYTES = 13_000
# The heap has no room for the job beside the estimator's, so it runs between two steps.
_JOB_MS = 300
_POLL_MS = 50
# For a sender to follow its question with an offer, which wakes the node.
_LINGER_MS = 3000


class Receiver:
    def __init__(self, session: "Session") -> None:
        self._session = session
        self._asked = False

    async def receive(self, message: bytes, retained: bool) -> None:
        """A message that the heap has no room for is dropped: the sender repeats it."""
        self._asked = self._asked or message[:1] == ASK
        while desk.until_step_ms() < _JOB_MS:
            await asyncio.sleep_ms(_POLL_MS)
        if memory.is_crowded(_JOB_BYTES):
            return
        await asyncio.sleep_ms(0)
        try:
            await self._answer(message, retained)
            if desk.is_complete():
                await asyncio.sleep_ms(0)
                from firmware.updates.preparing import finish_transfer

                finish_transfer(self._session.link.hub)
        except MemoryError:
            desk.offer = None  # the sender offers it again, and it resumes

    async def _answer(self, message: bytes, retained: bool) -> None:
        from firmware.updates.answering import answer

        await answer(self._session, message, retained)
        memory.drop_transient_code()

    async def linger(self) -> None:
        """Before a sleeping node's report ends."""
        if self._asked:
            await asyncio.sleep_ms(_LINGER_MS)
