"""Undoes a firmware that was kept, but has since fallen into a crash loop."""

import os

import machine

from firmware.storage import files
from firmware.updates import records

TRANSIENT = True

TYPE_CHECKING = False
if TYPE_CHECKING:
    from firmware.supervision.recovery import Recovery


def fall_back(recovery: "Recovery") -> None:
    """Returns only if there is nothing to go back to. To the guard, a trial has crashed."""
    terms = records.read_record(records.TERMS) or {}
    if terms.get("reversible") and records.read_text(records.VERDICT) in ("", records.KEPT):
        for path in (records.OUTCOME, records.VERDICT):
            if files.exists(path):
                os.remove(path)
        # As it stands after a first start.
        files.write_bytes(records.TRIAL, f"{records.RECORD_VERSION} 1 0".encode())
        # The old firmware is not to blame for these crashes.
        recovery.crashes = 0
        recovery.note(recovery.cause)
        machine.soft_reset()
