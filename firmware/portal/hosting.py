"""The node's own access point, from its opening to its closing.

This stays in the heap all that time, beside the whole node. So each job has a module of its own.
"""

import asyncio

from firmware.link.radio import Radio
from firmware.supervision import memory
from leadline.access_point import QUERY_BYTES

TRANSIENT = True

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from firmware.hub import Hub
    from leadline.config import Config

_POLL_MS = 100
_REVIEW_S = 2


class Portal:
    """It is `hub.portal` while the access point is open."""

    def __init__(self, config: "Config", hub: "Hub") -> None:
        self.config, self.hub = config, hub
        # The two interfaces, the name server's socket, and the task that is using the station.
        self.station: Any = None
        self.access_point: Any = None
        self.name_socket: Any = None
        self.scout: Any = None
        self.password = self.purpose = ""
        # The node's address on its own network, and whether it has left that to spare memory.
        self.home_address: str | None = None
        self.is_away = False
        # Uptimes: when set-up ends, when its network was last missing and last looked for, and
        # when the list of networks goes stale.
        self.end_s = self.lost_s = self.searched_s = self.stale_s = 0
        self.networks: list[Any] = []
        self.trial: dict[str, str] | None = None

    def survey(self) -> "dict[str, Any]":
        from firmware.portal.asking import tell_survey

        return tell_survey(self)

    def try_network(self, ssid: "Any", password: "Any") -> str:
        """Begins a trial, of which `survey` tells. Gives the refusal, or ""."""
        from firmware.portal.asking import ask_for_trial

        return ask_for_trial(self, ssid, password)

    def shut(self) -> None:
        """Safe to call twice. It loads nothing, so it works when memory has run out."""
        hub, station, wifi = self.hub, self.station, self.config["wifi"]
        if not hub.on_stop.pop("portal", None):
            return
        hub.portal, hub.access_point, Radio.hosting = None, "", False
        if self.name_socket:
            self.name_socket.close()
        if self.scout:
            self.scout.cancel()
            station.disconnect()
        self.access_point.active(False)
        # With a broker, a sleeping node's reports look after the station.
        if not self.config["mqtt"]["host"] and (hub.sleep_s or not wifi["ssid"]):
            station.disconnect()
            station.active(False)
            hub.set_link("off", None)
        elif self.is_away and not station.isconnected():
            # The link's own next attempt may be two minutes off.
            station.connect(wifi["ssid"], wifi["password"] or "")


async def host(config: "Config", hub: "Hub") -> None:
    portal = Portal(config, hub)
    try:
        await _open(portal)
        reviewed_s = -_REVIEW_S
        while hub.portal:
            if hub.sleep_s or hub.clock.uptime_s >= reviewed_s + _REVIEW_S:
                reviewed_s = hub.clock.uptime_s
                _review(portal)
            else:
                _answer_queries(portal.name_socket)
            await asyncio.sleep_ms(_POLL_MS)
    finally:
        portal.shut()


def _open(portal: Portal) -> "Any":
    from firmware.portal.opening import open_access_point

    return open_access_point(portal)


def _review(portal: Portal) -> None:
    from firmware.portal.upkeep import review_portal

    review_portal(portal)
    memory.drop_transient_code()


def _answer_queries(sock: "Any") -> None:
    try:
        first = sock.recvfrom(QUERY_BYTES)
        from firmware.portal.names import answer_queries

        answer_queries(sock, first)
    except OSError:
        pass  # none is waiting, or there is no buffer for a reply and the phone asks again
