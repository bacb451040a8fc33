"""A name server that leads every name to the node, so that a phone that joins shows the page."""

from leadline.access_point import ADDRESS, QUERY_BYTES

TRANSIENT = True

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_NEIGHBOURS = "192.168.4."
_HEADER_BYTES = 12
_QUERIES_AT_ONCE = 6
_TYPE_A_CLASS_IN = b"\0\1\0\1"
# The name as it was asked, to be remembered for no time: the phone will soon have a real server.
_RECORD = b"\xc0\x0c" + _TYPE_A_CLASS_IN + b"\0\0\0\0\0\4"


def answer_queries(sock: "Any", first: "tuple[bytes, Any]") -> None:
    """Only the access point's own guests, and only a few. Raises OSError when none is left."""
    for number in range(_QUERIES_AT_ONCE):
        query, sender = sock.recvfrom(QUERY_BYTES) if number else first
        if sender[0].startswith(_NEIGHBOURS) and (reply := _reply_to(query)):
            sock.sendto(reply, sender)


def _reply_to(query: bytes) -> bytes | None:
    """As in RFC 1035. A question for anything but an IPv4 address gets an empty answer."""
    end = _HEADER_BYTES
    while end < len(query) and 0 < query[end] < 64:
        end += query[end] + 1
    if end + 5 > len(query) or query[end] or query[2] & 0xF8 or query[4:6] != b"\0\1":
        return None
    question = query[_HEADER_BYTES : end + 5]
    known = question[-4:] == _TYPE_A_CLASS_IN
    header = query[:2] + bytes([0x84 | query[2] & 1, 0x80, 0, 1, 0, known, 0, 0, 0, 0])
    address = bytes([int(part) for part in ADDRESS.split(".")])
    return header + question + (_RECORD + address if known else b"")
