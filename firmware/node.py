"""Wires the parts together and runs them: the control task, and the side tasks beside it."""

import asyncio
import gc
import time

from machine import Pin

from firmware.hub import MESSAGE_VERSION, Hub
from firmware.outputs.relays import Relays
from firmware.side_tasks import make_side_tasks
from firmware.supervision import memory
from firmware.supervision.recovery import Recovery, describe
from firmware.timekeeping.clock import Clock
from leadline.own_drain import AWAKE_MS, OwnDrain
from leadline.snapshot import snapshot_of

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from firmware.outputs.balancer import Balancer
    from firmware.outputs.warning import WarningOutput
    from firmware.startup.setup import Setup
    from firmware.supervision.sleep import Sleep
    from leadline.sample import Sample

_TICK_MS = 1000
_STABLE_S = 600
# The commands' code is loaded a turn ahead only if another task's job fits beside it.
_EARLY_LOADING_BYTES = 22_000
# With less free, a command waits some steps for another task's job to end.
_COMMAND_BYTES = 12_000
_COMMAND_PATIENCE_STEPS = 4


class Node:
    def __init__(self, setup: "Setup", recovery: Recovery) -> None:
        self.config = config = setup.config
        self.recovery = recovery
        self.floating_gpios: list[int] = []
        if config["node"]["board"] != "esp32":
            from firmware.supervision.pad_holds import release_pads

            self.floating_gpios = release_pads(config)
        self.hub = hub = Hub(setup.name, Clock(), self.snapshot)
        self.balancer: Balancer | None = None
        if config["balancer"]["pins"]:
            from firmware.outputs import balancer

            self.balancer = balancer.Balancer(config, setup.profile)
        self._warning: WarningOutput | None = None
        if config["warning_output"]["pin"] is not None:
            from firmware.outputs import warning

            self._warning = warning.WarningOutput(config["warning_output"])
        self.side_tasks = make_side_tasks(config, hub)
        from firmware.sensors.build import make_sensors

        self.sensors = memory.run_once(make_sensors, setup)
        from firmware.startup.resume import resume_node

        self.monitor, self.storage = memory.run_once(resume_node, setup, hub, recovery)
        self.relays = Relays(config, setup.profile.lithium)
        self.drain = OwnDrain(config, setup.profile)
        self.sleep: Sleep | None = None
        led_gpio = config["display"]["led_pin"]
        self._led = None if led_gpio is None else Pin(led_gpio, Pin.OUT, value=0)
        self._charging_a = max(0.002 * setup.profile.capacity_ah, 0.05)
        self._snapshot: dict[str, Any] | None = None
        self._sampled_ms: Any = None
        self._stepped = False
        self._command_waits = 0
        recovery.set_watchdog(config["node"]["watchdog_s"])
        # Why the last step failed, and the uptime at which the event loop last did.
        self._failure = ""
        self._loop_failed_s = 0

    def run(self) -> None:
        memory.make_room()
        self.hub.step_due_ms = time.ticks_ms()
        try:
            while True:
                try:
                    asyncio.run(self._control())
                except Exception as error:
                    self._outlive_loop(error)
        except (KeyboardInterrupt, Exception):
            # A host repeats Ctrl-C until it hears something, as a sleeping node misses most.
            while True:
                try:
                    print("Stopping")
                    self.stop()
                    break
                except KeyboardInterrupt:
                    pass
            raise

    def remove_balancer(self) -> None:
        if self.balancer:
            self.balancer.stop()
            self.balancer = None

    def stop(self) -> None:
        """Leave the battery safe with no one watching it."""
        self._stay_awake()
        if self.balancer:
            self.balancer.stop()
        if self._warning:
            self._warning.stop()
        if self.relays.bare:
            self.relays.drive(False, False)
        if self._stepped:
            self.storage.save()
        for finish in self.hub.on_stop.values():
            try:
                finish()
            except Exception:
                pass  # the others still get their turn

    async def _control(self) -> None:
        """The control task. Measuring and saving are slow, so each has a turn of its own."""
        while True:
            await asyncio.sleep_ms(self._until_due_ms())
            try:
                if self.hub.commands and not memory.is_crowded(_EARLY_LOADING_BYTES):
                    self.monitor.load_commands()
                    await asyncio.sleep_ms(0)
                sample = self._measure()
            except Exception:
                sample = None  # the step measures again, and fails where that is reported
            await asyncio.sleep_ms(0)
            self._tick(sample)
            try:
                # What a failed step has left must not replace a good state.
                if not self._failure and self.storage.is_due():
                    await asyncio.sleep_ms(0)
                    self.storage.save()
                for task in self.side_tasks:
                    task.tend()
            except MemoryError:
                gc.collect()  # they get their turn at the next tick
            if self._failure:
                self._stay_awake()  # the watchdog's clock stands still in sleep
            elif self.sleep or not self.drain.awake_ms:
                await self._rest()

    async def _rest(self) -> None:
        try:
            if not self.sleep:
                from firmware.supervision.sleep import Sleep

                await asyncio.sleep_ms(0)
                self.sleep = Sleep(self)
            if not await self.sleep.doze():
                self._stay_awake()
            self.hub.set_alarm("sleep-failed", False)
        except Exception as error:
            self._stay_awake()
            self.drain.awake_ms = 1000 * _STABLE_S
            self.hub.set_alarm("sleep-failed", True, describe(error))

    def _stay_awake(self) -> None:
        if self.sleep:
            self.sleep.wake()

    def postpone_step(self, step_ms: int) -> int:
        """Have the next step come this long after the last. Gives the time until then."""
        self.hub.step_due_ms = time.ticks_add(self.hub.step_due_ms, step_ms - _TICK_MS)
        return self._until_due_ms()

    def _outlive_loop(self, error: Exception) -> None:
        """asyncio's own poll fails when memory runs out. It may fail again, so step without it."""
        self._stay_awake()
        for task in self.side_tasks:
            task.abandon()
        memory.make_room()
        time.sleep_ms(self._until_due_ms())
        self._tick(None)
        asyncio.new_event_loop()
        self._loop_failed_s = self.hub.clock.uptime_s
        self.hub.set_alarm("loop-recovered", True, describe(error))

    def _until_due_ms(self) -> int:
        return max(
            0, time.ticks_diff(self.hub.step_due_ms, time.ticks_ms()) + self.sensors.delay_ms
        )

    def _tick(self, sample: "Sample | None") -> None:
        """Only a whole step feeds the watchdog."""
        try:
            self.step(sample)
            self.recovery.feed()
            self._note_recovery()
            memory.drop_transient_code()
        except Exception as error:
            gc.collect()
            if self.balancer:
                self.balancer.stop()
            self._failure = describe(error)
            self.recovery.note(self._failure)
        # Missed ticks are not made up: the next sample's elapsed time covers them.
        late_ms = time.ticks_diff(time.ticks_ms(), self.hub.step_due_ms)
        self.hub.step_due_ms = time.ticks_add(
            self.hub.step_due_ms, _TICK_MS * (1 + max(0, late_ms) // _TICK_MS)
        )

    def _note_recovery(self) -> None:
        hub, recovery = self.hub, self.recovery
        if self._failure:
            recovery.note("")
            hub.announce("task", "control-recovered", cause=self._failure)
            self._failure = ""
        elif recovery.crashes and hub.clock.uptime_s > _STABLE_S:
            recovery.note_stable()
        if "loop-recovered" in hub.alarms and hub.clock.uptime_s > self._loop_failed_s + _STABLE_S:
            hub.set_alarm("loop-recovered", False)

    def _measure(self) -> "Sample":
        now_ms = time.ticks_ms()
        elapsed_ms = time.ticks_diff(
            now_ms, now_ms if self._sampled_ms is None else self._sampled_ms
        )
        self._sampled_ms = now_ms
        self.hub.clock.advance(elapsed_ms)
        if self.balancer:
            self.balancer.pause()
        sample = self.sensors.read(elapsed_ms)
        if self.balancer:
            sample.balance_a = self.balancer.mean_currents_a(elapsed_ms)
        return sample

    def _is_command_due(self) -> bool:
        if not self.hub.commands:
            return False
        waits = self._command_waits < _COMMAND_PATIENCE_STEPS and memory.is_crowded(_COMMAND_BYTES)
        self._command_waits = self._command_waits + 1 if waits else 0
        return not waits

    def step(self, sample: "Sample | None" = None) -> None:
        """Sample, estimate, protect. Only a caller that brings the sample need save when due."""
        hub, monitor, protection = self.hub, self.monitor, self.monitor.protection
        whole, sample = not sample, sample or self._measure()
        first, self._stepped = not self._stepped, True
        commanded = self._is_command_due()
        if commanded:
            request, answer = hub.commands.pop(0)
            answer.append(monitor.command(request))
            # The heap may have no room for its code beside that of the save.
            memory.drop_transient_code()
        if commanded or hub.wanted_awake:
            hub.wanted_awake = False
            self.drain.awake_ms = AWAKE_MS
        self._snapshot = None
        was_charge, was_load = protection.charge.connected, protection.load.connected
        changed = False
        try:
            self.drain.account(monitor, sample, hub.access_point)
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
                self.relays.drive(*self.drain.contacts(monitor))
        if self.balancer:
            self.balancer.update(monitor)
        if self._warning:
            self._warning.update(monitor)
        if self._led:
            self._led.value(charge and monitor.estimate.current_a > self._charging_a)
        if whole and self.storage.is_due():
            self.storage.save()

    def snapshot(self) -> "dict[str, Any]":
        """Built at most once a step, and only if someone asks."""
        if self._snapshot is None:
            hub, clock = self.hub, self.hub.clock
            state = snapshot_of(self.monitor)
            state.update(self.storage.counters)
            state.update(version=MESSAGE_VERSION, time_s=clock.now_s(), boot=clock.boot)
            state.update(uptime_s=clock.uptime_s, alarms=",".join(sorted(hub.alarms)))
            state.update(link=hub.link, link_reason=hub.link_reason, rssi_dbm=hub.rssi_dbm)
            state["idf_free_bytes"] = memory.idf_free_bytes()
            state.update(own_a=round(self.drain.node_a, 4), sleeping=int(hub.sleep_s > 0))
            if self.sleep:
                self.sleep.amend_state(state)
            if self.balancer:
                state["balancing"] = self.balancer.status
            if self.sensors.midpoint:
                state.update(self.sensors.midpoint.midpoint_state())
            self._snapshot = state
        return self._snapshot
