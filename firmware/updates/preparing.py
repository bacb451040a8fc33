"""Keeps a copy of what an update replaces, sets the terms of its trial, and restarts the node."""

import asyncio
import os

import machine

from firmware.storage import files
from firmware.storage.state_writer import FILES as STATE_FILES
from firmware.updates import records
from firmware.updates.desk import desk
from firmware.updates.records import FOLDER, IMAGE, NEW, NIL, OLD
from firmware.updates.staging import clear_folder, hold_desk, make_folder, next_turn, stop_transfer

TRANSIENT = True

TYPE_CHECKING = False
if TYPE_CHECKING:
    from firmware.hub import Hub, Message

# A firmware must outlast the estimator's first jobs, which come after a minute.
_LEAST_FIRMWARE_S, _LEAST_CONFIG_S = 90, 30
# The guard's own deadline comes this much after the trial's.
_GRACE_S = 30
_PIECE_BYTES = 1024


def finish_transfer(hub: "Hub") -> None:
    offer, desk.offer = desk.offer, None
    if offer:
        hold_desk(hub)
        asyncio.create_task(_try_transfer(hub, offer))  # noqa: RUF006


async def _try_transfer(hub: "Hub", offer: "Message") -> None:
    terms = {"id": offer["id"], "trial_s": offer["trial_s"], "must_reach": "broker"}
    try:
        stop_transfer()
        files.write_bytes(records.PROGRESS, str(offer["pieces"]).encode())
        if await prepare_trial(hub, terms):
            from firmware.updates.restarting import restart_soon

            restart_soon(machine.soft_reset)
            return
    except MemoryError:
        # Before the trial is set, the same offer has it tried again.
        if records.is_on_trial():
            raise KeyboardInterrupt(machine.soft_reset)
    except OSError as error:
        _give_up(offer["id"], error)
    desk.held_s = 0


def _give_up(update_id: str, error: OSError) -> None:
    try:
        os.remove(records.OFFER_FILE)
        records.write_outcome(update_id, "undone", "bad-boot", f"flash error {error.args[0]}")
    except OSError:
        pass  # the next offer is refused, with that reason


async def prepare_trial(hub: "Hub", terms: "Message") -> bool:
    """False if the update changes nothing. Until its last write, the node is as it was."""
    changed = []
    for name in os.listdir(FOLDER):
        if name.startswith("new-") and await _keep_old(hub, name[4:]):
            changed.append(name[4:])
    if not changed:
        records.write_outcome(terms["id"], "unchanged")
        await clear_folder(hub)
        return False
    # A start on the new config overwrites this one.
    await _keep_old(hub, "config.good.json")
    await _keep_state(hub)
    firmware = any(name == IMAGE or name.endswith("py") for name in changed)
    terms["firmware"] = firmware
    terms["reversible"] = firmware and "config.json" not in changed
    terms["least_s"] = _LEAST_FIRMWARE_S if firmware else _LEAST_CONFIG_S
    # What is wrong already is not the update's doing, but a new config must be sound.
    renewed = ("bad-config", "bad-profile") if "config.json" in changed else ()
    terms["alarms"] = [name for name in hub.alarms if name not in renewed]
    terms["measuring"] = hub.snapshot()["voltage_v"] is not None
    await next_turn(hub)
    records.write_record(records.TERMS, terms)
    await next_turn(hub)
    begin_trial(hub, terms)
    return True


def begin_trial(hub: "Hub", terms: "Message") -> None:
    """From here on, the next start tries the update."""
    # A config cannot break the code that keeps its trial's time.
    deadline_s = terms["trial_s"] + _GRACE_S if terms["firmware"] else 0
    files.write_bytes(records.TRIAL, f"{records.RECORD_VERSION} 0 {deadline_s}".encode())
    hub.announce("update", "trying", away_s=terms["trial_s"] + 2 * _GRACE_S)


async def _keep_old(hub: "Hub", name: str) -> bool:
    """False if the new file is no different, and so has been dropped."""
    path = name.replace("+", "/")
    await next_turn(hub)
    if not files.exists(path):
        make_folder(path.rpartition("/")[0])
        open(NIL + name, "w").close()
    elif name == IMAGE:
        pass  # the guard moves it aside
    elif files.exists(NEW + name) and await _is_same(hub, path, NEW + name):
        os.remove(NEW + name)
        return False
    else:
        await _copy(hub, path, OLD + name)
    return True


async def _keep_state(hub: "Hub") -> None:
    """The update may save a state that this firmware and config cannot take up."""
    for number, path in enumerate(STATE_FILES):
        if files.exists(path):
            await next_turn(hub)
            # In one turn, so that no save comes between.
            files.write_bytes(records.STATES_BEFORE[number], files.read_bytes(path))


async def _is_same(hub: "Hub", path: str, other_path: str) -> bool:
    with open(path, "rb") as file, open(other_path, "rb") as other:
        while True:
            await next_turn(hub)
            piece = file.read(_PIECE_BYTES)
            if piece != other.read(_PIECE_BYTES):
                return False
            if not piece:
                return True


async def _copy(hub: "Hub", path: str, copy_path: str) -> None:
    with open(path, "rb") as file, open(copy_path, "wb") as copy:
        while piece := file.read(_PIECE_BYTES):
            await next_turn(hub)
            copy.write(piece)
