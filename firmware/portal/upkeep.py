"""Decides when the access point closes, and when the station looks for the node's own network."""

import asyncio

from firmware.supervision import memory
from leadline.access_point import FALLBACK, SETUP, SETUP_S

TRANSIENT = True

TYPE_CHECKING = False
if TYPE_CHECKING:
    from firmware.portal.hosting import Portal

# The pause between searches. Each interrupts a phone that has joined.
_SEARCH_S, _SEARCH_IN_COMPANY_S = 60, 300
# A phone may stay this long once the network is back, unless the broker needs its memory.
_LINGER_S = 300
_LINGERING_BYTES = 14_000


def review_portal(portal: "Portal") -> None:
    hub, config, now_s = portal.hub, portal.config, portal.hub.clock.uptime_s
    wifi, visited = config["wifi"], portal.access_point.isconnected()
    trying = portal.trial and portal.trial["result"] == "trying"
    at_home = portal.station.isconnected() and not trying
    if at_home:
        portal.home_address = portal.station.ifconfig()[0]
    elif not portal.is_away:
        portal.home_address, portal.lost_s = None, now_s
    if wifi["ssid"] and not config["mqtt"]["host"]:
        hub.set_link("online" if at_home else "no-wifi", None if at_home else "no-wifi")
    if portal.purpose == SETUP and now_s >= portal.end_s and not trying:
        needed = config["page"]["enabled"] and not (at_home or portal.is_away)
        hub.access_point = FALLBACK if needed else ""
    elif hub.access_point == FALLBACK:
        lingers = visited and now_s < portal.lost_s + _LINGER_S
        crowded = config["mqtt"]["host"] and not memory.has_room(_LINGERING_BYTES)
        if hub.sleep_s or (at_home and (crowded or not lingers)):
            hub.access_point = ""
    if hub.access_point != portal.purpose:
        portal.purpose, portal.end_s = hub.access_point, now_s + SETUP_S
        hub.announce("access-point", portal.purpose or "closed")
    due = now_s >= portal.searched_s + (_SEARCH_IN_COMPANY_S if visited else _SEARCH_S)
    if not portal.purpose:
        portal.shut()
    elif wifi["ssid"] and due and not (at_home or portal.is_away or portal.scout):
        from firmware.portal.joining import look_for_home

        portal.scout = asyncio.create_task(look_for_home(portal))
