"""For MicroPython: replays a flash on LittleFS, cutting the power in each write in turn.

After each cut the board starts, and the power fails once more if that start writes anything.
It prints which firmware then runs, and fails unless every file is that firmware's.
"""

import json
import os
import sys

import vfs
from simulator.board.esp32 import Namespace
from simulator.board.flash import BlockDevice, Flash

with open(sys.argv[1]) as file:
    JOB = json.load(file)
vfs.umount("/")  # the host's files are out of reach from here on
sys.path[:] = ["", "/lib"]
sys.modules["machine"] = Namespace(
    WDT=lambda timeout: Namespace(feed=None), Pin=int, unique_id=lambda: bytes(6)
)
REQUESTS = [compile(request, "request", "exec") for request in JOB["requests"]]


def quiet(*words):
    pass


def with_power(flash, action, writes=None):
    """True if the action ran to its end."""
    device = BlockDevice(flash)

    def cut(*_):
        device.powered = False

    flash.cut = None if writes is None else (flash.operations + writes, writes % 3 / 2, cut)
    vfs.mount(vfs.VfsLfs2(device), "/")
    try:
        action()
    except OSError:
        if device.powered:
            raise
    finally:
        vfs.umount("/")
    finished, device.powered = device.powered, False
    return finished


def install_old():
    for path, content in JOB["old"].items():
        parts = path.split("/")
        for depth in range(1, len(parts)):
            if parts[depth - 1] not in os.listdir("/" + "/".join(parts[: depth - 1])):
                os.mkdir("/".join(parts[:depth]))
        with open(path, "wb") as file:
            file.write(bytes.fromhex(content))


def update():
    names = {"print": quiet}
    for request in REQUESTS:
        exec(request, names)


def start():
    for name in list(sys.modules):
        if name.split(".")[0] in ("linked", "driver"):
            del sys.modules[name]
    with open("main.py") as file:
        source = file.read()
    names = {"__name__": "__main__", "print": quiet}
    exec(source, names)
    return names["parts"]


def files(folder):
    found = {}
    for name, kind, *_ in os.ilistdir("/" + folder):
        if kind != 0x4000:
            with open(folder + name, "rb") as file:
                found[folder + name] = file.read().hex()
        elif name != "update":
            found.update(files(folder + name + "/"))
    return found


def report():
    parts = start()
    assert parts == parts[:1] * 4, parts
    assert files("") == JOB[parts[0]], sorted(files(""))
    print(parts[0])


flash = Flash(96)
vfs.VfsLfs2.mkfs(BlockDevice(flash))
with_power(flash, install_old)
before = [bytes(block) for block in flash.blocks]
writes, finished = 0, False
while not finished:
    writes += 1
    for block, content in zip(flash.blocks, before):  # noqa: B905
        block[:] = content
    finished = with_power(flash, update, writes)
    with_power(flash, start, 1 + writes % 7)
    with_power(flash, report)
