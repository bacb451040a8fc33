"""Repeats the discovery on each connection, and whenever Home Assistant restarts."""

import asyncio

from firmware.supervision import memory

TYPE_CHECKING = False
if TYPE_CHECKING:
    from firmware.link.session import Session

# Home Assistant needs a moment to subscribe. It also spaces out a flood of births.
_SETTLE_MS = 5000
_ROOM_POLL_MS = 5000


class Announcer:
    def __init__(self, session: "Session") -> None:
        self._session = session
        self._rounds = 0
        self.publishing = False

    def announce(self) -> None:
        """Start the announcement, or have the one under way go round once more."""
        self._rounds += 1
        if self._rounds == 1:
            self.publishing = True
            self._session.start(self._repeat)

    async def _repeat(self) -> None:
        while self._rounds:
            # The broker retains the last discovery, so the next can wait.
            while memory.is_crowded(memory.LARGE_JOB_BYTES):
                self.publishing = False
                await asyncio.sleep_ms(_ROOM_POLL_MS)
            self._rounds, self.publishing = 1, True
            await self._discover()
            self.publishing = False
            await asyncio.sleep_ms(_SETTLE_MS)
            await self._session.send_state()
            self._rounds -= 1

    async def _discover(self) -> None:
        from firmware.link.home_assistant.discovery import publish_entities

        await asyncio.sleep_ms(0)
        await publish_entities(self._session)
