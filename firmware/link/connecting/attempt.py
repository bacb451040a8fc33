"""One attempt to reach the broker: Wi-Fi, the clock, DNS, TCP, TLS and the log-in."""

import asyncio
import errno
import socket

import network
from micropython import const
from umqtt import simple

from firmware.link import threads as blocking
from firmware.link import time_server as timekeeping
from firmware.link.mqtt import packets
from firmware.link.mqtt.connection import Connection

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from firmware.link import Link
    from firmware.link.session import Session

_JOIN_S = const(20)
# The driver can report a dead association as connected, so it is renewed after so many failures.
_FAILURES_PER_JOIN = const(10)
_LOG_IN_MS = const(20_000)
_KEEP_ALIVE_S = const(45)
_ACCEPTED = const(b"\x20\x02\0\0")
_BAD_LOG_IN = (4, 5)


async def run(session: "Session") -> Connection:
    link = session.link
    settings = link.config["mqtt"]
    secure = settings["ca_file"] is not None
    usual = settings["host"], settings["port"] or (8883 if secure else 1883)
    host, port = link.redirect or usual
    link.redirect = None
    link.beat()
    await _join(link)
    await timekeeping.set_clock_if_due(link)
    if secure and link.hub.clock.now_s() is None:
        raise packets.down("no-clock")  # every certificate would look not yet valid
    address = await _look_up(link, host, port)
    link.beat()
    plain = sock = socket.socket()
    try:
        _begin_connecting(plain, address)
        if secure:
            sock = link.borrow("connecting.tls").wrap(plain, host, settings["ca_file"])
        connection = Connection(sock, _client(session, host))
        await _log_in(connection, secure)
    except BaseException:
        # TLS lets go of its socket after a failed handshake, without closing it.
        sock.close()
        plain.close()
        raise
    return connection


async def _join(link: "Link") -> None:
    wlan, settings = link.wlan, link.config["wifi"]
    if wlan.isconnected() and (link.failures + 1) % _FAILURES_PER_JOIN:
        return
    try:
        network.hostname(link.hub.name)
        wlan.active(True)
        # The driver refuses to connect while it is still trying by itself.
        wlan.disconnect()
        await asyncio.sleep_ms(100)
        wlan.connect(settings["ssid"], settings["password"] or "")
    except (OSError, RuntimeError):
        raise packets.down("no-wifi")
    for _ in range(_JOIN_S):
        await asyncio.sleep_ms(1000)
        if wlan.isconnected():
            link.hub.link = "no-broker"
            return
    raise packets.down("no-wifi")


async def _look_up(link: "Link", host: str, port: int) -> "Any":
    query = (host, port, socket.AF_INET, socket.SOCK_STREAM)
    parts = host.split(".")
    if len(parts) == 4 and all(part.isdigit() and int(part) < 256 for part in parts):
        found = socket.getaddrinfo(*query)  # needs no server
    else:
        found = await blocking.call(link, "dns", socket.getaddrinfo, query)
    if not found:
        raise packets.down("no-dns")
    return found[0][-1]


def _begin_connecting(sock: "Any", address: "Any") -> None:
    sock.setblocking(False)
    try:
        sock.connect(address)
    except OSError as error:
        if error.errno != errno.EINPROGRESS:
            raise


def _client(session: "Session", host: str) -> "Any":
    link = session.link
    user = link.config["mqtt"]["user"] if session.prefix else "device"
    client = simple.MQTTClient(
        link.hub.name.encode(),
        host,
        user=user and user.encode(),
        password=(link.config["mqtt"]["password"] or "").encode(),
        keepalive=_KEEP_ALIVE_S,
    )
    if session.prefix:
        client.set_last_will((session.prefix + "status").encode(), b"offline", True, 1)
    return client


async def _log_in(connection: Connection, secure: bool) -> None:
    # In place of `wait_for`, whose module would stay in memory.
    timer = asyncio.create_task(_expire(asyncio.current_task()))
    try:
        await connection.send(_ACCEPTED, _connect, connection)
        header, body = await packets.read(connection, await connection.stream.readexactly(2))
    except asyncio.CancelledError:
        if timer.done():
            raise packets.down("no-answer")
        raise
    except (OSError, ValueError) as error:
        # mbedTLS raises ValueError for a bad certificate, and negates the socket's own errors.
        if secure and (isinstance(error, ValueError) or error.args[0] < -255):
            raise packets.down("tls-failed")
        raise
    finally:
        timer.cancel()
    if header != _ACCEPTED[:2]:
        raise packets.down("bad-packet")
    if body[1]:
        raise packets.down("login-refused" if body[1] in _BAD_LOG_IN else "broker-refused")


async def _expire(task: "Any") -> None:
    await asyncio.sleep_ms(_LOG_IN_MS)
    task.cancel()


class _Sockets:
    """Stands in for the `socket` module, and the socket, that umqtt's `connect` makes its own."""

    def __init__(self, connection: Connection) -> None:
        self.write, self.read = connection.write, connection.read
        self.socket = self.connect = self.settimeout = lambda *args: self
        self.getaddrinfo = lambda *args: [(0, 0, 0, "", None)]


def _connect(connection: Connection) -> None:
    library: Any = simple
    real, library.socket = library.socket, _Sockets(connection)
    connection.client.sock = None
    try:
        connection.client.connect()
    finally:
        library.socket, connection.client.sock = real, connection
