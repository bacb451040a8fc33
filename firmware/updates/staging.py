"""Work on update/ that takes many turns of the loop, and must have the folder to itself."""

import asyncio
import os

from firmware.storage import files
from firmware.updates.desk import desk
from firmware.updates.records import FOLDER, OFFER_FILE, OUTCOME, TERMS, VERDICT

TRANSIENT = True

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    from firmware.hub import Hub

_HOLD_S = 15
# Leaves the processor to the rest of the node.
_PAUSE_MS = 10
_IS_FOLDER = 0x4000


def is_held(hub: "Hub") -> bool:
    return desk.held_s > hub.clock.uptime_s


def hold_desk(hub: "Hub") -> None:
    desk.held_s = hub.clock.uptime_s + _HOLD_S
    hub.wanted_awake = True


async def next_turn(hub: "Hub") -> None:
    hold_desk(hub)
    await asyncio.sleep_ms(_PAUSE_MS)


def stop_transfer() -> None:
    """What is on the flash stays, for the same offer to go on from."""
    part, desk.part, desk.offer, desk.wanted = desk.part, None, None, 0
    if part:
        part.close()


def make_folder(path: str) -> None:
    if path and not files.exists(path):
        make_folder(path.rpartition("/")[0])
        os.mkdir(path)


async def clear_folder(hub: "Hub", spared: "Sequence[str]" = ()) -> None:
    """All but the last outcome.

    The offer and the terms go first, so that neither is used with half its files. The verdict
    goes last, since it has the next start finish the job.
    """
    paths = [FOLDER + "/" + name for name in os.listdir(FOLDER)]
    first = (OFFER_FILE, TERMS)
    for path in sorted(paths, key=lambda path: (path not in first) + (path == VERDICT)):
        if path != OUTCOME and path not in spared:
            await _remove(hub, path)


async def _remove(hub: "Hub", path: str) -> None:
    await next_turn(hub)
    if os.stat(path)[0] & _IS_FOLDER:
        for name in os.listdir(path):
            await _remove(hub, path + "/" + name)
        await next_turn(hub)
        os.rmdir(path)
    else:
        os.remove(path)
