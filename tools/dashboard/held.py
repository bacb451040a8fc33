"""Commands that wait at the broker for a sleeping node, and what became of them."""

import threading
from dataclasses import dataclass, replace

from .. import phrases
from . import wording
from .messages import Fields

_MOST_KEPT = 1000
_SHOWN_FOR_S = 86400


@dataclass(frozen=True)
class Held:
    node: str
    command: str
    expires_s: float
    # The node's refusal, or "". None until it has answered.
    refusal: str | None = None

    def view(self, now_s: float) -> Fields:
        if self.refusal is not None:
            outcome = "refused" if self.refusal else "done"
        else:
            outcome = "waiting" if now_s <= self.expires_s else "unanswered"
        title = phrases.COMMANDS.get(self.command, self.command)
        error = self.refusal and wording.refusal(self.refusal)
        return {"command": self.command, "title": title, "outcome": outcome, "error": error}


class HeldCommands:
    """In memory only. One that was carried out is among the node's events for good."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._by_id: dict[str, Held] = {}

    def add(self, identifier: str, held: Held) -> None:
        with self._lock:
            self._by_id[identifier] = held
            if len(self._by_id) > _MOST_KEPT:
                del self._by_id[next(iter(self._by_id))]

    def answer(self, node: str, identifier: str, refusal: str) -> None:
        with self._lock:
            held = self._by_id.get(identifier)
            if held and held.node == node and held.refusal is None:
                self._by_id[identifier] = replace(held, refusal=refusal)

    def views(self, node: str, now_s: float) -> list[Fields]:
        """Newest first."""
        with self._lock:
            found = [held for held in reversed(self._by_id.values()) if held.node == node]
        return [held.view(now_s) for held in found if now_s < held.expires_s + _SHOWN_FOR_S]
