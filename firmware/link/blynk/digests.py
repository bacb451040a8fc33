"""Sends the events that wait for Blynk, several to a message, as fast as it takes them."""

import asyncio

TRANSIENT = True

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from firmware.link.blynk.outbox import Outbox
    from firmware.link.session import Session

# Blynk wants 1 s between events and 5 s between notifications. Uptime moves in whole seconds.
_GAP_S = 7
_LONGEST_DESCRIPTION = 300
_BETWEEN = "; "
_POLL_MS = 500


async def send_digests(outbox: "Outbox", session: "Session") -> None:
    clock = session.link.hub.clock
    while outbox.has_news():
        # This also lets the events of one step gather.
        await asyncio.sleep_ms(_POLL_MS)
        if clock.uptime_s < outbox.last_sent_s + _GAP_S:
            continue
        description = _take_digest(outbox, clock.now_s())
        code = "alarm" if "alarm" in [entry[0] for entry in outbox.sending] else "relay"
        outbox.pay_for_message()
        await session.connection.deliver("event/" + code, description)
        outbox.strike_off()


def _take_digest(outbox: "Outbox", now_s: int | None) -> str:
    """The oldest that fit one message. Only the last message in hand mixes the two codes."""
    entries = outbox.sending + outbox.waiting
    taken: list[list[Any]] = []
    left: list[list[Any]] = []
    description, full = "", False
    for entry in entries:
        longer = description + _BETWEEN * bool(taken) + _line(entry, now_s)
        full = full or (bool(taken) and len(longer) > _LONGEST_DESCRIPTION)
        if full or (entry[0] != entries[0][0] and outbox.allowance.in_hand() > 1):
            left.append(entry)
        else:
            taken.append(entry)
            description = longer
    outbox.sending, outbox.waiting = taken, left
    return description


def _line(entry: "list[Any]", now_s: int | None) -> str:
    _, text, count, time_s = entry
    if count > 1:
        text += f", {count} times"
    # Blynk dates an event by its arrival.
    if now_s and time_s and now_s - time_s >= 60:
        text += f", {'last ' * (count > 1)}{(now_s - time_s) // 60} min ago"
    return str(text)
