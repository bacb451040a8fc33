"""The board's `os` and `open` on CPython, kept inside one folder."""

import errno
import io
import os
import posixpath
from collections.abc import Iterator
from pathlib import Path
from typing import IO, Any, Protocol

from .board.esp32 import Esp32


class Mount(Protocol):
    def locate(self, path: str) -> Path:
        """The host's path for one below the mount point. May raise OSError."""

    def free_bytes(self) -> int: ...


class _FileWithRoom(io.FileIO):
    """As on FAT, a write that meets the end of the disk is left half done."""

    room_bytes = 0

    def write(self, content: Any) -> int:
        written = super().write(content[: self.room_bytes])
        self.room_bytes -= written
        if written < len(content):
            raise OSError(errno.ENOSPC, "no space")
        return written


class BoardFiles:
    urandom = staticmethod(os.urandom)

    def __init__(self, folder: Path, chip: Esp32) -> None:
        self.folder = folder
        # A fault: every write fails.
        self.full = False
        # By mount point.
        self.mounts: dict[str, Mount] = {}
        self._chip = chip

    def host_path(self, path: str) -> Path:
        if not self._chip.running:
            raise OSError(errno.EIO, "the board is off")
        mount, rest = self._split(path)
        return mount.locate(rest) if mount else self.folder / rest

    def _split(self, path: str) -> tuple[Mount | None, str]:
        whole = posixpath.normpath("/" + path.lstrip("/"))
        for point, mount in self.mounts.items():
            if (whole + "/").startswith(point + "/"):
                return mount, whole[len(point) + 1 :]
        return None, whole[1:]

    def open(self, path: str, mode: str = "r") -> IO[Any]:
        mount = self._split(path)[0]
        if mount and mode in ("wb", "ab"):
            file = _FileWithRoom(self.host_path(path), mode)
            file.room_bytes = mount.free_bytes()
            return file
        if self.full and mode[0] != "r":
            raise OSError(errno.ENOSPC, "no space")
        if "b" in mode:
            return self.host_path(path).open(mode)
        return self.host_path(path).open(mode, encoding="utf-8", newline="")

    def stat(self, path: str) -> tuple[Any, ...]:
        return tuple(self.host_path(path).stat())

    def statvfs(self, path: str) -> tuple[int, ...]:
        """Those of the 2 MB partition on a 4 MB module."""
        used = sum(-(-f.stat().st_size // 4096) for f in self.folder.rglob("*"))
        free = 0 if self.full else max(0, 512 - used)
        return 4096, 4096, 512, free, free, 0, 0, 0, 0, 255

    def listdir(self, path: str = "") -> list[str]:
        return sorted(os.listdir(self.host_path(path)))

    def ilistdir(self, path: str = "") -> Iterator[tuple[str, int, int, int]]:
        for name in self.listdir(path):
            status = self.stat(f"{path}/{name}")
            yield name, status[0] & 0xC000, 0, status[6]

    def mkdir(self, path: str) -> None:
        self.host_path(path).mkdir()

    def rmdir(self, path: str) -> None:
        self.host_path(path).rmdir()

    def remove(self, path: str) -> None:
        self.host_path(path).unlink()

    def rename(self, old: str, new: str) -> None:
        self.host_path(old).replace(self.host_path(new))

    def write(self, path: str, content: bytes) -> None:
        """For a script, which may change a file while the board is off."""
        (self.folder / path).parent.mkdir(exist_ok=True)
        (self.folder / path).write_bytes(content)

    def read(self, path: str) -> bytes:
        return (self.folder / path).read_bytes()
