"""An emulated board on the bench: flashed with the real tools, its inputs alive, its probe read."""

import contextlib
import json
import random
import shutil
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import Any

from tools.build.sources import compile_module, firmware_root

from .emulator import Emulator

_PROBE = Path(__file__).parents[1] / "board" / "chip_probe.py"
_START_PROBE = "import chip_probe\nchip_probe.start(globals())\n"
# A reading that never moves is taken for a stuck sensor.
_NOISE_V, _SHUNT_NOISE_V = 0.002, 5e-6
_STALLED_S = 90


class Stalled(Exception):
    """The run cannot go on."""


class Bench:
    def __init__(self, image: Path, folder: Path) -> None:
        self.emulator = Emulator(image, folder)
        self.folder = folder
        self.volts: dict[int | str, float] = {}
        # What `leadline flash` last printed.
        self.flash_said = ""

    def flash(self, files: dict[str, Any] | None = None, unchecked: Sequence[str] = ()) -> None:
        """Run `leadline flash`, with the folder's config.json if it has one.

        With `unchecked`, plain mpremote copies those files of the folder instead.
        """
        config = ["--config", "config.json"] if (self.folder / "config.json").exists() else []
        with self.powered(real_time=True):
            self.wait_for(lambda: ">>>" in self.emulator.console() or self.has_started(), "a start")
            if not unchecked:
                device = ("--device", self.emulator.device)
                self.flash_said = self.run("leadline", "flash", *device, *config)
            if files is not None:
                self._add_probe(files, unchecked)

    def _add_probe(self, files: dict[str, Any], others: Sequence[str]) -> None:
        compile_module(Path(shutil.copy(_PROBE, self.folder)), "probe")
        (self.folder / "boot.py").write_text(
            (firmware_root() / "boot.py").read_text() + _START_PROBE
        )
        for name, document in files.items():
            (self.folder / name).write_text(json.dumps(document))
        copies = ["cp", "chip_probe.mpy", ":lib/", "+", "cp", "boot.py", *files, *others, ":"]
        self.run("mpremote", "connect", self.emulator.device, *copies)

    def run(self, program: str, *arguments: str) -> str:
        call = [str(Path(sys.executable).with_name(program)), *arguments]
        done = subprocess.run(call, cwd=self.folder, capture_output=True, text=True, check=False)
        if done.returncode:
            raise Stalled(f"{program} failed: {done.stdout[-300:]}{done.stderr[-300:]}")
        return done.stdout

    @contextlib.contextmanager
    def powered(self, real_time: bool) -> Iterator[None]:
        stop = threading.Event()
        noise = threading.Thread(target=self._keep_inputs_alive, args=(stop,))
        noise.start()
        try:
            with self.emulator.running(real_time):
                yield
        finally:
            stop.set()
            noise.join()

    def _keep_inputs_alive(self, stop: threading.Event) -> None:
        while True:
            for pin, volts in list(self.volts.items()):
                noise_v = _SHUNT_NOISE_V if pin == "shunt" else _NOISE_V
                self.emulator.set_volts(pin, volts + random.gauss(0, noise_v))
            if stop.wait(0.02):
                return

    def has_started(self) -> bool:
        return "event {" in self.emulator.console()

    def probed(self, kind: str) -> list[list[int]]:
        """The numbers on each of the probe's lines of this kind."""
        lines = [line.split() for line in self.emulator.console().split("\n")[:-1]]
        return [list(map(int, words[2:])) for words in lines if words[:2] == ["probe", kind]]

    def uptime_s(self) -> float:
        """Emulated time, to within the probe's five seconds."""
        whole = self.emulator.console().rpartition("\n")[0]
        last = whole.rpartition("probe idf ")
        return int(last[2].split()[0]) / 1000 if last[1] else 0

    def pass_time(self, seconds: float) -> None:
        end_s = self.uptime_s() + seconds
        self.wait_for(lambda: self.uptime_s() >= end_s, "time to pass", seconds + 60)

    def wait_for(self, condition: Callable[[], object], what: str, within_s: float = 300) -> None:
        """`within_s` is emulated time. A board that falls silent is given up in real time."""
        start_s = last_s = self.uptime_s()
        heard_s = time.monotonic()
        while not condition():
            time.sleep(0.1)
            if (now_s := self.uptime_s()) != last_s:
                if now_s < last_s:
                    raise Stalled(f"the board restarted while waiting for {what}")
                last_s, heard_s = now_s, time.monotonic()
            if now_s - start_s > within_s or time.monotonic() - heard_s > _STALLED_S:
                raise Stalled(f"gave up waiting for {what}")
