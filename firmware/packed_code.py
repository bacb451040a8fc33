"""Lets `import` find the image's many small modules inside a few files, its packs.

Each would take a whole block of the flash, and an update needs room for two images. The build
makes this the start of the image's package. A pack begins with an index, in parts of equal size,
with ` NAME:offset` for each module. The sum of a name's bytes picks its pack and its part.
"""

import sys

import vfs
from micropython import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_PACKS = const(8)
_INDEX_PARTS = const(4)
_PART_BYTES = const(256)
_ENOENT = const(2)
_FILE = const(0x8000)
_FOLDER = const("/j")
_PACKAGE = __file__.rpartition("/")[0]


class Reader:
    """As much of a file system as `import` uses. A path is `/NAME.mpy`, in capitals."""

    def mount(self, *path: "Any") -> None:
        pass

    umount = mount

    def stat(self, path: str) -> "tuple[int, ...]":
        if not (path.endswith(".mpy") and path[:-4].isupper()):
            raise OSError(_ENOENT)
        return (_FILE,) * 10

    def open(self, path: str, mode: str) -> "Any":
        """The loader reads no further than its module's end."""
        name = path[1:-4].encode()
        file = open(f"{_PACKAGE}/pack{sum(name) % _PACKS}", "rb")  # noqa: SIM115
        file.seek(sum(name) // _PACKS % _INDEX_PARTS * _PART_BYTES)
        file.seek(int(file.read(_PART_BYTES).split(b" " + name + b":")[1].split()[0]))
        return file


if _FOLDER in sys.path:
    vfs.umount(_FOLDER)
else:
    sys.path.insert(0, _FOLDER)
vfs.mount(Reader(), _FOLDER)
