"""Lists the networks nearby. The scan blocks for seconds, but lets other threads run."""

from firmware.link.threads import call_in_thread
from firmware.supervision import memory

TRANSIENT = True

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from firmware.portal.hosting import Portal

_MOST_NETWORKS = 12
_FRESH_S = 30
# What a phone's connection may take of ESP-IDF's heap meanwhile.
_VISIT_BYTES = 6000


async def scan_networks(portal: "Portal") -> None:
    """Each name once, strongest first: with its dBm, and 1 if it has a password."""
    portal.stale_s = portal.hub.clock.uptime_s + _FRESH_S
    if not memory.has_room(memory.THREAD_BYTES + (_VISIT_BYTES if portal.hub.portal else 0)):
        return
    found = await call_in_thread(portal.station.scan) or []
    found.sort(key=lambda each: each[3])
    networks: list[Any] = []
    while found:
        # Emptied, since the thread's last result stays in the heap.
        name, _, _, rssi_dbm, security, _ = found.pop()
        try:
            ssid = name.decode()
        except UnicodeError:
            continue  # no config could name it
        if ssid.strip() and all(ssid != known[0] for known in networks):
            networks.append((ssid, rssi_dbm, int(security != 0)))
    portal.networks = networks[:_MOST_NETWORKS] or portal.networks


async def scan_again(portal: "Portal") -> None:
    try:
        await scan_networks(portal)
    except MemoryError:
        pass  # the last list stands
    portal.scout = None
