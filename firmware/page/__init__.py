"""The side task of the node's own page. docs/page.md describes it.

All that stays in the heap is here: it waits for a visitor, and sums the readings for the chart.
"""

import asyncio

from firmware.portal.watch import Watch
from firmware.supervision import memory

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from firmware.hub import Hub
    from leadline.config import Config

_POLL_MS = 200
_VISITED_POLL_MS = 30
# A sleeping node pays for each reading with time awake.
_READING_S, _SLEEPY_READING_S = 10, 60
_RECORD_S = 300
# A caller waits until the server's code fits in the heap, beside the node's own jobs.
_SERVING_BYTES = 15_000


async def run(config: "Config", hub: "Hub", beat: "Callable[[], None]") -> None:
    enabled = config["page"]["enabled"]
    watch = Watch(config, hub)
    listener: Any = None
    server = caller = listener
    # By address: its wrong passwords, and the uptime until which it must wait.
    guesses: dict[str, tuple[int, int]] = {}
    # How many readings, and their sums of volts and of watts.
    sums: list[float] = [0, 0, 0]
    read_s = recorded_s = hub.clock.uptime_s
    try:
        while True:
            beat()
            await asyncio.sleep_ms(_VISITED_POLL_MS if server else _POLL_MS)
            watch.tend_portal()
            now_s = hub.clock.uptime_s
            if enabled and now_s - read_s >= (_SLEEPY_READING_S if hub.sleep_s else _READING_S):
                read_s = now_s
                _add_reading(sums, hub.snapshot())
            elif enabled and now_s - recorded_s >= _RECORD_S:
                recorded_s += _RECORD_S
                await _record(hub, sums)
            elif hub.access_point or (enabled and not hub.sleep_s):
                listener = listener or _listen()
                try:
                    caller = caller or listener.accept()
                except OSError:
                    pass  # nobody is there
                if server or (caller and not memory.is_crowded(_SERVING_BYTES)):
                    server, caller = (server or _server(hub, guesses)).attend(caller), None
            elif listener:
                _close(listener, server, caller and caller[0])
                listener = server = caller = None
    finally:
        _close(listener, server, caller and caller[0])
        watch.close_portal()


def _add_reading(sums: list[float], state: "dict[str, Any]") -> None:
    if state["power_w"] is not None:
        sums[0] += 1
        sums[1] += state["voltage_v"]
        sums[2] += state["power_w"]


def _record(hub: "Hub", sums: list[float]) -> "Any":
    from firmware.page.chart import add_record

    return add_record(hub, sums)


def _listen() -> "Any":
    from firmware.page.listening import listen

    return listen()


def _server(hub: "Hub", guesses: dict[str, tuple[int, int]]) -> "Any":
    from firmware.page.server import Server

    return Server(hub, guesses)


def _close(*parts: "Any") -> None:
    for part in parts:
        if part:
            part.close()
