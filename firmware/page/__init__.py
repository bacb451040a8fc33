"""The side task of the node's own page. docs/page.md describes it.

Only this stays in the heap. A visit is served in turns, each of which loads its code and lets go
of it again. So a visit adds little to what the node's own jobs need, and MQTT goes on beside it.
"""

import asyncio

from firmware.supervision import memory

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from firmware.hub import Hub
    from firmware.page.visits import Visits
    from leadline.config import Config

_POLL_MS = 200
# With less of the heap free, a large job such as discovery is under way, and visitors wait.
_TURN_BYTES = 17_000
# What callers have sent waits in ESP-IDF's heap. With less of that free, they are all dropped.
_LEAST_IDF_BYTES = 5500


async def run(config: "Config", hub: "Hub", beat: "Callable[[], None]") -> None:
    visits = _begin(config, hub)
    try:
        while True:
            beat()
            await asyncio.sleep_ms(_POLL_MS)
            visits.watch.tend_portal()
            wanted = bool(hub.access_point or (visits.enabled and not hub.sleep_s))
            if wanted != bool(visits.listener) or hub.clock.uptime_s >= visits.due_s:
                await _do_chores(visits, wanted)
            elif wanted:
                try:
                    visits.caller = visits.caller or visits.listener.accept()
                except OSError:
                    pass  # nobody is there
                if not (visits.caller or visits.exchanges):
                    continue
                if memory.idf_free_bytes() < _LEAST_IDF_BYTES:
                    _shut(visits)
                elif not memory.is_crowded(_TURN_BYTES):
                    await _serve(visits)
    finally:
        visits.watch.close_portal()
        _shut(visits)


def _begin(config: "Config", hub: "Hub") -> "Visits":
    from firmware.page.chores import begin

    return begin(config, hub)


def _do_chores(visits: "Visits", wanted: bool) -> "Any":
    from firmware.page.chores import do_chores

    return do_chores(visits, wanted)


def _shut(visits: "Visits") -> None:
    from firmware.page.chores import shut

    shut(visits)


def _serve(visits: "Visits") -> "Any":
    from firmware.page.turns import serve

    return serve(visits)
