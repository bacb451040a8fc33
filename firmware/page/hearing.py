"""Reads an HTTP request as far as it has come, in bounded memory."""

import errno

from firmware.page.sending import unless_busy

TRANSIENT = True

TYPE_CHECKING = False
if TYPE_CHECKING:
    from firmware.page.visits import Exchange

_PIECE_BYTES = 512
_PIECES_A_TURN = 4
# Nothing that is needed is so long, and a cookie may be.
_LONGEST_LINE = 160
_MOST_BYTES = 4096
_LONGEST_BODY = 1024
_KEPT_HEADERS = (b"host", b"content-length", b"x-password")


def hear(exchange: "Exchange") -> bool:
    """Gives whether more has come. Raises OSError if the caller has gone, or says too much."""
    before = exchange.received
    for _ in range(_PIECES_A_TURN):
        piece = unless_busy(exchange.sock.recv, _PIECE_BYTES)
        # A caller may end its half of the connection once it has asked.
        if piece is None or (exchange.heard and not piece):
            break
        exchange.received += len(piece)
        if not piece or exchange.received > _MOST_BYTES:
            raise OSError(errno.ECONNRESET, "")
        if not exchange.heard:
            _take(exchange, piece)
    return exchange.received > before


def _take(exchange: "Exchange", piece: bytes) -> None:
    exchange.body += piece
    if exchange.body_bytes is None:
        _read_head(exchange)
    if (length := exchange.body_bytes) is not None:
        if length > _LONGEST_BODY:
            exchange.result = 413, f"a request may have at most {_LONGEST_BODY} bytes"
        exchange.heard = length > _LONGEST_BODY or len(exchange.body) >= length


def _read_head(exchange: "Exchange") -> None:
    head, end, rest = exchange.body.partition(b"\r\n\r\n")
    if not end:
        # The line's end is kept, since it may be the first half of the head's.
        cut = max(0, head.rfind(b"\r\n"))
        head, rest = head[:cut], head[cut:]
        rest = rest[:_LONGEST_LINE] + rest[_LONGEST_LINE:][-1:]
    exchange.body = rest
    if head and not exchange.route:
        exchange.route = b" ".join(head[:_LONGEST_LINE].split(b"?")[0].split()[:2])
    lowered = head.lower()
    for name in _KEPT_HEADERS:
        if (at := lowered.find(b"\r\n" + name + b":")) >= 0:
            value = head[at + len(name) + 3 :][:_LONGEST_LINE]
            exchange.headers[name] = value.split(b"\r\n")[0].strip()
    if end:
        length = exchange.headers.get(b"content-length", b"0")
        exchange.body_bytes = int(length) if length.isdigit() else _LONGEST_BODY + 1
