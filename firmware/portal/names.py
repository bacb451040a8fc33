"""A name server that leads every name to the node, so that a phone that joins shows the page."""

import socket

from leadline.access_point import ADDRESS

TRANSIENT = True

_PORT = 53
_NEIGHBOURS = "192.168.4."
_HEADER_BYTES = 12
# A header, the longest name, and its type and class. Nothing after them matters.
_QUERY_BYTES = 272
_QUERIES_AT_ONCE = 4
_TYPE_A_CLASS_IN = b"\0\1\0\1"
# The name as it was asked, to be remembered for no time: the phone will soon have a real server.
_RECORD = b"\xc0\x0c" + _TYPE_A_CLASS_IN + b"\0\0\0\0\0\4"


class NameServer:
    def __init__(self) -> None:
        self._socket = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)
        try:
            self._socket.setblocking(False)
            self._socket.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
            self._socket.bind(("0.0.0.0", _PORT))
        except OSError:
            self.close()
            raise

    def answer_queries(self) -> None:
        """Only those of the access point's own guests, and only a few."""
        try:
            for _ in range(_QUERIES_AT_ONCE):
                query, sender = self._socket.recvfrom(_QUERY_BYTES)
                if sender[0].startswith(_NEIGHBOURS) and (reply := reply_to(query)):
                    self._socket.sendto(reply, sender)
        except OSError:
            pass  # none is waiting, or there is no buffer for the reply and the phone asks again

    def close(self) -> None:
        self._socket.close()


def reply_to(query: bytes) -> bytes | None:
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
