"""Reads an HTTP request as far as it has come, in bounded memory."""

import errno

TRANSIENT = True

TYPE_CHECKING = False
if TYPE_CHECKING:
    from firmware.page.visits import Exchange

_PIECE_BYTES = 512
_PIECES_A_TURN = 2
# Nothing that is needed is so long, and a cookie may be.
_LONGEST_LINE = 160
_LONGEST_HEAD = 4096
_LONGEST_BODY = 1024
_KEPT_HEADERS = (b"host", b"content-length", b"x-password")


def hear(exchange: "Exchange") -> None:
    """Raises OSError if nothing more has come, or the caller has gone."""
    for _ in range(_PIECES_A_TURN):
        piece = exchange.sock.recv(_PIECE_BYTES)
        if not piece:
            raise OSError(errno.ECONNRESET, "")
        exchange.received += len(piece)
        exchange.body += piece
        if exchange.body_bytes is None:
            _read_head(exchange)
        length = exchange.body_bytes
        if length is None and exchange.received > _LONGEST_HEAD:
            exchange.result = 431, "the request's head is too long"
        elif length is not None and length > _LONGEST_BODY:
            exchange.result = 413, f"a request may have at most {_LONGEST_BODY} bytes"
        elif length is None or len(exchange.body) < length:
            continue
        exchange.heard = True
        return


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
