"""Light sleep between the control task's steps, with the radio and the screen off.

Deep sleep would save 0.8 mA more, but each wake is then a start of two seconds, which pays only
if the backstops go unwatched for minutes. A wake from light sleep takes 30 ms.
"""

import asyncio
import time

import machine

from firmware.supervision.pad_holds import hold_pads
from leadline.catalogue.relays import SPARING_COIL
from leadline.sleep_plan import SleepPlan

TRANSIENT = True

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from firmware.link.reports import Reports
    from firmware.node import Node

# A sleeping UART is deaf, so each wake lasts this long at least, for a host that repeats Ctrl-C.
_LISTEN_MS = 25
# A shorter nap costs more than it saves.
_SHORTEST_NAP_MS = 10
# Longer than the link takes to say so.
_LEAVING_MS = 300
_STOPPED = ("display", "link")
_MOVED_BY_RADIO = ("current_a", "power_w", "own_a")
_CONTACTS = ("charge_connected", "load_connected")


class Sleep:
    """From falling asleep until waking. The other side tasks get a turn at each step."""

    def __init__(self, node: "Node") -> None:
        self._node = node
        self._plan = SleepPlan(node.monitor, node.drain)
        self._reports: Reports | None = None
        self._stopped = [task for task in node.side_tasks if task.name in _STOPPED]
        self._woke_ms: Any = time.ticks_ms()
        self._begun = False
        # Some of the state from just before the radio came on.
        self._quiet: dict[str, Any] | None = None

    async def doze(self) -> bool:
        """Pass the time until the next step. False once the node is to stay awake."""
        node, plan = self._node, self._plan
        if not self._begun:
            await self._begin()
        spared = node.drain.coils_spared
        plan.revise(node.monitor.sample.elapsed_ms)
        if spared != node.drain.coils_spared:
            node.relays.drive(*node.drain.contacts(node.monitor))
        node.hub.sleep_s = plan.report_s
        reporting = bool(self._reports and self._reports.tend_reports(node.drain.awake_ms > 0))
        if not reporting:
            self._quiet = None
        elif not self._quiet:
            state = node.snapshot()
            self._quiet = {key: state[key] for key in _MOVED_BY_RADIO + _CONTACTS}
        if node.drain.awake_ms and not reporting:
            return False
        # The balancer's PWM would stop with the clock, perhaps with a switch on.
        if reporting or (node.balancer and node.balancer.status):
            plan.note_savings(0, reporting)
            return True
        listened_ms = time.ticks_diff(time.ticks_ms(), self._woke_ms)
        await asyncio.sleep_ms(max(1, _LISTEN_MS - listened_ms))
        nap_ms = node.postpone_step(plan.step_ms)
        plan.note_savings(min(1, nap_ms / plan.step_ms), False)
        if nap_ms >= _SHORTEST_NAP_MS:
            hold_pads(node.floating_gpios, True)
            self._woke_ms = time.ticks_add(time.ticks_ms(), nap_ms)
            machine.lightsleep(nap_ms)
            hold_pads(node.floating_gpios, False)
        return True

    def amend_state(self, state: "dict[str, Any]") -> None:
        """A relay whose coil is spared does not stand as the protection decided."""
        for n, name in enumerate(("charge", "load")):
            if self._plan.sparing[n]:
                state[name + "_connected"], state[name + "_reason"] = n, SPARING_COIL
        # Or every report would show the radio's current, which flows for seconds in an hour.
        if self._quiet and all(state[key] == self._quiet[key] for key in _CONTACTS):
            state.update(self._quiet)

    def wake(self) -> None:
        node = self._node
        hold_pads(node.floating_gpios, False)
        node.hub.sleep_s = 0
        for task in self._stopped:
            task.paused = False
        self._plan.conclude()
        node.relays.drive(*node.drain.contacts(node.monitor))
        if self._reports:
            self._reports.abandon_report()
        # Last, so that a Ctrl-C in here has it all done again.
        node.sleep = None

    async def _begin(self) -> None:
        node, hub = self._node, self._node.hub
        self._begun = True
        # Set first, so that the link takes its leave of the broker.
        hub.sleep_s = self._plan.report_s
        for task in self._stopped:
            task.pause_task()
        await asyncio.sleep_ms(_LEAVING_MS)
        if node.config["display"]["type"] != "none":
            from firmware.displays.darkness import darken

            darken(node.config)
            await asyncio.sleep_ms(0)
        if node.config["mqtt"]["host"] is not None:
            from firmware.link.reports import Reports

            self._reports = Reports(node.config, hub)
