"""One HTTP request and its answer, on a socket that never blocks, and in bounded memory."""

import asyncio
import errno
import os

from firmware.supervision import memory

TRANSIENT = True

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_POLL_MS = 20
_PIECE_BYTES = 512
_LONGEST_LINE = 160
_LONGEST_HEAD = 4096
LONGEST_BODY = 1024
# A segment waits in ESP-IDF's heap until the phone has it, and the radio makes its own copy.
_SEGMENT_BYTES = 1400
_SENDING_BYTES = 4500
_KEPT_HEADERS = (b"host", b"content-length", b"x-password")
_HEAD = (
    "HTTP/1.1 %d \r\nContent-Type: %s\r\nContent-Length: %d\r\nConnection: close\r\n"
    "Cache-Control: no-store\r\nX-Content-Type-Options: nosniff\r\nX-Frame-Options: DENY\r\n"
    "Cross-Origin-Resource-Policy: same-origin\r\n\r\n"
)


class Exchange:
    def __init__(self, sock: "Any", address: str, now_s: int) -> None:
        self.sock = sock
        self.address = address
        self.begun_s = now_s
        self.task: Any = None
        # Whether the whole request has come, and whether its answer is being worked out.
        self.heard = self.working = False
        # Such as b"GET /state".
        self.route = self.body = self._unread = b""
        self.headers: dict[bytes, bytes] = {}

    async def hear(self) -> int:
        """Read the request. Gives the status of its refusal, or 0."""
        left_bytes = _LONGEST_HEAD
        while True:
            while b"\n" not in self._unread:
                piece = await self._receive()
                left_bytes -= len(piece)
                if left_bytes < 0:
                    return 431
                # Nothing that is needed is so long, and a cookie may be.
                self._unread = self._unread[:_LONGEST_LINE] + piece
            line, _, self._unread = self._unread.partition(b"\n")
            line = line[:_LONGEST_LINE].strip()
            if not self.route:
                self.route = b" ".join(line.split(b"?")[0].split()[:2])
            elif not line:
                break
            else:
                name, _, value = line.partition(b":")
                if name.lower() in _KEPT_HEADERS:
                    self.headers[name.lower()] = value.strip()
        length = self.headers.get(b"content-length", b"0")
        if not length.isdigit() or int(length) > LONGEST_BODY:
            return 413
        while len(self._unread) < int(length):
            self._unread += await self._receive()
        self.body, self._unread, self.heard = self._unread[: int(length)], b"", True
        return 0

    async def send_text(self, status: int, kind: str, text: str) -> None:
        """`kind` is the content's type, and any more headers."""
        content = text.encode()
        await self._send((_HEAD % (status, kind, len(content))).encode())
        await self._send(content)

    async def send_files(self, kind: str, names: tuple[str, ...]) -> None:
        """Those that exist, end to end, as long as they were at the start."""
        sizes = [_size(name) for name in names]
        await self._send((_HEAD % (200, kind, sum(sizes))).encode())
        for name, size in zip(names, sizes):
            if size:
                with open(name, "rb") as file:
                    for left_bytes in range(size, 0, -_SEGMENT_BYTES):
                        await self._send(file.read(min(left_bytes, _SEGMENT_BYTES)))

    async def _receive(self) -> bytes:
        await asyncio.sleep_ms(0)
        while (piece := _try(self.sock.recv, _PIECE_BYTES)) is None:
            await asyncio.sleep_ms(_POLL_MS)
        if not piece:
            raise OSError(errno.ECONNRESET)
        return bytes(piece)

    async def _send(self, content: bytes) -> None:
        while content:
            sent = memory.has_room(_SENDING_BYTES) and _try(self.sock.send, content)
            content = content[sent:] if sent else content
            await asyncio.sleep_ms(0 if sent else _POLL_MS)


def _try(call: "Any", argument: "Any") -> "Any":
    """None if the socket is not ready."""
    try:
        return call(argument)
    except OSError as error:
        if error.errno != errno.EAGAIN:
            raise
    return None


def _size(name: str) -> int:
    try:
        return int(os.stat(name)[6])
    except OSError:
        return 0
