"""Wi-Fi, DNS and NTP, all simulated, and the one real connection that the board may make.

Every name leads to the job's broker and to nothing else, whatever the firmware asks for.
"""

import errno

from .calendar import EPOCH_S
from .esp32 import Namespace
from .serving import DatagramSocket, Server
from .sockets import Socket, TlsContext
from .wifi import AccessPoint, Station, make_network_module

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from .installation import Installation

_JOIN_US = 1_500_000
_NO_SUCH_NAME = -202
_HANDSHAKE_TIMEOUT = 15
_SOCK_STREAM, _SOCK_DGRAM = 1, 2


class Network:
    def __init__(self, board: "Installation") -> None:
        self.board = board
        # Faults. While DNS hangs, no thread of the firmware's ends.
        self.wifi_up = self.broker_up = self.dns_up = self.ntp_up = True
        self.dns_hangs = False
        self.driver_started = self.in_thread = False
        # Each network in reach, with its password and strength. With None, any can be joined.
        self.nearby: dict[Any, tuple[str, int]] | None = None
        # The driver's reason when a password is wrong. Routers differ.
        self.refusal = _HANDSHAKE_TIMEOUT
        self.join_us = _JOIN_US
        self.rssi_dbm = -61
        # Real seconds for which virtual time waits on each of the broker's answers.
        self.patience_s = 10.0
        # How often the firmware has tried to connect, and where to last.
        self.attempts = 0
        self.dialled: tuple[str, int] | None = None
        self.sockets: list[Socket] = []
        self.threads: list[Callable[[], None]] = []
        self.station, self.access_point = Station(self), AccessPoint(self)
        self.server = Server(self)

    @property
    def radio_on(self) -> bool:
        return self.station.on or self.access_point.on

    def attach(self) -> None:
        board = self.board
        sockets = Namespace(
            AF_INET=2,
            SOCK_STREAM=_SOCK_STREAM,
            SOCK_DGRAM=_SOCK_DGRAM,
            SOL_SOCKET=0xFFF,
            SO_REUSEADDR=4,
            getaddrinfo=self.look_up,
            socket=self._make_socket,
        )
        board.chip.modules.update(
            network=make_network_module(self),
            ntptime=Namespace(host="", time=self._ntp_time),
            socket=sockets,
            usocket=sockets,
            ssl=Namespace(PROTOCOL_TLS_CLIENT=0, CERT_REQUIRED=2, SSLContext=TlsContext),
            _thread=Namespace(
                start_new_thread=self._start_thread,
                stack_size=board.memory.set_stack_size,
                allocate_lock=lambda: Namespace(acquire=lambda: True, release=lambda: None),
            ),
        )
        board.chip.on_reset.append(self._reset)
        board.clock.patience_s = self._patience_s
        if any(board.config["page"].values()):
            self.server.open_port()
        board.troubles.update({"lost-broker": self.lose_broker, "lost-wifi": self.lose_wifi})

    def lose_broker(self, lost: bool) -> None:
        self.broker_up = not lost
        if lost:
            self._sever()

    def lose_wifi(self, lost: bool) -> None:
        self.wifi_up = not lost
        if lost:
            self._sever()

    def is_joined(self) -> bool:
        return self.station.is_joined()

    def look_up(self, host: str, port: int, *hints: int) -> "list[Any]":
        if host.strip("0123456789.") and not (self.dns_up and self.is_joined()):
            raise OSError(_NO_SUCH_NAME)
        return [(2, 1, 0, host, (host, port))]

    def route(self, address: tuple[str, int]) -> tuple[str, int]:
        """Where a connection to this address really goes."""
        self.attempts += 1
        self.dialled = address
        broker = self.board.job["broker"]
        if not (broker and self.broker_up and self.is_joined() and address[1] == broker[1]):
            raise OSError(errno.EHOSTUNREACH, "no route")
        return broker[0], broker[1]

    def release_threads(self) -> None:
        """End a hang of DNS."""
        self.dns_hangs = False
        while self.threads:
            self.in_thread = True
            try:
                self.threads.pop(0)()
            finally:
                self.in_thread = False

    def _make_socket(self, family: int = 2, kind: int = _SOCK_STREAM) -> Socket | DatagramSocket:
        return DatagramSocket(self.server) if kind == _SOCK_DGRAM else Socket(self)

    def _ntp_time(self) -> int:
        if not (self.ntp_up and self.dns_up and self.is_joined()):
            raise OSError(errno.ETIMEDOUT, "no answer")
        return self.board.unix_s() - EPOCH_S

    def _start_thread(self, work: "Callable[..., None]", arguments: "Any") -> None:
        if self.board.memory.stack_bytes:
            return  # it is there only to take up room
        self.threads.append(lambda: work(*arguments))
        if not self.dns_hangs:
            self.release_threads()

    def _patience_s(self) -> float:
        return self.sockets[-1].patience_s() if self.sockets else 0.0

    def _sever(self) -> None:
        for sock in self.sockets:
            sock.sever()

    def _reset(self) -> None:
        for sock in self.sockets[:]:
            sock.close()
        self.server.reset()
        self.station.reset()
        self.access_point.reset()
        self.threads.clear()
        self.driver_started = False
