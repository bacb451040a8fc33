"""Chooses the saved state to go on from, once an update has been undone."""

from firmware.storage.state_reader import read_state
from firmware.updates.records import KEPT, STATES_BEFORE, VERDICT, read_text

TRANSIENT = True

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


def usable_states(saved: "dict[str, Any] | None") -> "list[dict[str, Any]]":
    """The best first. The trial's own has counted its charge, but may be for another battery."""
    before = None if read_text(VERDICT) == KEPT else read_state([], STATES_BEFORE)
    if not (before and saved):
        return [state for state in (saved, before) if state]
    if saved["saves"] >= before["saves"] and _wiring(saved) == _wiring(before):
        return [saved, before]
    # Or the next start would take the trial's for the newer.
    for key in ("saves", "boot"):
        before[key] = max(before[key], saved[key])
    return [before]


def _wiring(state: "dict[str, Any]") -> "Any":
    try:
        return state["monitor"]["battery"], state["sensors"]
    except (LookupError, TypeError):
        return None
