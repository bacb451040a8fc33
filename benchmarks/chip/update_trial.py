"""Updates by the real `leadline flash --node`: one kept, one altered, and two rolled back."""

import json
import os
import time
from collections.abc import Callable
from contextlib import AbstractContextManager
from typing import Any

from tests.brokers import free_port
from tests.tampering_link import TamperingLink
from tools.simulator.prepare import merged

from .bench import Stalled
from .cases import BATTERY_GPIO, DIVIDER, NAME
from .releases import Command, Release
from .trial import _LINGER_S, Result, Trial

_CHARGE_RELAY_GPIO = 26
_OVER_V = 15.8
# The backstop's own 5 s, a step, and the five seconds to which the probe tells the time.
_CUT_WITHIN_S = 11
# The pieces after which the fault comes, and the broker restarts.
_FAULT_AT, _RESTART_AT = 20, 250
_OUTAGE_S = 10
_LONGEST_COMMAND_S = 900


class UpdateTrial(Trial):
    def run(self, minutes: int, restarts: int) -> Result:
        """It takes as long as its updates do."""
        # In each bench's own folder, and never the user's real key.
        os.environ["LEADLINE_KEY_FILE"] = "owner-key.json"
        bench = self._bench
        try:
            bench.flash(self._case.files)
            sound, broken = Release(bench, "sound"), Release(bench, "broken")
            broken.edit("main.py", "node.run()", "node.run('an argument too many')")
            with (
                self._broker,
                self._broker.client("#") as self._client,
                bench.powered(real_time=False),
            ):
                self._wait_for_state(0)
                self._keep_one(sound)
                self._refuse_an_altered_one(broken)
                self._roll_back("broken", broken, "crashed")
                self._roll_back_a_config(sound)
                self._judge_the_end(sound)
        except Stalled as stall:
            self._result.misses.append(str(stall))
        (bench.folder / "console.txt").write_text(bench.emulator.console())
        return self._result

    def _keep_one(self, release: Release) -> None:
        bench, require = self._bench, self._result.require
        with self._flashing(release, "sound", self._broker.address) as command:
            self._wait(lambda: self._wanted() >= _FAULT_AT, command, "the first pieces")
            self._raise_a_fault()
            self._wait(lambda: self._wanted() >= _RESTART_AT, command, "more pieces")
            self._broker.stop()
            stopped_at = self._wanted()
            bench.pass_time(_OUTAGE_S)
            since = self._start_broker_again()
            self._expect(command, 0, "has kept the update")
        asked = [status["next"] for status in self._receiving(since)]
        require(asked and min(asked) > stopped_at // 2, "the transfer did not resume")

    def _raise_a_fault(self) -> None:
        bench, require = self._bench, self._result.require
        require(not bench.emulator.level(_CHARGE_RELAY_GPIO), "the charger was off already")
        usual_v, bench.volts[BATTERY_GPIO] = bench.volts[BATTERY_GPIO], _OVER_V / DIVIDER
        before = self._wanted()
        bench.wait_for(lambda: bench.emulator.level(_CHARGE_RELAY_GPIO), "the cut", _CUT_WITHIN_S)
        moving = self._heard("update/status")[-1]["state"] == "receiving"
        require(moving and self._wanted() > before, "the cut did not come during the transfer")
        bench.volts[BATTERY_GPIO] = usual_v

    def _refuse_an_altered_one(self, release: Release) -> None:
        since = len(self._client.messages)
        with (
            TamperingLink(self._broker) as link,
            self._flashing(release, "altered", link.address) as command,
        ):
            self._expect(command, 1, "altered")
        self._result.require(link.altered and not self._receiving(since), "it took an altered one")

    def _roll_back_a_config(self, release: Release) -> None:
        folder = self._bench.folder
        config = json.loads((folder / "config.json").read_text())
        (folder / "lost.json").write_text(
            json.dumps(merged(config, {"mqtt": {"port": free_port()}}))
        )
        flags = ("--config", "lost.json", "--config-only", "--trial", "2")
        self._roll_back("config", release, "broker was not reached", *flags)

    def _roll_back(self, title: str, release: Release, why: str, *flags: str) -> None:
        with self._flashing(release, title, self._broker.address, *flags) as command:
            self._expect(command, 1, "rolled the update back", why)

    def _judge_the_end(self, release: Release) -> None:
        since, require = len(self._client.messages), self._result.require
        self._wait_for_state(since)
        self._command()
        running = self._heard("update/status")[-1]["firmware"]
        require(running == release.version, f"it ends on firmware {running}")
        troubles = {e["reason"] for e in self._heard("event") if e["kind"] in ("alarm", "task")}
        troubles -= set(self._case.alarms)
        require(not troubles, "raised " + ", ".join(troubles))
        self._result.figures["states"] = len(self._heard("state"))
        # The steady IDF heap is that once the restarts' connections have been let go.
        self._bench.pass_time(_LINGER_S)
        self._client.messages.clear()
        self._bench.pass_time(30)
        self._judge_probe()

    def _flashing(
        self, release: Release, title: str, broker: str, *flags: str
    ) -> AbstractContextManager[Command]:
        return release.flashing(title, "--node", NAME, "--broker", broker, *flags)

    def _expect(self, command: Command, status: int, *words: str) -> None:
        self._wait(command.has_ended, command, "its end")
        said = command.said()
        if command.process.returncode != status or not all(each in said for each in words):
            raise Stalled(f"{command.log.name} ends: {said[-300:]}")

    def _wait(self, condition: Callable[[], object], command: Command, what: str) -> None:
        """In real time, as the command goes. The board's own clock starts again at a reset."""
        end_s = time.monotonic() + _LONGEST_COMMAND_S
        while not condition():
            if time.monotonic() > end_s or (command.has_ended() and not condition()):
                raise Stalled(f"gave up waiting for {what}: {command.said()[-300:]}")
            time.sleep(0.05)

    def _receiving(self, since: int = 0) -> list[dict[str, Any]]:
        return [s for s in self._heard("update/status", since) if s["state"] == "receiving"]

    def _wanted(self) -> int:
        """The piece that the node last asked for."""
        latest = self._receiving(max(0, len(self._client.messages) - 200))
        return int(latest[-1]["next"]) if latest else 0
