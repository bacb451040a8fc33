"""Sends as much of an answer as the network has room for. Files are read a segment at a time."""

import errno

from firmware.supervision import memory

TRANSIENT = True

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from firmware.page.visits import Exchange

_SEGMENT_BYTES = 1400
_TURN_BYTES = 2800
# A segment waits in ESP-IDF's heap until the phone has it, and the radio makes its own copy.
_SENDING_BYTES = 4000
# The access point leaves less, so there the copy comes out of the radio's reserve.
_HOSTING_BYTES = 800


def send(exchange: "Exchange", hosting: bool) -> bool:
    """Gives whether any went. Raises OSError if the caller has gone."""
    unsent, sent_bytes = exchange.unsent or [], 0
    room_bytes = _HOSTING_BYTES if hosting else _SENDING_BYTES
    while unsent and sent_bytes < _TURN_BYTES:
        part = unsent[0]
        if isinstance(part, bytes):
            count = _send_segment(exchange, part, room_bytes)
            unsent[0] = part[count:]
            left_bytes = len(part) - count
        else:
            name, start, end = part
            stop = min(end, start + _TURN_BYTES - sent_bytes)
            count = _send_file(exchange, name, start, stop, room_bytes)
            unsent[0] = name, start + count, end
            left_bytes = end - start - count
        sent_bytes += count
        if left_bytes:
            break
        unsent.pop(0)
    return sent_bytes > 0


def unless_busy(call: "Callable[[Any], Any]", argument: "Any") -> "Any":
    """What a socket's call gives, or None if it would have to wait."""
    try:
        return call(argument)
    except OSError as error:
        if error.errno != errno.EAGAIN:
            raise
    return None


def _send_file(exchange: "Exchange", name: str, start: int, end: int, room_bytes: int) -> int:
    """Nothing of it is kept between turns, as the heap may be needed then."""
    at = start
    with open(name, "rb") as file:
        file.seek(start)
        while at < end:
            segment = file.read(min(end - at, _SEGMENT_BYTES))
            if not segment:
                raise OSError(errno.EIO, "")  # a newer file has taken its name
            count = _send_segment(exchange, segment, room_bytes)
            at += count
            if count < len(segment):
                break
    return at - start


def _send_segment(exchange: "Exchange", segment: bytes, room_bytes: int) -> int:
    return (memory.has_room(room_bytes) and unless_busy(exchange.sock.send, segment)) or 0
