"""Sends as much of an answer as the network has room for. Files are read a segment at a time."""

import errno

from firmware.supervision import memory

TRANSIENT = True

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from firmware.page.visits import Exchange

_SEGMENT_BYTES = 1400
_SEGMENTS_A_TURN = 3
# A segment waits in ESP-IDF's heap until the phone has it, and the radio makes its own copy.
_SENDING_BYTES = 4000


def send(exchange: "Exchange") -> None:
    """Raises OSError if there is no more room, or the caller has gone."""
    unsent = exchange.unsent or []
    for _ in range(_SEGMENTS_A_TURN):
        if not unsent:
            return
        if not memory.has_room(_SENDING_BYTES):
            raise OSError(errno.EAGAIN, "")
        if not isinstance(unsent[0], bytes):
            _read_segment(exchange, unsent)
        unsent[0] = unsent[0][exchange.sock.send(unsent[0]) :]
        if not unsent[0]:
            unsent.pop(0)


def _read_segment(exchange: "Exchange", unsent: "list[Any]") -> None:
    name, left_bytes = unsent[0]
    file = exchange.file = exchange.file or open(name, "rb")  # noqa: SIM115
    segment = file.read(min(left_bytes, _SEGMENT_BYTES))
    if not segment:
        raise OSError(errno.EIO, "")  # a newer file has taken its name
    if len(segment) < left_bytes:
        unsent[:1] = [segment, (name, left_bytes - len(segment))]
    else:
        unsent[0], exchange.file = segment, None
        file.close()
