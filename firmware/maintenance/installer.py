"""Moves a verified update into place.

`leadline flash` makes this the board's main.py, by one rename, once the whole update is on the
flash. Until then the old firmware is untouched. From then on, each start carries on here, and
the last step puts the new main.py back. So it imports no firmware, and any step can be repeated.
"""

import os

import machine

UPDATE = "update"
# The image's files in one, each after a line with its path and its size. It takes half the room.
PACK = "update/pack"
_WATCHDOG_MS = 120_000


def exists(path: str) -> bool:
    try:
        os.stat(path)
    except OSError:
        return False
    return True


def is_folder(path: str) -> bool:
    return exists(path) and bool(os.stat(path)[0] & 0x4000)


def remove(path: str) -> None:
    if is_folder(path):
        for name in os.listdir(path):
            remove(path + "/" + name)
        os.rmdir(path)
    elif exists(path):
        os.remove(path)


def make_parents(path: str) -> None:
    parent = path.rpartition("/")[0]
    if parent and not exists(parent):
        make_parents(parent)
        os.mkdir(parent)


def settle() -> None:
    """After a power cut in a rename, LittleFS hides that file's neighbour until the next write.

    A write that fails will do.
    """
    try:
        os.remove(UPDATE + "/nothing")
    except OSError:
        pass


def unpack(folder: str) -> None:
    """The old image goes first, since the flash may have no room for both beside the pack."""
    watchdog = machine.WDT(timeout=_WATCHDOG_MS)
    remove(folder)
    with open(PACK, "rb") as pack:
        while line := pack.readline():
            watchdog.feed()
            path, size = line.decode().split()
            make_parents(path)
            with open(path, "wb") as file:
                for left in range(int(size), 0, -1024):
                    file.write(pack.read(min(left, 1024)))
    os.remove(PACK)


def install(paths: list[str], stale: list[str]) -> None:
    """`paths` are files and whole folders. A file replaces its old self in one step."""
    settle()
    for path in stale:
        remove(path)
    if exists(PACK):
        unpack("linked")
    for path in paths + ["main.py"]:
        if exists(UPDATE + "/" + path):
            if is_folder(path):
                remove(path)
            make_parents(path)
            os.rename(UPDATE + "/" + path, path)
    remove(UPDATE)
