"""Moves a verified update into place.

`leadline flash` makes this the board's main.py, by one rename, once the whole update is on the
flash. Until then the old firmware is untouched. From then on, each start carries on here, and
the last step puts the new main.py back. So it imports no firmware, and any step can be repeated.
"""

import os

UPDATE = "update"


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


def install(paths: list[str], stale: list[str]) -> None:
    """`paths` are files and whole folders. A file replaces its old self in one step."""
    settle()
    for path in stale:
        remove(path)
    for path in paths + ["main.py"]:
        if exists(UPDATE + "/" + path):
            if is_folder(path):
                remove(path)
            make_parents(path)
            os.rename(UPDATE + "/" + path, path)
    remove(UPDATE)
