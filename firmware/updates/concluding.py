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
_GUARDS_TIMER = 1


async def conclude(hub: "Hub", recovery: "Recovery") -> None:
    """After a power cut it runs again."""
    try:
        await next_turn(hub)
        reason, _, detail = records.read_text(records.VERDICT).partition(" ")
        if reason == records.KEPT:
            if records.is_on_trial():
                machine.Timer(_GUARDS_TIMER).deinit()
                os.remove(records.TRIAL)
            if files.exists(_NEW_BOOT):
                await next_turn(hub)
                os.rename(_NEW_BOOT, "boot.py")
        elif reason == "crashed":
            # The guard knows only that the node started again.
            detail = recovery.cause
            if recovery.reason == "interrupted":
                reason = recovery.reason
        await next_turn(hub)
        if not files.exists(records.OUTCOME):
            _tell(hub, reason, detail)
        await clear_folder(hub)
    except OSError:
        pass  # the next offer clears what is left
    desk.held_s = 0


def _tell(hub: "Hub", reason: str, detail: str) -> None:
    kept = reason == records.KEPT
    result = reason if kept else "undone"
    outcome = {"result": result, "reason": None if kept else reason, "detail": detail or None}
    outcome["id"] = (records.read_record(records.TERMS) or {}).get("id")
    hub.announce("update", result, cause="" if kept else reason, detail=detail)
    records.write_record(records.OUTCOME, outcome)
