"""A board that runs the last release, put there by that release's own `flash`, is upgraded."""

import csv
import json
import os
import subprocess
import sys
import tarfile
import time
from io import BytesIO
from pathlib import Path

from .bench import Stalled
from .cases import BATTERY_GPIO, DIVIDER, LOAD_RELAY_GPIO
from .trial import Result, Trial

RELEASED = "d624861"
_LONGEST_WAIT_S = 600
_GAIN = 1.02
_FLAT_V, _RESTED_V = 10.2, 11.7
# That release cannot publish from a WROOM, so it runs with no network.
_OLD_CONFIG = {"log": {"target": "flash", "interval_s": 10}}
_CALIBRATION = {"version": 1, "channels": {"voltage": {"gain": _GAIN, "offset": 0}}}


class UpgradeTrial(Trial):
    def run(self, minutes: int, restarts: int) -> Result:
        try:
            self._flash_release_then_upgrade()
            self._see_it_carry_on()
        except Stalled as stall:
            self._result.misses.append(str(stall))
        (self._bench.folder / "console.txt").write_text(self._bench.emulator.console())
        return self._result

    def _flash_release_then_upgrade(self) -> None:
        bench, emulator = self._bench, self._bench.emulator
        (bench.folder / "old.json").write_text(json.dumps(_OLD_CONFIG))
        (bench.folder / "calibration.json").write_text(json.dumps(_CALIBRATION))
        with bench.powered(real_time=True):
            bench.wait_for(lambda: ">>>" in emulator.console(), "a prompt")
            bench.run("mpremote", "connect", emulator.device, "cp", "calibration.json", ":")
            self._run_released("flash", "--device", emulator.device, "--config", "old.json")
            bench.volts[BATTERY_GPIO] = _FLAT_V / DIVIDER
            self._wait_for_cut()
            bench.volts[BATTERY_GPIO] = _RESTED_V / DIVIDER
            bench.run("leadline", "flash", "--device", emulator.device, "--config", "config.json")
            self._result.require(emulator.level(LOAD_RELAY_GPIO), "the upgrade closed the relay")
            bench.run("leadline", "pull", "--device", emulator.device, "--out", "pulled")
        for name, what in (("events.csv", "events were"), ("log-001.csv", "log was")):
            with (bench.folder / "pulled" / name).open(encoding="utf-8-sig") as file:
                boots = {row["boot"] for row in csv.DictReader(r for r in file if r[0] != "#")}
            self._result.require("1" in boots, f"the release's {what} lost")

    def _wait_for_cut(self) -> None:
        """In real time, since the release has no probe to tell its own."""
        end_s = time.monotonic() + _LONGEST_WAIT_S
        while not self._bench.emulator.level(LOAD_RELAY_GPIO):
            if time.monotonic() > end_s:
                raise Stalled("the release did not cut the load")
            time.sleep(1)

    def _see_it_carry_on(self) -> None:
        bench, require = self._bench, self._result.require
        bench.flash(self._case.files, unchecked=("config.json",))
        with self._broker, self._broker.client("#") as self._client, bench.powered(False):
            self._wait_for_state(0)
            bench.pass_time(70)
            state = self._heard("state")[0]
            require(state["boot"] > 2, "the saved state was lost")
            require(not state["load_connected"], "the cut was forgotten")
            require(abs(state["voltage_v"] - _GAIN * _RESTED_V) < 0.1, "the calibration was lost")
            require("bad-" not in state["alarms"], f"alarms: {state['alarms']}")
            self._judge_probe()

    def _run_released(self, *arguments: str) -> None:
        """Its source comes from this repository's history."""
        release = self._bench.folder / "release"
        archive = subprocess.run(
            ["git", "-C", Path(__file__).parents[2], "archive", RELEASED],
            capture_output=True,
            check=False,
        )
        if archive.returncode:
            raise Stalled(f"this clone's history lacks {RELEASED}")
        with tarfile.open(fileobj=BytesIO(archive.stdout)) as files:
            files.extractall(release, filter="data")
        done = subprocess.run(
            [sys.executable, "-m", "tools", *arguments],
            cwd=self._bench.folder,
            env=os.environ | {"PYTHONPATH": f"{release}{os.pathsep}{release / 'lib'}"},
            capture_output=True,
            text=True,
            check=False,
        )
        if done.returncode:
            raise Stalled(f"the release's flash failed: {done.stdout[-300:]}{done.stderr[-300:]}")
