"""What the page's task does now and then: it opens and shuts its port, and feeds the chart."""

import asyncio
import socket

from firmware.page.chart import tend_chart
from firmware.page.visits import Visits
from firmware.portal.watch import Watch

TRANSIENT = True

TYPE_CHECKING = False
if TYPE_CHECKING:
    from firmware.hub import Hub
    from leadline.config import Config

_PORT = 80
# Each caller that waits to be accepted can hold 6 KB of ESP-IDF's heap. Others must dial again.
_WAITING_CALLERS = 1
_NEVER_S = 1 << 29


def begin(config: "Config", hub: "Hub") -> Visits:
    return Visits(hub, Watch(config, hub), config["page"]["enabled"])


async def do_chores(visits: Visits, wanted: bool) -> None:
    """`wanted` is whether the port should be open."""
    await asyncio.sleep_ms(0)
    if not wanted:
        shut(visits)
    elif not visits.listener:
        _listen(visits)
    if not visits.enabled:
        visits.due_s = _NEVER_S
    elif visits.hub.clock.uptime_s >= visits.due_s:
        await tend_chart(visits)


def shut(visits: Visits) -> None:
    for exchange in visits.exchanges:
        exchange.sock.close()
    if visits.caller:
        visits.caller[0].close()
    if visits.listener:
        visits.listener.close()
    visits.listener, visits.caller, visits.exchanges = None, None, []


def _listen(visits: Visits) -> None:
    """On every network that the node has, or will have."""
    # Its import starts the network stack, without which a socket aborts the chip.
    import network  # noqa: F401

    listener = visits.listener = socket.socket()
    listener.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
    listener.bind(("0.0.0.0", _PORT))
    listener.listen(_WAITING_CALLERS)
    listener.setblocking(False)
