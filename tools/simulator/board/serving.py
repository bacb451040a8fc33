"""The board as a server: port 80 is a real port on loopback, and datagrams are simulated."""

import errno
import socket
import sys

from .clock import real_s

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from .network import Network

_PAGE_PORT = 80
# A browser lives in real time, so virtual time slows to that for so long after each of its moves.
_PATIENCE_S = 1.0
# lwIP's, and what it queues of one socket's datagrams.
_MOST_SOCKETS, _MOST_DATAGRAMS = 10, 6
_SEGMENTS_BYTES = 5744
_NO_SIGPIPE = 0x4000 if sys.platform == "linux" else 0
_WOULD_BLOCK = (errno.EAGAIN, errno.ETIMEDOUT, 10035)


def loopback(port: int) -> "Any":
    return socket.getaddrinfo("127.0.0.1", port, socket.AF_INET, socket.SOCK_STREAM)[0][-1]


def would_block(error: OSError) -> bool:
    return error.args[0] in _WOULD_BLOCK


def send_some(host: "Any", data: bytes) -> int:
    """MicroPython does not ignore the signal for a closed peer by itself."""
    return int(host.send(data, _NO_SIGPIPE))


class Server:
    """The host's port outlasts the board's resets, so that the page's address stays the same."""

    def __init__(self, network: "Network") -> None:
        self._network = network
        self._port: Any = None
        self.listening = False
        self.clients: list[Client] = []
        # The datagrams that wait at each bound port, and those that the board has sent.
        self.inboxes: dict[int, list[tuple[bytes, tuple[str, int]]]] = {}
        self.sent: list[tuple[bytes, tuple[str, int]]] = []
        # A script's own phone lives in virtual time, and may say where it calls from.
        self.patient = True
        self.caller: str | None = None

    def open_port(self) -> None:
        if self._port is None:
            self._port = socket.socket(socket.AF_INET, socket.SOCK_STREAM)
            self._port.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
            self._port.bind(loopback(self._network.board.job["page_port"]))
            self._port.listen(16)
            self._port.setblocking(False)

    def close_port(self) -> None:
        self.reset()
        if self._port:
            self._port.close()
            self._port = None

    def listen(self, port: int) -> None:
        assert port == _PAGE_PORT, "only the page's port leads anywhere"
        if self.listening:
            raise OSError(errno.EADDRINUSE, "in use")
        self.open_port()
        self.turn_callers_away()
        self.listening = True

    def is_reachable(self) -> bool:
        return self.listening and (self._network.access_point.on or self._network.is_joined())

    def turn_callers_away(self) -> None:
        while self._port and not self.is_reachable() and (host := self._next_caller()):
            host.close()

    def accept(self) -> "tuple[Client, tuple[str, int]]":
        self.turn_callers_away()
        host = self._next_caller()
        if not host:
            raise OSError(errno.EAGAIN, "no one is calling")
        if len(self.clients) + len(self._network.sockets) + len(self.inboxes) + 1 >= _MOST_SOCKETS:
            host.close()
            raise OSError(23, "too many open sockets")
        host.setblocking(False)
        self.clients.append(Client(self, host))
        self.note_move()
        network = self._network
        near = network.access_point.has_phone or not network.is_joined()
        return self.clients[-1], (self.caller or ("192.168.4.2" if near else "192.168.1.30"), 50000)

    def note_move(self) -> None:
        waiting = self.patient and self.clients
        self._network.board.clock.real_until_s = real_s() + _PATIENCE_S if waiting else 0.0

    def reset(self) -> None:
        self.listening = False
        self.inboxes.clear()
        for client in self.clients[:]:
            client.close()

    def _next_caller(self) -> "Any":
        try:
            return self._port.accept()[0]
        except OSError:
            return None


class Client:
    """An accepted connection."""

    def __init__(self, server: Server, host: "Any") -> None:
        self._server = server
        self._host = host
        self._blocking = True

    def setblocking(self, blocking: bool) -> None:
        self._blocking = blocking

    def recv(self, count: int) -> bytes:
        return bytes(self._attempt(self._host.recv, count))

    def send(self, data: bytes) -> int:
        return int(self._attempt(send_some, self._host, bytes(data[:_SEGMENTS_BYTES])))

    def close(self) -> None:
        if self in self._server.clients:
            self._server.clients.remove(self)
            self._host.close()
            self._server.note_move()

    def _attempt(self, call: "Any", *arguments: "Any") -> "Any":
        assert not self._blocking, "a socket that blocks would hold up the control task"
        if self not in self._server.clients:
            raise OSError(errno.EBADF, "closed")
        try:
            result = call(*arguments)
        except OSError as error:
            raise OSError(errno.EAGAIN if would_block(error) else errno.ECONNRESET, "no data")
        if result:
            self._server.note_move()
        return result


class DatagramSocket:
    def __init__(self, server: Server) -> None:
        self._server = server
        self._port = 0
        self._blocking = True

    def setblocking(self, blocking: bool) -> None:
        self._blocking = blocking

    def setsockopt(self, level: int, option: int, value: int) -> None:
        pass

    def bind(self, address: tuple[str, int]) -> None:
        if address[1] in self._server.inboxes:
            raise OSError(errno.EADDRINUSE, "in use")
        self._port = address[1]
        self._server.inboxes[self._port] = []

    def recvfrom(self, count: int) -> tuple[bytes, tuple[str, int]]:
        assert not self._blocking, "a socket that blocks would hold up the control task"
        inbox = self._server.inboxes[self._port]
        del inbox[_MOST_DATAGRAMS:]
        if not inbox:
            raise OSError(errno.EAGAIN, "no data")
        data, sender = inbox.pop(0)
        return data[:count], sender

    def sendto(self, data: bytes, address: tuple[str, int]) -> int:
        self._server.sent.append((bytes(data), address))
        return len(data)

    def close(self) -> None:
        self._server.inboxes.pop(self._port, None)
