"""Keeps the protection running while the host has the REPL, and tells it what the sensors read.

The host calls `keep` or `read` all the time. If it stops, the watchdog restarts the firmware.
"""

import json
import time

from firmware.bus import open_i2c
from firmware.startup import start_node
from firmware.storage import files, journal
from firmware.supervision.recovery import Recovery

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from firmware.node import Node

_TICK_MS = 1000
_WATCHDOG_S = 60


class Service:
    def __init__(self, node: "Node | None") -> None:
        """`node` is the one that Ctrl-C stopped, which still knows its alarms."""
        self._node = node = node or start_node(Recovery())
        node.recovery.set_watchdog(_WATCHDOG_S)
        node.recovery.note("interrupted")
        # It would shift the cells' readings, and must not outlive a host that vanishes.
        node.remove_balancer()
        self._step()

    def keep(self) -> None:
        """Take a step if one is due."""
        if time.ticks_diff(time.ticks_ms(), self._stepped_ms) >= _TICK_MS:
            self._step()

    def read(self) -> "dict[str, Any]":
        """Wait for the next step, and report it."""
        time.sleep_ms(max(0, _TICK_MS - time.ticks_diff(time.ticks_ms(), self._stepped_ms)))
        self._step()
        node = self._node
        channels = [channel for channel, _ in node.sensors.channels]
        if node.sensors.taps:
            channels += node.sensors.taps.channels
        return {
            "name": node.hub.name,
            "state": node.snapshot(),
            "raw": {channel.name: channel.raw for channel in channels},
            "faults": node.monitor.sample.faults,
            "clipped": node.monitor.sample.clipped,
        }

    def scan_i2c(self, config: "dict[str, Any]") -> list[int]:
        found: list[int] = open_i2c(config).scan()
        return found

    def mount_card(self, settings: "dict[str, Any]") -> None:
        from firmware.storage.card import Card

        Card(settings).mount()

    def store(self, path: str, document: "Any") -> None:
        files.write_json(path, document)

    def close(self) -> None:
        self._node.stop()

    def _step(self) -> None:
        self._stepped_ms = time.ticks_ms()
        self._node.step()
        self._node.recovery.feed()
        # The journal's task is not running, and a restart would lose what waits for it.
        events = self._node.hub.events("journal")
        try:
            while events.items:
                line = json.dumps(events.pop())
                with open(journal.FILE, "a") as file:
                    file.write(line + "\n")
        except OSError:
            pass  # the state's own save reports a flash that cannot be written
