"""Watches the node while an update is on trial, and gives the verdict."""

import asyncio

import machine

from firmware.storage import files
from firmware.updates import records
from firmware.updates.desk import desk

TRANSIENT = True

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from firmware.node import Node
    from firmware.startup.setup import Setup

# A link that falls as soon as it is up has not been reached.
_STEADY_S = 10
# To clear up afterwards. The next start has as many again.
_MOST_TRIES = 30
# The heaviest builds have no room for these beside an update.
_CAN_WAIT = ("display", "log")
_REFUSALS = ("bad-config", "bad-profile", "bad-calibration")
_FATAL = ("missing-part", "low-memory", "link-failed", "loop-recovered", "state-unwritable")


class Trial:
    """It stands among the side tasks until the update is over, but needs no event loop."""

    def __init__(self, node: "Node", setup: "Setup") -> None:
        self.name = "update"
        self._node = node
        self._problems = setup.problems
        self._judging = records.is_on_trial() and not records.read_text(records.VERDICT)
        self._terms = records.read_record(records.TERMS) if records.has_started() else None
        self._steady_s = self._tries = 0
        self._task: Any = None
        self._waiting = [
            task for task in node.side_tasks if setup.crowded and task.name in _CAN_WAIT
        ]
        for task in self._waiting:
            task.paused = True

    def tend(self) -> None:
        hub = self._node.hub
        hub.wanted_awake = True
        # While the desk is held, another change is about to restart the node.
        if self._judging and desk.held_s <= hub.clock.uptime_s and (verdict := self._verdict()):
            self._pronounce(verdict)
        if self._judging:
            return
        if self._task and not self._task.done():
            return
        if self._tries < _MOST_TRIES and files.exists(records.VERDICT):
            from firmware.updates.concluding import conclude

            self._task = asyncio.create_task(conclude(hub, self._node.recovery))
            self._tries += 1
        else:
            self._node.side_tasks.pop()
            for task in self._waiting:
                task.paused = False

    def abandon(self) -> None:
        self._task = None

    def _verdict(self) -> str:
        """A reason and its detail, or "" while it is too soon to say."""
        hub, terms = self._node.hub, self._terms
        if not terms:
            return "bad-boot"
        must_reach = terms["must_reach"]
        for name, cause in self._problems:
            if name in _REFUSALS and name not in terms["alarms"]:
                return "refused " + cause.partition("; running on")[0]
        for name in hub.alarms:
            # A config may name a screen that is not wired yet. A firmware may not lose one.
            fatal = name in _FATAL or (terms["firmware"] and name.endswith("-failed"))
            if fatal and name not in terms["alarms"]:
                return "alarm " + name
        if self._steady_s < _STEADY_S:
            up = hub.link == "online" or (must_reach == "wifi" and hub.link == "no-broker")
            self._steady_s = self._steady_s + 1 if up or not must_reach else 0
        if hub.clock.uptime_s < terms["least_s"]:
            return ""
        if terms["measuring"] and hub.snapshot()["voltage_v"] is None:
            return "no-voltage"
        if self._steady_s >= _STEADY_S:
            return records.KEPT
        late = hub.clock.uptime_s >= terms["trial_s"]
        return f"no-{must_reach} {hub.link_reason or ''}" if late else ""

    def _pronounce(self, verdict: str) -> None:
        try:
            files.write_bytes(records.VERDICT, verdict.encode())
            self._judging = False
        except OSError:
            verdict = ""  # with none, the guard undoes the update
        if verdict != records.KEPT:
            raise KeyboardInterrupt(machine.soft_reset)
