"""A phone for a script, on either runtime. What takes time is a generator, for `yield from`."""

import json
import socket

from .board.serving import loopback, send_some, would_block

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Generator
    from typing import Any

    from .session import Session

_STEP_S = 0.05
_DNS_PORT = 53


class Answer:
    """`status` is 0 if the connection ended without one. The headers' names are in lower case."""

    def __init__(self, received: bytes) -> None:
        head, _, self.body = received.partition(b"\r\n\r\n")
        lines = head.decode().split("\r\n")
        self.status = int(lines[0].split()[1]) if head else 0
        pairs = [line.partition(":") for line in lines[1:]]
        self.headers = {name.lower(): value.strip() for name, _, value in pairs}

    def json(self) -> "Any":
        return json.loads(self.body)


class Phone:
    def __init__(self, session: "Session") -> None:
        self._session = session
        self._server = session.network.server
        self._server.patient = False

    def join(self, ssid: str, password: str) -> bool:
        """Whether the node's access point lets it in."""
        return self._session.network.access_point.admit(ssid, password)

    def leave(self) -> None:
        self._session.network.access_point.has_phone = False

    def connect(self) -> "Any":
        """A socket to the page that does not block."""
        self._server.open_port()
        sock = socket.socket(socket.AF_INET, socket.SOCK_STREAM)
        sock.connect(loopback(self._session.job["page_port"]))
        sock.setblocking(False)
        return sock

    def request(
        self,
        path: str,
        body: "Any" = None,
        headers: dict[str, str] | None = None,
        host: str = "192.168.4.1",
    ) -> "Generator[float, None, Answer]":
        """A GET, or a POST of `body` as JSON."""
        content = b"" if body is None else json.dumps(body).encode()
        lines = [f"{'GET' if body is None else 'POST'} {path} HTTP/1.1", "Host: " + host]
        lines += [f"{name}: {value}" for name, value in (headers or {}).items()]
        if content:
            lines += ["Content-Type: application/json", f"Content-Length: {len(content)}"]
        return Answer((yield from self.exchange("\r\n".join(lines + ["", ""]).encode() + content)))

    def exchange(self, sent: bytes, within_s: float = 30) -> "Generator[float, None, bytes]":
        """All that comes back until the node closes the connection."""
        sock, received = self.connect(), b""
        try:
            for _ in range(int(within_s / _STEP_S)):
                try:
                    if sent:
                        sent = sent[send_some(sock, sent) :]
                    while piece := sock.recv(4096):
                        received += piece
                    return received
                except OSError as error:
                    if not would_block(error):
                        return received
                yield _STEP_S
        finally:
            sock.close()
        raise AssertionError(f"the node did not finish its answer within {within_s} s")

    def ask_name_server(
        self, query: bytes, sender: str = "192.168.4.2"
    ) -> "Generator[float, None, bytes | None]":
        self._server.sent.clear()
        self._server.inboxes.get(_DNS_PORT, []).append((query, (sender, 50000)))
        yield 1
        return self._server.sent[0][0] if self._server.sent else None
