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
        entries, description = _digest(outbox, clock.now_s())
        code = "alarm" if "alarm" in [entry[0] for entry in entries] else "relay"
        outbox.pay_for_message()
        await session.connection.deliver("event/" + code, description)
        outbox.strike_off(entries)


def _digest(outbox: "Outbox", now_s: int | None) -> "tuple[list[list[Any]], str]":
    """The oldest that fit one message. Only the last message in hand mixes the two codes."""
    entries: list[list[Any]] = []
    lines: list[str] = []
    for entry in outbox.waiting:
        if entry[0] != outbox.waiting[0][0] and outbox.messages_in_hand() > 1:
            continue
        line = _line(entry, now_s)
        if lines and len(_BETWEEN.join(lines + [line])) > _LONGEST_DESCRIPTION:
            break
        entries.append(entry)
        lines.append(line)
    return entries, _BETWEEN.join(lines)


def _line(entry: "list[Any]", now_s: int | None) -> str:
    _, text, count, time_s = entry
    if count > 1:
        text += f", {count} times"
    # Blynk dates an event by its arrival.
    if now_s and time_s and now_s - time_s >= 60:
        text += f", {'last ' * (count > 1)}{(now_s - time_s) // 60} min ago"
    return str(text)
