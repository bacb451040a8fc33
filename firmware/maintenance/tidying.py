"""Keeps each folder's record of changes short, which an update would leave long.

LittleFS reads that record for each folder on a file's path, and for each file when it looks for
free room. Long ones slow the start by half a second, and hold up the loop.
"""

import os

_USUAL_UNIT_BYTES = 32
_BLOCK_BYTES = 4096


def remount(unit_bytes: int = _USUAL_UNIT_BYTES, timed: bool = False) -> None:
    """To write in units of this size. A file's time makes the record half as long again."""
    try:
        import vfs
        from flashbdev import bdev

        flash = vfs.VfsLfs2(bdev, progsize=unit_bytes, mtime=timed)  # type: ignore[abstract]
    except (ImportError, OSError):
        return  # the board keeps its files in some other way
    vfs.umount("/")
    vfs.mount(flash, "/")


def tidy(package: str) -> None:
    """LittleFS rewrites a record that has filled its block. So fill each, and write once more."""
    paths = ("main.py", package + "/" + os.listdir(package)[0])
    for unit_bytes in (_BLOCK_BYTES, _USUAL_UNIT_BYTES):
        remount(unit_bytes, True)
        for path in paths:
            # This changes only the file's time.
            open(path, "a").close()
