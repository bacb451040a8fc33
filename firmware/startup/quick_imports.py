"""Makes each later import quicker. It comes first, so it needs nothing else of the firmware."""

import sys

TRANSIENT = True

_FROZEN = ".frozen"
# LittleFS reads four times this at once. MicroPython mounts it with 32.
_READ_BYTES = 256
# With a bit for each block, LittleFS surveys a 2 MB flash once for all its free ones.
_LOOKAHEAD_BYTES = 64


def hasten_imports() -> None:
    _remember_built_in_modules()
    _read_flash_faster()


def _read_flash_faster() -> None:
    """Each read has a high fixed cost, and files' times slow the tidying of a folder.

    MicroPython's own mount reads and writes whatever this one stores.
    """
    try:
        import vfs
        from flashbdev import bdev

        flash = vfs.VfsLfs2(  # type: ignore[abstract]
            bdev, readsize=_READ_BYTES, lookahead=_LOOKAHEAD_BYTES, mtime=False
        )
    except (ImportError, OSError):
        return  # the board keeps its files in some other way
    vfs.umount("/")
    vfs.mount(flash, "/")


def _remember_built_in_modules() -> None:
    """Each import of one would first search the flash for a file of its name, for some 20 ms."""
    folders = [folder for folder in sys.path if folder != _FROZEN]
    sys.path[:] = [_FROZEN]
    try:
        import array
        import binascii
        import errno
        import json
        import os
        import select
        import socket
        import struct
        import time

        import machine
    finally:
        sys.path.extend(folders)
    sys.modules.update(array=array, binascii=binascii, errno=errno, json=json, machine=machine)
    sys.modules.update(os=os, select=select, socket=socket, struct=struct, time=time)
