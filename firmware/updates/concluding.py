"""Says how an update's trial has ended, and clears away the files that lost."""

import os

import machine

from firmware.storage import files
from firmware.updates import records
from firmware.updates.desk import desk
from firmware.updates.staging import clear_folder, next_turn

TRANSIENT = True

TYPE_CHECKING = False
if TYPE_CHECKING:
    from firmware.hub import Hub
    from firmware.supervision.recovery import Recovery

_NEW_BOOT = records.NEW + "boot.py"
_LAST_GOOD = "config.good.json"
_GUARDS_TIMER = 1


async def conclude(hub: "Hub", recovery: "Recovery") -> None:
    """After a power cut it runs again."""
    try:
        await next_turn(hub)
        kept = records.read_text(records.VERDICT) == records.KEPT
        if records.is_on_trial():
            if not kept and records.has_started():
                raise OSError  # the guard has not managed to put the old files back
            machine.Timer(_GUARDS_TIMER).deinit()
            os.remove(records.TRIAL)
        if kept and files.exists(_NEW_BOOT):
            os.rename(_NEW_BOOT, "boot.py")
        await next_turn(hub)
        if not files.exists(records.OUTCOME):
            _tell(hub, recovery)
        await next_turn(hub)
        await clear_folder(hub, _keep_way_back() if kept else [])
    except (OSError, MemoryError):
        pass  # the verdict is still there, so it is tried again
    desk.held_s = 0


def _keep_way_back() -> list[str]:
    """Gives the files that `fall_back` needs.

    There is none from a new config: months later, the old one may be for another battery.
    """
    names = os.listdir(records.FOLDER)
    terms = records.read_record(records.TERMS)
    if not (terms and terms.get("reversible")):
        return []
    ways = [name for name in names if name[:4] in ("old-", "nil-") and name[4:] != _LAST_GOOD]
    return [records.FOLDER + "/" + name for name in ways] + [records.TERMS]


def _tell(hub: "Hub", recovery: "Recovery") -> None:
    reason, _, detail = records.read_text(records.VERDICT).partition(" ")
    result = "undone"
    if reason == records.KEPT:
        result, reason = reason, ""
    elif reason == "crashed":
        # The guard knows only that the node started again.
        detail = recovery.cause
        if recovery.reason == "interrupted":
            reason = recovery.reason
    hub.announce("update", result, cause=reason, detail=detail)
    terms = records.read_record(records.TERMS)
    records.write_outcome(terms["id"] if terms else None, result, reason, detail)
