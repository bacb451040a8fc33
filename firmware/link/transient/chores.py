"""The work beside a running connection: keeping the clock right and emptying the backlog."""

from firmware.link import time_server as timekeeping
from firmware.link.backlog import holding as backlog
from firmware.storage.files import exists

TYPE_CHECKING = False
if TYPE_CHECKING:
    from firmware.link.session import Session


async def run(session: "Session") -> None:
    if session.tending:
        return
    session.tending = True
    await timekeeping.set_clock_if_due(session.link)
    if any(exists(name) for name in backlog.EVENT_FILES + backlog.READING_FILES):
        await session.link.borrow("backlog.delivery").run(session)
    session.tending = False
