"""`network.WLAN`: the station and the access point, after MicroPython's network_wlan.c."""

from .esp32 import Namespace
from .memory import ACCESS_POINT_BYTES, RADIO_BYTES

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from .network import Network

STATION_ADDRESS, ACCESS_POINT_ADDRESS = "192.168.1.20", "192.168.4.1"
OPEN, WPA2 = 0, 3
_STAT_IDLE, _STAT_CONNECTING, _STAT_GOT_IP, _STAT_NO_AP_FOUND = 1000, 1001, 1010, 201
_STAT_WRONG_PASSWORD = 202
_LONGEST_HOSTNAME = 32
_SHORTEST_KEY = 8
# Thirteen channels, and the returns to the access point's own between them.
_SCAN_US = 2_500_000


class Station:
    def __init__(self, network: "Network") -> None:
        self._network = network
        self.on = False
        # What the driver was last told to join, for as long as it keeps trying.
        self.wanted: tuple[str, str] | None = None
        self._since_us = 0
        self._failures_told = False
        self._hostname = "mpy-esp32"
        self._responder_name: str | None = None

    def interface(self) -> Namespace:
        return Namespace(
            active=self.switch,
            connect=self._join,
            disconnect=self._leave,
            isconnected=self.is_joined,
            status=self._status,
            scan=self._scan,
            config=self._configure,
            ifconfig=lambda: (STATION_ADDRESS if self.is_joined() else "0.0.0.0", "", "", ""),
        )

    def set_hostname(self, name: str) -> None:
        if len(name) > _LONGEST_HOSTNAME:
            raise ValueError
        self.is_joined()
        self._hostname = name

    def local_name(self) -> str | None:
        """What mDNS answers to. It keeps the name that it had at the first join since a reset."""
        return f"{self._responder_name}.local" if self.is_joined() else None

    def is_joined(self) -> bool:
        joined = self._outcome() == _STAT_GOT_IP
        if joined and self._responder_name is None:
            self._responder_name = self._hostname
        return joined

    def switch(self, on: bool | None = None) -> bool:
        if on is not None:
            self._network.board.chip.note_load_change()
            self.on = on
            if not on:
                self._leave()
        return self.on

    def reset(self) -> None:
        self.switch(False)
        self._hostname, self._responder_name, self._failures_told = "mpy-esp32", None, False

    def _outcome(self) -> int:
        network = self._network
        if self.wanted is None:
            return _STAT_IDLE
        if network.board.clock.now_us < self._since_us:
            return _STAT_CONNECTING
        ssid, password = self.wanted
        if not network.wifi_up or (network.nearby is not None and ssid not in network.nearby):
            return _STAT_NO_AP_FOUND
        if network.nearby is not None and network.nearby[ssid][0] != password:
            return _STAT_WRONG_PASSWORD
        return _STAT_GOT_IP

    def _join(self, ssid: str, password: str) -> None:
        if not self.on:
            raise OSError("Wifi Not Started")
        if self.wanted is not None and not self.is_joined():
            raise OSError("Wifi Internal Error")  # as the driver does while it is still trying
        self.wanted = ssid, password
        self._since_us = self._network.board.clock.now_us + self._network.join_us

    def _leave(self) -> None:
        self.wanted = None

    def _configure(self, reconnects: int) -> None:
        self._failures_told = reconnects >= 0

    def _status(self, of: str | None = None) -> int:
        if of is None:
            outcome = self._outcome()
            if outcome != _STAT_WRONG_PASSWORD:
                return outcome
            # A wrong WPA2 key shows as a handshake that timed out, and only once the driver rests.
            return self._network.refusal if self._failures_told else _STAT_CONNECTING
        if of != "rssi" or not self.is_joined():
            raise OSError("Wifi Not Connected")
        return self._network.rssi_dbm

    def _scan(self) -> "list[Any]":
        """It blocks its caller, and finds nothing while the driver is trying to join."""
        network = self._network
        if not self.on:
            raise OSError("STA must be active")
        if self.wanted is not None and not self.is_joined():
            return []
        if not network.in_thread:
            network.board.clock.advance(_SCAN_US)
        nearby = {"simulated": ("", network.rssi_dbm)} if network.nearby is None else network.nearby
        found = []
        for ssid, (password, rssi_dbm) in nearby.items() if network.wifi_up else ():
            name = ssid if isinstance(ssid, bytes) else ssid.encode()
            found.append((name, bytes(6), 6, rssi_dbm, WPA2 if password else OPEN, False))
        return found


class AccessPoint:
    def __init__(self, network: "Network") -> None:
        self._network = network
        self.on = self.has_phone = False
        self._forget()
        # Each name and security with which it has been on the air for any time.
        self.aired: list[tuple[str, int]] = []

    def interface(self) -> Namespace:
        return Namespace(
            active=self.switch, config=self._configure, isconnected=lambda: self.has_phone
        )

    def admit(self, ssid: str, password: str) -> bool:
        """A phone tries to join."""
        right = ssid == self.ssid and (self.security == OPEN or password == self.key)
        self.has_phone = self.on and right
        return self.has_phone

    def switch(self, on: bool | None = None) -> bool:
        board = self._network.board
        if on is not None and on != self.on:
            board.chip.note_load_change()
            self.on, self.has_phone = on, False
            board.memory.take(ACCESS_POINT_BYTES if on else -ACCESS_POINT_BYTES)
            board.clock.after(1, self._note_aired)
        return self.on

    def reset(self) -> None:
        self._network.board.chip.note_load_change()
        self.on = self.has_phone = False
        self._forget()

    def _forget(self) -> None:
        self.ssid, self.key, self.security = "ESP_513A7F", "", OPEN

    def _note_aired(self) -> None:
        if self.on and (self.ssid, self.security) not in self.aired:
            self.aired.append((self.ssid, self.security))

    def _configure(self, ssid: str, key: str, security: int, max_clients: int = 4) -> None:
        if not self.on:
            raise OSError("Wifi Invalid Mode")
        if security != OPEN and len(key) < _SHORTEST_KEY:
            raise OSError("Wifi Invalid Password")
        self.ssid, self.key, self.security = ssid[:32], key[:63], security


def make_network_module(network: "Network") -> Namespace:
    interfaces = network.station.interface(), network.access_point.interface()

    def start_driver(interface: int) -> Namespace:
        if not network.driver_started:
            network.board.memory.take(RADIO_BYTES)
        network.driver_started = True
        return interfaces[interface]

    return Namespace(STA_IF=0, AP_IF=1, WLAN=start_driver, hostname=network.station.set_hostname)
