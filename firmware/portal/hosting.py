"""The node's own access point, from its opening to its closing."""

import asyncio

import network

from firmware.link.radio import Radio
from firmware.portal.names import NameServer
from firmware.supervision import memory
from leadline.access_point import FALLBACK, SETUP, SETUP_S

TRANSIENT = True

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from firmware.hub import Hub
    from leadline.config import Config

_WPA2 = 3
_MOST_PHONES = 2
_POLL_MS = 100
# The pause between searches for the node's own network. Each interrupts a phone that has joined.
_SEARCH_S, _SEARCH_IN_COMPANY_S = 60, 300
_LONG_AGO_S = -_SEARCH_IN_COMPANY_S
# A phone may stay this long on an access point that is no longer needed.
_LINGER_S = 300
_FRESH_S = 30
_LONGEST_SSID_BYTES, _LONGEST_KEY_BYTES = 32, 64


async def host(config: "Config", hub: "Hub") -> None:
    if not memory.claim_radio():
        raise MemoryError
    portal = Portal(config, hub)
    try:
        await portal.serve_phones()
    finally:
        portal.shut()


class Portal:
    """It is `hub.portal` while the access point is open."""

    def __init__(self, config: "Config", hub: "Hub") -> None:
        self._config, self._hub = config, hub
        self._station: Any = network.WLAN(network.STA_IF)
        self._access_point: Any = network.WLAN(network.AP_IF)
        self._names: NameServer | None = None
        self._scout: Any = None
        self.password = ""
        self._purpose = ""
        # Uptimes: when set-up ends, when the station last was not joined, and when each job is due.
        self._end_s = self._lost_s = self._searched_s = self._stale_s = 0
        self._networks: list[Any] = []
        self._scan_wanted = False
        self._trial: dict[str, str] | None = None
        self._trial_key: str | None = None

    def survey(self) -> "dict[str, Any]":
        """What the page shows. Asking starts a scan, if the last one is old."""
        self._scan_wanted = self._hub.clock.uptime_s >= self._stale_s
        return {"networks": self._networks, "trial": self._trial, "left_s": self.left_s()}

    def try_network(self, ssid: "Any", password: "Any") -> str:
        """Begins a trial, of which `survey` tells. Gives the refusal, or ""."""
        password = "" if password is None else password
        if not (isinstance(ssid, str) and 0 < len(ssid.encode()) <= _LONGEST_SSID_BYTES):
            return "wifi.ssid: must be 1 to 32 characters long"
        if not (isinstance(password, str) and len(password.encode()) <= _LONGEST_KEY_BYTES):
            return "wifi.password: must be 0 to 64 characters long"
        if self._is_trying():
            return "another network is still being tried"
        self._trial, self._trial_key = {"ssid": ssid, "result": "trying"}, password
        return ""

    def left_s(self) -> int | None:
        return max(0, self._end_s - self._hub.clock.uptime_s) if self._purpose == SETUP else None

    def home_address(self) -> str | None:
        """The node's address on its own network."""
        at_home = self._station.isconnected() and not self._is_trying()
        return self._station.ifconfig()[0] if at_home else None

    async def serve_phones(self) -> None:
        hub = self._hub
        await self._open()
        self._names = NameServer()
        self._scout = asyncio.create_task(self._use_station())
        while self._is_needed():
            self._names.answer_queries()
            if self._scout.done():
                await self._scout
            await asyncio.sleep_ms(_POLL_MS)
        hub.announce("access-point", "closed")

    def shut(self) -> None:
        """Safe to call twice."""
        hub, station, wifi = self._hub, self._station, self._config["wifi"]
        if not hub.on_stop.pop("portal", None):
            return
        hub.portal, hub.access_point, Radio.hosting = None, "", False
        if self._scout:
            self._scout.cancel()
        if self._names:
            self._names.close()
        self._access_point.active(False)
        # With a broker, a sleeping node's reports look after the station.
        idle = not self._has_broker() and (hub.sleep_s or not wifi["ssid"])
        if idle or self._is_trying():
            station.disconnect()
            station.active(False)
        if idle:
            hub.set_link("off", None)

    def _has_broker(self) -> bool:
        return self._config["mqtt"]["host"] is not None

    def _is_trying(self) -> bool:
        return self._trial_key is not None

    async def _open(self) -> None:
        hub = self._hub
        # It would outlast a soft reset.
        hub.on_stop["portal"], Radio.hosting = self.shut, True
        await asyncio.sleep_ms(0)
        network.hostname(hub.name)
        self._station.active(True)
        if not self._station.isconnected():
            self._station.disconnect()
        await asyncio.sleep_ms(0)
        from firmware.portal.password import provide_password

        self.password = provide_password()
        # Now, since a WROOM may have no room for the scan's thread beside the access point.
        await self._scan()
        # A driver that has been a station refuses the settings until the access point is on. It
        # is open until it has them, so nothing may come between these two.
        self._access_point.active(True)
        self._access_point.config(
            ssid=hub.name, key=self.password, security=_WPA2, max_clients=_MOST_PHONES
        )
        # A node that BOOT has woken has not looked for its network yet.
        self._searched_s = _LONG_AGO_S if hub.access_point == SETUP else hub.clock.uptime_s
        hub.portal = self

    def _is_needed(self) -> bool:
        hub, now_s = self._hub, self._hub.clock.uptime_s
        at_home = self.home_address() is not None
        if not at_home:
            self._lost_s = now_s
        if self._config["wifi"]["ssid"] and not self._has_broker():
            hub.set_link("online" if at_home else "no-wifi", None if at_home else "no-wifi")
        if self.left_s() == 0 and not self._is_trying():
            if at_home or not self._config["page"]["enabled"]:
                return False
            hub.access_point = FALLBACK
        if hub.access_point != self._purpose and not hub.sleep_s:
            self._purpose, self._end_s = hub.access_point, now_s + SETUP_S
            hub.announce("access-point", self._purpose)
        if hub.access_point == SETUP:
            return True
        in_use = self._access_point.isconnected() and now_s < self._lost_s + _LINGER_S
        return not hub.sleep_s and (in_use or not at_home)

    async def _use_station(self) -> None:
        """It does one thing at a time."""
        wifi, clock = self._config["wifi"], self._hub.clock
        while True:
            await asyncio.sleep_ms(_POLL_MS)
            pause_s = _SEARCH_IN_COMPANY_S if self._access_point.isconnected() else _SEARCH_S
            due = clock.uptime_s >= self._searched_s + pause_s
            if self._trial and self._trial_key is not None:
                await self._try(self._trial, self._trial_key)
            elif self._scan_wanted:
                await self._scan()
            elif wifi["ssid"] and due and not self.home_address():
                from firmware.portal.scouting import try_joining

                await try_joining(self._station, wifi["ssid"], wifi["password"] or "")
                self._searched_s = clock.uptime_s

    async def _scan(self) -> None:
        from firmware.portal.scouting import list_networks

        self._networks = await list_networks(self._station) or self._networks
        self._scan_wanted, self._stale_s = False, self._hub.clock.uptime_s + _FRESH_S

    async def _try(self, trial: dict[str, str], password: str) -> None:
        """Nothing is saved, and the station goes back to the network that it was on."""
        from firmware.portal.scouting import JOINED, try_joining

        was_home = self._station.isconnected()
        result = await try_joining(self._station, trial["ssid"], password)
        if result == JOINED:
            trial["address"] = self._station.ifconfig()[0]
            self._station.disconnect()
            await asyncio.sleep_ms(_POLL_MS)
        trial["result"], self._trial_key = result, None
        if was_home:
            self._searched_s = _LONG_AGO_S
