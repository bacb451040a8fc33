"""Takes one update to one node, and follows the node until it has kept it or rolled it back."""

import time
from collections.abc import Callable
from typing import Any

from ..dashboard.wording import duration
from ..errors import Failure
from ..terminal.progress import reported_progress
from .conversation import SILENCE_S, Conversation
from .parcel import Parcel
from .wire import OFFER, PIECE, Status, new_ask, sealed
from .wording import refusal, undoing

# Long enough for a router to restart, and for the node's longest wait between attempts.
_STALLED_S = 600.0
# For installing, rolling back and reaching the broker again.
_RETURN_S = 420.0
_BUSY_S = 1.0
RESTARTED = ("restarting", "trial")
# A new offer, another try or a little time mends these.
_PASSING = (None, "replayed", "bad-signature", "busy")
# One message may be damaged by chance.
_MOST_ALTERED = 3
# A power cut may undo the last piece.
_MOST_RESTARTS = 3


class NotKept(Failure):
    """The node took the update, and has rolled it back or has not been heard from since."""


class Delivery:
    def __init__(
        self,
        conversation: Conversation,
        parcel: Parcel,
        trial_s: int,
        wait_s: float | None,
        say: Callable[[str], None],
    ) -> None:
        self._conversation = conversation
        self._parcel = parcel
        self._trial_s, self._wait_s = trial_s, wait_s
        self._say = say
        # The node took this run's offer, so whatever it says of this update is about this try.
        self._taken = False
        # The ticket that goes on pieces, the furthest piece that it asked for, and when that was.
        self._ticket: str | None = None
        self._furthest = -1
        self._moved_s = self._heard_s = time.monotonic()
        self._altered = 0
        self._all_sent = False

    def deliver(self, greeting: Status) -> str:
        """Gives "kept" or "unchanged". Raises Failure."""
        fields = greeting.fields
        offer = self._parcel.offer(fields["board"], self._trial_s)
        restarts = 0
        while not (outcome := self._outcome(fields)):
            if self._is_restarting(fields):
                if (restarts := restarts + 1) > _MOST_RESTARTS:
                    raise NotKept("it loses the update each time that it restarts. Use the cable")
                fields = self._follow_trial(fields)
            else:
                with reported_progress(self._conversation.channel.order.name) as show:
                    fields = self._transfer(fields, offer, show)
        if outcome["result"] == "undone":
            raise NotKept(f"it rolled the update back, and runs as before. {undoing(outcome)}")
        return str(outcome["result"])

    def _outcome(self, fields: dict[str, Any]) -> dict[str, Any] | None:
        last = fields.get("last")
        return last if self._taken and last and last["id"] == self._parcel.identifier else None

    def _is_restarting(self, fields: dict[str, Any]) -> bool:
        if fields["state"] == "busy":
            # It is getting ready to, or clearing up afterwards.
            return self._all_sent and not fields["last"]
        return fields["state"] in RESTARTED and fields["id"] == self._parcel.identifier

    def _transfer(
        self, fields: dict[str, Any], offer: bytes, show: Callable[[float], None]
    ) -> dict[str, Any]:
        pieces, told = self._parcel.pieces, False
        while not (self._is_restarting(fields) or self._outcome(fields)):
            receiving = fields["state"] == "receiving"
            if receiving and fields["id"] != self._parcel.identifier and self._taken:
                raise Failure("it has begun to take another update, which someone else is sending")
            if receiving and fields["ticket"] == self._ticket and fields["next"] < len(pieces):
                self._note_progress(fields["next"])
                show(fields["next"] / len(pieces))
                self._all_sent = fields["next"] == len(pieces) - 1
                if self._all_sent:
                    self._conversation.channel.follow_to_later_name()
                fields = self._send(PIECE, fields["ticket"], fields["next"], pieces[fields["next"]])
            elif fields["state"] in ("idle", "receiving"):
                fields = self._make_offer(fields["ticket"], offer)
            else:
                if fields["state"] in RESTARTED and not told:
                    self._say("waiting for it to finish trying an earlier change.")
                    self._moved_s, told = time.monotonic() + self._trial_s, True
                time.sleep(_BUSY_S)
                self._conversation.tell(new_ask())
                fields = self._answer_in_transfer()
        return fields

    def _make_offer(self, ticket: str, offer: bytes) -> dict[str, Any]:
        self._all_sent = False
        fields = self._send(OFFER, ticket, 0, offer)
        if fields["state"] == "receiving" and fields["id"] == self._parcel.identifier:
            if fields["next"] and not self._taken:
                self._say("going on from where an earlier try stopped.")
            self._taken, self._ticket = True, fields["ticket"]
        return fields

    def _note_progress(self, wanted: int) -> None:
        if wanted > self._furthest:
            self._furthest, self._moved_s, self._altered = wanted, time.monotonic(), 0

    def _send(self, kind: bytes, ticket: str, number: int, plain: bytes) -> dict[str, Any]:
        node = self._conversation
        node.tell(sealed(node.node_key, kind, node.chip_id, ticket, number, plain))
        fields = self._answer_in_transfer()
        self._altered += fields["refused"] == "bad-signature"
        if self._altered >= _MOST_ALTERED:
            # Its answers have shown that the key is right.
            raise Failure(
                "it refused the update, which was altered on its way, and runs as before. "
                "Try through another network or broker"
            )
        if fields["refused"] not in _PASSING:
            raise Failure(f"it refused the update, and runs as before. {refusal(fields)}")
        if fields["refused"] == "busy":
            time.sleep(_BUSY_S)
        return fields

    def _answer_in_transfer(self) -> dict[str, Any]:
        node = self._conversation
        while (waited_s := time.monotonic() - self._moved_s) < max(
            _STALLED_S, node.sleeping_s(), self._wait_s or 0
        ):
            if status := node.answer():
                self._heard_s = time.monotonic()
                return status.fields
        problem = node.channel.broker_problem
        silent = time.monotonic() - self._heard_s > SILENCE_S + _BUSY_S
        cause = "it stopped answering" if silent else "it stays busy"
        cause = f"the broker is gone ({problem})" if problem else cause
        raise (NotKept if self._all_sent else Failure)(
            f"{cause}, and nothing has moved for {duration(waited_s)}. Run this again to go on"
        )

    def _follow_trial(self, fields: dict[str, Any]) -> dict[str, Any]:
        node, channel = self._conversation, self._conversation.channel
        self._taken = self._all_sent = True
        channel.follow_to_later_name()
        is_back, began_s = False, time.monotonic()
        if fields["state"] != "trial":
            self._say(
                "all sent. It restarts to try the update, and rolls it back unless it reaches "
                f"the broker within {duration(self._trial_s)}."
            )
        while self._is_restarting(fields):
            if fields["state"] == "trial" and not is_back:
                is_back = True
                self._say("it is back, and is trying the update out.")
            if status := node.answer():
                fields = status.fields
            elif channel.order.ends_updates and channel.update_event.get("reason") == "kept":
                return {"last": {"id": self._parcel.identifier, "result": "kept"}}
            elif (waited_s := time.monotonic() - began_s) > self._trial_s + max(
                _RETURN_S, node.sleeping_s(), self._wait_s or 0
            ):
                moved = (
                    ", or its new config may name another broker" if channel.order.config else ""
                )
                raise NotKept(
                    f"it restarted to try the update, and has not said how that went in "
                    f"{duration(waited_s)}. Its network may be down{moved}. Run this again to ask"
                )
        self._moved_s, self._ticket = time.monotonic(), None
        return fields
