"""Puts a config from the node's own page on trial."""

import asyncio
import json
import os

import machine

from firmware.storage import files
from firmware.updates import records
from firmware.updates.desk import desk
from firmware.updates.preparing import begin_trial, prepare_trial
from firmware.updates.restarting import restart_soon
from firmware.updates.staging import clear_folder, hold_desk, is_held, make_folder, stop_transfer

TRANSIENT = True

TYPE_CHECKING = False
if TYPE_CHECKING:
    from firmware.hub import Hub

_ID = "page"
_TRIAL_S = 120
_NEW_CONFIG = records.NEW + "config.json"


async def try_config(hub: "Hub", content: bytes, must_reach: str) -> str:
    """Gives a refusal, or "" and restarts the node in two seconds.

    The config is kept only if the node then reaches `must_reach`: "broker", "wifi" or "".
    """
    terms = records.read_record(records.TERMS) if records.is_on_trial() else None
    if is_held(hub) or (terms and (terms["id"] != _ID or files.exists(records.VERDICT))):
        return "an update is under way; try again in a few minutes"
    # The relays hold through a soft reset, but NAME.local takes a new name only at a hard one.
    renamed = (json.loads(content).get("node", {}).get("name") or hub.name) != hub.name
    hold_desk(hub)
    try:
        if terms:
            # The way back still leads to the config from before the first change.
            terms["must_reach"] = must_reach or terms["must_reach"]
            records.write_record(records.TERMS, terms)
            files.write_bytes(_NEW_CONFIG, content)
            begin_trial(hub, terms)
        elif not await _stage(hub, content, must_reach):
            desk.held_s = 0
            return ""
    except OSError:
        desk.held_s = 0
        return "the node's flash cannot be written"
    restart_soon(machine.reset if renamed else machine.soft_reset)
    return ""


async def _stage(hub: "Hub", content: bytes, must_reach: str) -> bool:
    stop_transfer()
    make_folder(records.FOLDER)
    await clear_folder(hub)
    if files.exists(records.OUTCOME):
        os.remove(records.OUTCOME)
    await asyncio.sleep_ms(0)
    files.write_bytes(_NEW_CONFIG, content)
    return await prepare_trial(hub, {"id": _ID, "trial_s": _TRIAL_S, "must_reach": must_reach})
