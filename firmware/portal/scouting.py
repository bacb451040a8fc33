"""What the station does beside the access point: list the networks nearby, and try one."""

import asyncio

from firmware.link.threads import call_in_thread
from firmware.supervision import memory

TRANSIENT = True

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

JOINED = "joined"
_MOST_NETWORKS = 12
_JOIN_MS = 20_000
_POLL_MS = 250
# ESP-IDF's reasons. Most routers let the handshake time out, and some refuse at once. The last
# two are for a password where none is wanted, or the reverse.
_WRONG_PASSWORD = (14, 15, 202, 204, 210, 211)
_NOT_FOUND = (201, 212)


async def list_networks(station: "Any") -> "list[Any] | None":
    """Each name once, strongest first: with its dBm, and 1 if it has a password.

    The scan blocks for seconds, but lets other threads run.
    """
    if not memory.has_room(memory.THREAD_BYTES):
        return None
    found = await call_in_thread(station.scan)
    if found is None:
        return None
    networks: list[Any] = []
    for name, _, _, rssi_dbm, security, _ in sorted(found, key=lambda each: -each[3]):
        try:
            ssid = name.decode()
        except UnicodeError:
            continue  # no config could name it
        if ssid.strip() and all(ssid != known[0] for known in networks):
            networks.append((ssid, rssi_dbm, int(security != 0)))
    found.clear()  # the thread's last result stays in the heap
    return networks[:_MOST_NETWORKS]


async def try_joining(station: "Any", ssid: str, password: str) -> str:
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
                return JOINED
        # Not sooner, since the driver gives the last attempt's reason until it has a new one.
        reason = station.status()
        station.disconnect()
    except (OSError, RuntimeError):
        return "failed"
    finally:
        try:
            station.config(reconnects=-1)
        except OSError:
            pass  # a driver that is busy complains, but MicroPython has taken the number
    if reason in _WRONG_PASSWORD:
        return "wrong-password"
    return "not-found" if reason in _NOT_FOUND else "failed"
