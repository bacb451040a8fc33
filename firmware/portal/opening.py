"""Opens the access point, and its name server."""

import asyncio
import socket

import network

from firmware.link.radio import Radio
from firmware.supervision import memory
from leadline.access_point import SETUP, SETUP_S

TRANSIENT = True

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from firmware.portal.hosting import Portal

_WPA2 = 3
_MOST_PHONES = 2
_NAME_PORT = 53
# What it takes of ESP-IDF's heap, and that with a phone and the broker both at work.
_ACCESS_POINT_BYTES = 6200
_SHARING_BYTES = 20_000
_POLL_MS = 50


async def open_access_point(portal: "Portal") -> None:
    hub = portal.hub
    if not memory.claim_radio():
        raise MemoryError
    station = portal.station = network.WLAN(network.STA_IF)
    portal.access_point = network.WLAN(network.AP_IF)
    # It would outlast a soft reset.
    hub.on_stop["portal"], Radio.hosting = portal.shut, True
    await asyncio.sleep_ms(0)
    network.hostname(hub.name)
    station.active(True)
    if station.isconnected():
        portal.home_address = station.ifconfig()[0]
    else:
        station.disconnect()
    portal.purpose = hub.access_point
    has_broker = portal.config["mqtt"]["host"] is not None
    portal.is_away = portal.purpose == SETUP and has_broker and not memory.has_room(_SHARING_BYTES)
    hub.announce("access-point", portal.purpose, **({"away_s": SETUP_S} if portal.is_away else {}))
    await asyncio.sleep_ms(0)
    portal.password = _password()
    # Now, since a WROOM has no room for the scan's thread beside the access point.
    await _scan(portal)
    if portal.is_away:
        station.disconnect()
    if not memory.has_room(_ACCESS_POINT_BYTES):
        raise MemoryError
    # Working out the key holds the loop for a third of a second, so it follows a step.
    now_s = hub.clock.uptime_s
    while hub.clock.uptime_s == now_s:
        await asyncio.sleep_ms(_POLL_MS)
    await asyncio.sleep_ms(_POLL_MS)
    # A driver that has been a station refuses the settings until the access point is on. It is
    # open until it has them, so nothing may come between these two.
    portal.access_point.active(True)
    portal.access_point.config(
        ssid=hub.name, key=portal.password, security=_WPA2, max_clients=_MOST_PHONES
    )
    sock = portal.name_socket = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)
    sock.setblocking(False)
    sock.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
    sock.bind(("0.0.0.0", _NAME_PORT))
    portal.end_s = now_s + SETUP_S
    # A node that BOOT has woken has not looked for its network yet.
    portal.searched_s = -SETUP_S if portal.purpose == SETUP else now_s
    hub.portal = portal


def _password() -> str:
    from firmware.portal.password import provide_password

    return provide_password()


def _scan(portal: "Portal") -> "Any":
    from firmware.portal.scanning import scan_networks

    return scan_networks(portal)
