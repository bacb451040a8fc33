"""Hears the update topic on one connection. The code that answers loads for each message."""

import asyncio

from firmware.supervision import memory
from firmware.updates.desk import desk
from firmware.updates.wire import ASK

TYPE_CHECKING = False
if TYPE_CHECKING:
    from firmware.link.session import Session

_JOB_BYTES = 12_000
_WAITS_FOR_ROOM = 10
_WAIT_MS = 100
# For a sender to follow its question with an offer, which wakes the node.
_LINGER_MS = 3000


class Receiver:
    def __init__(self, session: "Session") -> None:
        self._session = session
        self._asked = False

    async def receive(self, message: bytes, retained: bool) -> None:
        """A message that the heap has no room for is dropped: the sender repeats it."""
        self._asked = self._asked or message[:1] == ASK
        for _ in range(_WAITS_FOR_ROOM):
            if not memory.is_crowded(_JOB_BYTES):
                try:
                    await self._reply(await self._answer(message, retained))
                except MemoryError:
                    desk.offer = None  # the sender offers it again, and it resumes
                return
            await asyncio.sleep_ms(_WAIT_MS)

    async def _answer(self, message: bytes, retained: bool) -> str:
        await asyncio.sleep_ms(0)
        from firmware.updates.answering import answer

        return await answer(self._session.link.hub, message, retained)

    async def _reply(self, status: str) -> None:
        link = self._session.link
        memory.drop_transient_code()
        await asyncio.sleep_ms(0)
        await self._session.connection.publish(str(link.dialect.topic("update/status")), status)
        if desk.is_complete():
            from firmware.updates.preparing import finish_transfer

            finish_transfer(link.hub)

    async def linger(self) -> None:
        """Before a sleeping node's report ends."""
        if self._asked:
            await asyncio.sleep_ms(_LINGER_MS)
