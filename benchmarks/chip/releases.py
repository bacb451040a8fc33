"""Later releases of Leadline, made by editing a copy of this one, and their `leadline flash`."""

import contextlib
import os
import shutil
import subprocess
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from leadline import __version__
from tools.build.sources import firmware_root

from .bench import Bench

_FOLDERS = ("tools", "firmware", "lib")


@dataclass(frozen=True)
class Command:
    process: subprocess.Popen[bytes]
    log: Path

    def has_ended(self) -> bool:
        return self.process.poll() is not None

    def said(self) -> str:
        return self.log.read_text()


class Release:
    def __init__(self, bench: Bench, label: str) -> None:
        self.version = f"{__version__}+{label}"
        self._bench = bench
        self._tree = tree = bench.folder / f"release-{label}"
        for name in _FOLDERS:
            shutil.copytree(firmware_root() / name, tree / name)
        for file in firmware_root().glob("*.py"):
            shutil.copy(file, tree)
        # The bench's own starts the probe.
        shutil.copy(bench.folder / "boot.py", tree)
        self.edit("lib/leadline/__init__.py", __version__, self.version)

    def edit(self, path: str, old: str, new: str) -> None:
        text = (self._tree / path).read_text()
        assert old in text, f"{path} has changed"
        (self._tree / path).write_text(text.replace(old, new))

    @contextlib.contextmanager
    def flashing(self, title: str, *arguments: str) -> Iterator[Command]:
        log = self._bench.folder / f"flash-{title}.txt"
        with log.open("wb") as file:
            process = subprocess.Popen(
                [sys.executable, "-m", "tools", "flash", *arguments],
                cwd=self._bench.folder,
                env=os.environ | {"PYTHONPATH": f"{self._tree}{os.pathsep}{self._tree / 'lib'}"},
                stdout=file,
                stderr=file,
            )
        try:
            yield Command(process, log)
        finally:
            process.terminate()
            process.wait()
