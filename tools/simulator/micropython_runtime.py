"""Runs the board's files on real MicroPython, over LittleFS, in virtual time.

It replaces two private hooks of asyncio, which is why the interpreter's version is pinned.
"""

import asyncio
import builtins
import gc
import io
import os
import sys
import time

import vfs

from .board.esp32 import Namespace
from .board.flash import BlockDevice, Flash
from .board.sockets import Stream

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from .session import Session

# What the firmware's own code leaves free of a 2 MB partition.
_FREE_BLOCKS = 400
_core: "Any" = asyncio.core  # type: ignore[attr-defined]
# The board's threshold would have this far larger heap swept many times a second.
_COLLECTOR = Namespace(
    collect=gc.collect,
    mem_alloc=gc.mem_alloc,  # type: ignore[attr-defined]
    mem_free=gc.mem_free,  # type: ignore[attr-defined]
    threshold=lambda size_bytes: None,
)


class _Files:
    """For a script, which may change a file while the board is off."""

    def read(self, path: str) -> bytes:
        with open("/" + path, "rb") as file:
            return file.read()

    def write(self, path: str, content: bytes) -> None:
        with open("/" + path, "wb") as file:
            file.write(content)


class MicroPythonRuntime:
    def attach(self, session: "Session") -> None:
        self._session = session
        self.flash = Flash(_FREE_BLOCKS)
        self.files = _Files()
        self.modules = sys.modules
        self._device = BlockDevice(self.flash)
        self._kept: dict[str, Any] | None = None
        # Task keys must lie ahead of the real ticks, which asyncio's C code still reads.
        self.lead_ms = time.ticks_ms() + (1 << 40)  # type: ignore[attr-defined]
        session.chip.on_reset.append(lambda: setattr(self._device, "powered", False))
        builtins.print = lambda *words: session.console(" ".join([str(w) for w in words]))  # type: ignore[assignment]

    def _take_over(self) -> None:
        """From here on, paths are the board's. The code is at /rom, outside the flash."""
        job = self._session.job
        given = {}
        for name in os.listdir(job["flash"]):
            with open(job["flash"] + "/" + name, "rb") as file:
                given[name] = file.read()
        vfs.mount(vfs.VfsPosix(job["image"]), "/rom")
        vfs.VfsLfs2.mkfs(self._device)
        self._mount_flash()
        for name, content in given.items():
            self.files.write(name, content)
        sys.path[:] = ["/rom", ".frozen", "/rom/lib"]
        self._kept = dict(sys.modules)

    def _mount_flash(self) -> None:
        self._device = BlockDevice(self.flash)
        vfs.umount("/")
        vfs.mount(vfs.VfsLfs2(self._device), "/")
        os.chdir("/")

    def boot(self, main: "dict[str, Any]") -> None:
        if self._kept is None:
            self._take_over()
        clock = self._session.clock
        sys.modules.update(self._session.chip.modules)
        sys.modules["flashbdev"] = Namespace(bdev=self._device)  # type: ignore[assignment]
        sys.modules["gc"] = _COLLECTOR  # type: ignore[assignment]
        _core.ticks = lambda: self.lead_ms + clock.now_us // 1000
        asyncio.StreamReader = Stream  # type: ignore[assignment, misc]
        asyncio.new_event_loop = self._new_event_loop  # type: ignore[assignment]
        self._new_event_loop()
        main["__name__"] = "__main__"
        for name in ("boot.py", "main.py"):
            with open("/rom/" + name) as file:
                source = file.read()
            exec(source, main)

    def _new_event_loop(self) -> None:
        _core.new_event_loop()
        clock, sockets = self._session.clock, _core._io_queue
        real_wait = sockets.wait_io_event

        def poll(timeout_s: float) -> bool:
            first = _core._task_queue.peek()
            real_wait(int(timeout_s * 1000))
            return _core._task_queue.peek() is not first

        def wait(duration_ms: int) -> None:
            duration_us = 1000 * (duration_ms if duration_ms >= 0 else 1000)
            clock.idle(duration_us, poll if sockets.map else None)

        sockets.wait_io_event = wait

    def halt(self) -> None:
        if self._kept is None:
            return
        asyncio.new_event_loop()
        for name in list(sys.modules):
            if name not in self._kept and name.split(".")[0] not in ("asyncio", "simulator"):
                del sys.modules[name]
        self._device.powered = False
        self._mount_flash()

    def traceback(self, error: BaseException) -> str:
        text = io.StringIO()
        sys.print_exception(error, text)  # type: ignore[attr-defined]
        return text.getvalue()

    def load(self, name: str) -> "Any":
        """A module as the firmware would get it."""
        return __import__(name, None, None, ["__name__"])
