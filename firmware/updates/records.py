"""The files in update/ that say how an update stands. rollback.py describes the rest."""

import json

from firmware.storage import files

TRANSIENT = True

TYPE_CHECKING = False
if TYPE_CHECKING:
    from firmware.hub import Message

RECORD_VERSION = 1
FOLDER = "update"
IMAGE = "linked"
NEW, OLD, NIL = "update/new-", "update/old-", "update/nil-"
TRIAL = "update/trial"
VERDICT = "update/verdict"
KEPT = "kept"
# What is being received, and the first piece of it that is not safely on the flash.
OFFER_FILE = "update/offer.json"
PROGRESS = "update/next"
# What the trial asks for. The old firmware writes it, and the new one reads it.
# It stays for as long as a kept firmware can still be undone.
TERMS = "update/terms.json"
STATES_BEFORE = ("update/state-0.txt", "update/state-1.txt")
OUTCOME = "update/outcome.json"


def read_record(path: str) -> "Message | None":
    try:
        record: Message = json.loads(files.read_bytes(path))
        return record if record["version"] == RECORD_VERSION else None
    except (OSError, ValueError, KeyError, TypeError):
        return None


def write_record(path: str, record: "Message") -> None:
    files.write_json(path, dict(record, version=RECORD_VERSION))


def read_text(path: str) -> str:
    return files.read_bytes(path).decode() if files.exists(path) else ""


def is_on_trial() -> bool:
    return files.exists(TRIAL)


def has_started() -> bool:
    """Whether the guard has counted a start of the trial, and so has swapped the files."""
    return read_text(TRIAL).split()[1:2] != ["0"]


def last_outcome() -> "Message | None":
    """Its `id`, its `result` (kept, unchanged or undone), a `reason` and a `detail`."""
    return read_record(OUTCOME)


def write_outcome(update_id: str | None, result: str, reason: str = "", detail: str = "") -> None:
    outcome = {"id": update_id, "result": result, "reason": reason or None}
    outcome["detail"] = detail or None
    write_record(OUTCOME, outcome)
