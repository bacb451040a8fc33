"""Judges a signed offer, and gets the flash ready for its pieces."""

import asyncio
import json
import os

from firmware.link.backlog.holding import Backlog
from firmware.startup.chip import bytecode_version, this_board
from firmware.storage import files
from firmware.updates import records
from firmware.updates.desk import desk
from firmware.updates.staging import clear_folder, hold_desk, is_held, make_folder, stop_transfer
from leadline.flash_room import SPARE_BESIDE_UPDATE_KB

TRANSIENT = True

TYPE_CHECKING = False
if TYPE_CHECKING:
    from firmware.hub import Hub, Message

_SHORTEST_TRIAL_S, _LONGEST_TRIAL_S = 120, 3600


async def take_offer(hub: "Hub", content: bytes) -> tuple[str, ...]:
    """Gives the reason for a refusal, and its detail."""
    if is_held(hub) or records.is_on_trial():
        return ("busy",)
    offer = json.loads(content)
    if offer == desk.offer:
        return ()
    stop_transfer()
    if not (offer["pieces"] > 0 and _SHORTEST_TRIAL_S <= offer["trial_s"] <= _LONGEST_TRIAL_S):
        raise ValueError
    if offer["board"] != this_board():
        return "other-board", this_board()
    if offer["mpy"] not in (None, bytecode_version()):
        return "other-mpy", str(bytecode_version())
    make_folder(records.FOLDER)
    begun = records.read_record(records.OFFER_FILE)
    if begun and begun["id"] == offer["id"]:
        desk.offer, desk.wanted = offer, int(records.read_text(records.PROGRESS) or 0)
        return ()
    hold_desk(hub)
    if [name for name in os.listdir(records.FOLDER) if name != "outcome.json"]:
        # That takes seconds, in which the link must go on listening.
        asyncio.create_task(_clear(hub))  # noqa: RUF006
        return ()
    try:
        return await _begin_transfer(offer)
    finally:
        desk.held_s = 0


async def _begin_transfer(offer: "Message") -> tuple[str, ...]:
    await asyncio.sleep_ms(0)
    block_bytes, _, _, free_blocks = os.statvfs("/")[:4]
    await asyncio.sleep_ms(0)
    short_kb = (offer["blocks"] - free_blocks) * block_bytes // 1024 + SPARE_BESIDE_UPDATE_KB
    if short_kb > 0:
        # The backlog is on its way to the broker, and leaves room behind it.
        return "no-room" if Backlog().is_empty() else "busy", f"{short_kb} KB more is needed"
    if files.exists(records.OUTCOME):
        os.remove(records.OUTCOME)
    records.write_record(records.OFFER_FILE, offer)
    desk.offer = offer
    return ()


async def _clear(hub: "Hub") -> None:
    try:
        await clear_folder(hub)
    except OSError:
        pass  # the next offer tries again
    desk.held_s = 0
