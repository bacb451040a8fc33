"""The simulated board of benchmarks/update_bench.py, over real LittleFS. Runs on MicroPython.

The board's code is on its flash here, so a bad update really runs. Time passes only on the host's
orders, and each order gets one reply.
"""

import binascii
import hashlib
import json
import os
import sys

import vfs
from simulator.board.flash import Flash
from simulator.child import send
from simulator.micropython_runtime import MicroPythonRuntime
from simulator.session import Session

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator
    from typing import Any

BLOCKS = 512
LONGEST_S = 900
_FOLDER = 0x4000
_MOUNTS = ("rom", "j")


def walk(folder: str) -> "Iterator[str]":
    for name, kind, *_ in list(os.ilistdir(folder)):
        if kind != _FOLDER:
            yield f"{folder}/{name}"
        elif name not in _MOUNTS:
            yield from walk(f"{folder}/{name}")


class FlashAsRom:
    """The simulator reads the two start files from /rom."""

    def mount(self, *_: bool) -> None:
        pass

    def open(self, path: str, mode: str) -> "Any":
        return open(path, mode)


class CodeOnFlash(MicroPythonRuntime):
    def attach(self, session: Session) -> None:
        super().attach(session)
        self.flash = self._device.flash = Flash(BLOCKS)

    def _take_over(self) -> None:
        super()._take_over()
        for path in walk("/rom"):
            self.put(path[5:], self.files.read(path[1:]))
        for path, size in job["filling"].items():
            self.put(path, b"\n" * size)
        vfs.umount("/rom")
        vfs.mount(FlashAsRom(), "/rom")
        sys.path[:] = ["", ".frozen", "/lib"]

    def put(self, path: str, content: bytes) -> None:
        names = path.split("/")
        for depth in range(1, len(names)):
            if names[depth - 1] not in os.listdir("/" + "/".join(names[: depth - 1])):
                os.mkdir("/".join(names[:depth]))
        self.files.write(path, content)

    def copy_flash(self) -> list[bytes]:
        return [bytes(block) for block in self.flash.blocks]

    def restore_flash(self, blocks: list[bytes]) -> None:
        for block, content in zip(self.flash.blocks, blocks):
            block[:] = content
        self._mount_flash()


with open(sys.argv[1]) as file:
    job = json.load(file)
runtime = CodeOnFlash()
session = Session(job, runtime)
session.console = lambda line: send("console", line)
copies: list[list[bytes]] = []
# Each cut still to come: in which of the flash's next operations, and how much of it is done.
planned: list[list[float]] = []
# The longest time with power and no protection, and the last moment with either one.
gap = {"longest_s": 0.0, "since_s": 0.0}


def update_files() -> list[str]:
    return os.listdir("update") if "update" in os.listdir("") else []


def stage() -> str:
    names = update_files()
    if "verdict" in names:
        return "verdict" if "trial" in names else "clearing"
    if "trial" in names:
        return "trial" if runtime.files.read("update/trial").split()[1] != b"0" else "restart"
    return "transfer" if [name for name in names if name != "outcome.json"] else "idle"


def arm() -> None:
    flash = runtime.flash
    flash.cut = None
    if planned:
        operations, share = planned.pop(0)
        flash.cut = (flash.operations + int(operations), share, cut_power)


def cut_power(during: str) -> None:
    where = "" if session.state else "start: "
    session.soon(lambda: (send("cut", where + stage()), arm()), 0.1)
    session.cut_power(0.5)


def watch_protection() -> None:
    if session.is_dark() or (session.state and session.main):
        gap["since_s"] = session.elapsed_s
    gap["longest_s"] = max(gap["longest_s"], session.elapsed_s - gap["since_s"])


def digests() -> dict[str, str]:
    return {
        path[1:]: binascii.hexlify(hashlib.sha256(runtime.files.read(path[1:])).digest()).decode()
        for path in walk("")
    }


def obey(name: str, value: "Any") -> "Iterator[float]":
    if name == "pass":
        yield value
    elif name == "settle":
        # Until the node is online, with no update on trial or being cleared away.
        for _ in range(LONGEST_S):
            yield 1
            if session.state.get("link") == "online" and stage() in ("idle", "transfer"):
                break
    elif name == "power-cycle":
        session.soon(lambda: session.cut_power(1))
        yield 0.5
    elif name == "plan":
        planned[:] = value
        arm()
    elif name in ("copy", "restore"):
        runtime.flash.cut = None
        session.soon(lambda: session.cut_power(1))
        yield 0.5
        if name == "copy":
            copies.clear()
            copies.append(runtime.copy_flash())
        else:
            runtime.restore_flash(copies[0])
        gap["longest_s"] = 0


def script() -> "Iterator[float]":
    session.plant.supply_a = session.plant.demand_a = lambda time_s: 0
    session.clock.every(500, watch_protection)
    yield 2
    while line := sys.stdin.readline():
        name, value = json.loads(line)
        yield from obey(name, value)
        reply = {"operations": runtime.flash.operations, "gap_s": gap["longest_s"]}
        if name == "inspect":
            reply.update(files=digests(), state=session.state, free=os.statvfs("/")[3])
        send("reply", reply)


session.run(script())
