"""A node's reasons, in the catalogue's words."""

from typing import Any

from leadline.catalogue import Table
from leadline.catalogue.index import ALARMS, LINK_REASONS
from leadline.catalogue.updates import REFUSALS, UNDOINGS

from ..phrases import explanation

_LONGEST_DETAIL = 300


def refusal(status: dict[str, Any]) -> str:
    return _told(REFUSALS, status["refused"], status["detail"])


def undoing(outcome: dict[str, Any]) -> str:
    return _told(UNDOINGS, outcome.get("reason"), outcome.get("detail"))


def _told(table: Table, reason: object, detail: object) -> str:
    entry = next((entry for entry in table.entries if entry.name == reason), None)
    words = entry.headline if entry else f"Its reason is {_plain(reason)}"
    if cause := ALARMS.get(str(detail)) or LINK_REASONS.get(str(detail)):
        return f"{words} ({cause.name}: {cause.headline}). {cause.advice or explanation(cause)}"
    words += f" ({_plain(detail)})." if detail else "."
    return f"{words} {explanation(entry)}".strip() if entry else words


def _plain(text: object) -> str:
    return "".join(c if c.isprintable() else " " for c in str(text)[:_LONGEST_DETAIL]).strip()
