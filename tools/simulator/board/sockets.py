"""The board's sockets: real ones underneath, watched so that virtual time waits for answers."""

import sys

from .clock import real_s

if sys.implementation.name == "micropython":
    from .. import micropython_sockets as _host
else:
    from .. import cpython_sockets as _host  # type: ignore[no-redef]

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from .network import Network
    from .serving import Client

# CONNECT, PUBLISH at QoS 1 (plain and retained), SUBSCRIBE and PINGREQ.
_QUESTIONS = (0x10, 0x32, 0x33, 0x82, 0xC0)
_PUBLISH = 3


class Socket:
    """`host` is the runtime's own socket, with `stream`, `start_tls`, `sever` and `close`."""

    def __init__(self, network: "Network") -> None:
        self.host: Any = None
        self._network = network
        self._waiting_until_s = 0.0
        self._port = 0
        self._listening = False

    def setblocking(self, blocking: bool) -> None:
        assert not blocking, "a socket that blocks would hold up the control task"

    def connect(self, address: tuple[str, int]) -> None:
        self.host = _host.HostSocket(*self._network.route(address))
        self._network.sockets.append(self)

    def setsockopt(self, level: int, option: int, value: int) -> None:
        pass

    def bind(self, address: tuple[str, int]) -> None:
        self._port = address[1]

    def listen(self, backlog: int) -> None:
        self._network.server.listen(self._port)
        self._listening = True

    def accept(self) -> "tuple[Client, tuple[str, int]]":
        return self._network.server.accept()

    def sever(self) -> None:
        """Break the connection from outside the board."""
        self.host.sever()
        self.expect_answer(False)

    def close(self) -> None:
        if self._listening:
            self._listening = self._network.server.listening = False
        if self in self._network.sockets:
            self._network.sockets.remove(self)
            self.host.close()

    def expect_answer(self, expected: bool) -> None:
        self._waiting_until_s = real_s() + self._network.patience_s if expected else 0.0

    def patience_s(self) -> float:
        return self._waiting_until_s and max(0.0, self._waiting_until_s - real_s())


class Stream:
    """`asyncio.StreamReader`. It follows the packets just far enough to see answers come."""

    def __init__(self, sock: Socket) -> None:
        self._socket = sock
        self._stream = sock.host.stream()
        self.drain = self._stream.drain
        self._header = b""
        self._body_bytes = 0

    def write(self, packet: bytes) -> None:
        if packet[0] in _QUESTIONS:
            self._socket.expect_answer(True)
        self._stream.write(packet)

    async def readexactly(self, count: int) -> bytes:
        data: bytes = await self._stream.readexactly(count)
        self._follow(data)
        return data

    def _follow(self, data: bytes) -> None:
        position = 0
        while position < len(data):
            if self._body_bytes:
                skipped = min(self._body_bytes, len(data) - position)
                self._body_bytes -= skipped
                position += skipped
            else:
                self._header += data[position : position + 1]
                position += 1
                if len(self._header) < 2 or self._header[-1] & 128:
                    continue
                self._body_bytes = sum((b & 127) << 7 * n for n, b in enumerate(self._header[1:]))
            if not self._body_bytes:
                if self._header[0] >> 4 != _PUBLISH:
                    self._socket.expect_answer(False)
                self._header = b""


class TlsContext:
    """`ssl.SSLContext`, over the runtime's own. As on the board, it verifies only if asked."""

    def __init__(self, protocol: int) -> None:
        self.verify_mode = 0
        self._context = _host.tls_context()

    def load_verify_locations(self, cadata: bytes) -> None:
        self._context.load_verify_locations(cadata=cadata)

    def wrap_socket(
        self, sock: Socket, server_hostname: str, do_handshake_on_connect: bool
    ) -> Socket:
        assert not do_handshake_on_connect, "that would hold up the control task"
        sock.host.start_tls(self._context, bool(self.verify_mode), server_hostname)
        return sock
