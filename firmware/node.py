"""Wires the parts together and runs them: the control task, and the side tasks beside it."""

import asyncio
import gc
import time

from machine import Pin

from firmware.hub import MESSAGE_VERSION, Hub
from firmware.outputs.relays import Relays
from firmware.supervision.recovery import Recovery, describe
from firmware.supervision.side_task import SideTask
from firmware.timekeeping.clock import Clock
from leadline.modules import load, unload
from leadline.snapshot import snapshot_of

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from firmware.sensors import Sensors
    from firmware.startup.setup import Setup
    from firmware.storage.state_writer import Storage
    from leadline.config import Config
    from leadline.monitor import Monitor

_TICK_MS = 1000
_STABLE_S = 600
_START_UP_MODULES = (
    "firmware.startup.setup",
    "firmware.startup.resume",
    "firmware.storage.state_reader",
    "firmware.sensors.build",
    "leadline.calibration",
    "leadline.config",
    "leadline.current_sensors",
    "leadline.profiles",
    "leadline.resume",
    "leadline.settings",
)


def load_setup() -> "Setup":
    setup: Setup = load("firmware.startup.setup").Setup()
    # The settings' declarations go before the rest loads, to keep the heap's peak down.
    unload("leadline.config", "leadline.settings", finished=True)
    gc.collect()
    return setup


def _side_tasks(config: "Config") -> list[tuple[str, str]]:
    """The name and module of each side task that the config calls for."""
    tasks = (
        ("journal", "firmware.storage.journal", True),
        ("clock", "firmware.timekeeping.ds3231", config["clock"]["chip"] != "none"),
        ("display", "firmware.displays", config["display"]["type"] != "none"),
        ("log", "firmware.storage.csv_log", config["log"]["target"] != "none"),
        ("link", "firmware.link", config["wifi"]["ssid"] is not None),
    )
    return [(name, module) for name, module, wanted in tasks if wanted]


class Node:
    def __init__(self, setup: "Setup", recovery: Recovery) -> None:
        config = setup.config
        self.recovery = recovery
        self.hub = hub = Hub(setup.name, Clock(0), self.snapshot)
        self.balancer: Any = None
        if config["balancer"]["pins"]:
            self.balancer = load("firmware.outputs.balancer").Balancer(config, setup.profile)
        self.side_tasks = [SideTask(*task, config, hub) for task in _side_tasks(config)]
        for task in self.side_tasks:
            if task.name in ("journal", "link"):
                hub.events(task.name)
        self.monitor: Monitor
        self.storage: Storage
        self.monitor, self.storage = load("firmware.startup.resume").resume_node(
            setup, hub, recovery
        )
        self.sensors: Sensors = load("firmware.sensors.build").make_sensors(setup)
        self.relays = Relays(config, setup.profile.lithium)
        led_gpio = config["display"]["led_pin"]
        self._led = None if led_gpio is None else Pin(led_gpio, Pin.OUT, value=0)
        self._charging_a = max(0.002 * setup.profile.capacity_ah, 0.05)
        self._snapshot: dict[str, Any] | None = None
        self._sampled_ms: Any = None
        recovery.set_watchdog(config["node"]["watchdog_s"])
        # Side tasks keep the config, but need none of these sections.
        for section in ("protection", "current", "voltage", "rail", "estimator", "temperature"):
            del config[section]
        unload(*_START_UP_MODULES, finished=True)
        gc.collect()

    def run(self) -> None:
        try:
            asyncio.run(self._control())
        except (KeyboardInterrupt, Exception):
            try:
                self.stop()
            except KeyboardInterrupt:
                self.stop()  # Ctrl-C often comes twice
            raise

    def stop(self) -> None:
        """Leave the battery safe with no one watching it."""
        if self.balancer:
            self.balancer.stop()
        if self.monitor.profile.lithium:
            self.relays.drive(False, False)
        if self._sampled_ms is not None:
            self.storage.save()
        for finish in self.hub.on_stop.values():
            try:
                finish()
            except Exception:
                pass  # the others still get their turn

    async def _control(self) -> None:
        """The control task. Only a whole step feeds the watchdog."""
        due_ms = time.ticks_ms()
        hub, failure = self.hub, ""
        while True:
            try:
                self.step()
                self.recovery.feed()
                if failure or (self.recovery.crashes and hub.clock.uptime_s > _STABLE_S):
                    self._recovered(failure)
                    failure = ""
                for task in self.side_tasks:
                    task.tend()
            except Exception as error:
                gc.collect()
                if self.balancer:
                    self.balancer.stop()
                failure = describe(error)
                self.recovery.note(failure)
            due_ms = time.ticks_add(due_ms, _TICK_MS)
            wait_ms = time.ticks_diff(due_ms, time.ticks_ms())
            if wait_ms < 0:
                # Missed ticks are not made up: the next sample's elapsed time covers them.
                due_ms = time.ticks_add(due_ms, wait_ms % _TICK_MS - wait_ms)
                wait_ms %= _TICK_MS
            await asyncio.sleep_ms(wait_ms)

    def _recovered(self, failure: str) -> None:
        if failure:
            self.recovery.note("")
            self.hub.announce("task", "control-recovered", cause=failure)
        else:
            self.recovery.note_stable()

    def step(self) -> None:
        """Sample, estimate, protect."""
        hub, monitor, protection = self.hub, self.monitor, self.monitor.protection
        now_ms = time.ticks_ms()
        first = self._sampled_ms is None
        elapsed_ms = time.ticks_diff(
            now_ms, now_ms if self._sampled_ms is None else self._sampled_ms
        )
        self._sampled_ms = now_ms
        hub.clock.advance(elapsed_ms)
        if self.balancer:
            self.balancer.pause()
        sample = self.sensors.read(elapsed_ms)
        if self.balancer:
            sample.balance_a = self.balancer.mean_currents_a(elapsed_ms)
        commanded = bool(hub.commands)
        if commanded:
            request, answer = hub.commands.pop(0)
            answer.put(monitor.command(request))
        self._snapshot = None
        was_charge, was_load = protection.charge.connected, protection.load.connected
        changed = False
        try:
            changed = monitor.step(sample) or commanded or first
        finally:
            # A step that fails may still have tripped a backstop.
            charge, load = protection.charge.connected, protection.load.connected
            try:
                if changed or charge != was_charge or load != was_load:
                    # Saved before the move, since a coil pulling in is when a weak supply fails.
                    self.storage.save()
                    self.relays.record(charge, load)
            finally:
                self.relays.drive(charge, load)
        if self.balancer:
            self.balancer.update(monitor)
        if self._led:
            self._led.value(charge and monitor.estimate.current_a > self._charging_a)
        self.storage.save_if_due()

    def snapshot(self) -> "dict[str, Any]":
        """Built at most once a step, and only if someone asks."""
        if self._snapshot is None:
            hub, clock = self.hub, self.hub.clock
            state = snapshot_of(self.monitor)
            state.update(self.storage.counters)
            state.update(version=MESSAGE_VERSION, time_s=clock.now_s(), boot=clock.boot)
            state.update(
                uptime_s=clock.uptime_s, link=hub.link, alarms=",".join(sorted(hub.alarms))
            )
            if self.balancer:
                state["balancing"] = self.balancer.status
            self._snapshot = state
        return self._snapshot
