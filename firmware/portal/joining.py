"""Has the station try a network beside the access point: the node's own, or one that is picked."""

import asyncio

from leadline.access_point import SETUP_S

TRANSIENT = True

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from firmware.portal.hosting import Portal

_JOIN_MS = 20_000
_POLL_MS = 250
# ESP-IDF's reasons. Most routers let the handshake time out, and some refuse at once. The last
# two are for a password where none is wanted, or the reverse.
_WRONG_PASSWORD = (14, 15, 202, 204, 210, 211)
_NOT_FOUND = (201, 212)


async def look_for_home(portal: "Portal") -> None:
    wifi = portal.config["wifi"]
    await _join(portal.station, wifi["ssid"], wifi["password"] or "")
    portal.searched_s, portal.scout = portal.hub.clock.uptime_s, None


async def try_on_behalf(portal: "Portal", trial: dict[str, str], password: str) -> None:
    """Nothing is saved, and the station goes back to the network that it was on."""
    station = portal.station
    if station.isconnected():
        portal.searched_s = -SETUP_S
    result = await _join(station, trial["ssid"], password)
    if result == "joined":
        trial["address"] = station.ifconfig()[0]
        station.disconnect()
        await asyncio.sleep_ms(_POLL_MS)
    trial["result"], portal.scout = result, None


async def _join(station: "Any", ssid: str, password: str) -> str:
    """Gives "joined", "wrong-password", "not-found" or "failed". A failure leaves it at rest."""
    try:
        station.disconnect()
        await asyncio.sleep_ms(_POLL_MS)
        # A driver that keeps trying says only that it is connecting.
        station.config(reconnects=1)
        station.connect(ssid, password)
        for _ in range(_JOIN_MS // _POLL_MS):
            await asyncio.sleep_ms(_POLL_MS)
            if station.isconnected():
                return "joined"
        # Not sooner, since the driver gives the last attempt's reason until it has a new one.
        reason = station.status()
        station.disconnect()
    except (OSError, RuntimeError, MemoryError):
        return "failed"
    finally:
        try:
            station.config(reconnects=-1)
        except OSError:
            pass  # a driver that is busy complains, but MicroPython has taken the number
    if reason in _WRONG_PASSWORD:
        return "wrong-password"
    return "not-found" if reason in _NOT_FOUND else "failed"
