"""Lets `import` find the image's many small modules inside one file.

Each would take a whole block of the flash, and an update needs room for two images. The build
makes this the start of the image's package. The file begins with an index, in parts of equal
size: ` NAME:offset` for each module, in the part that the sum of its name's bytes picks.
"""

import sys

import vfs
from micropython import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_INDEX_PARTS = const(32)
_PART_BYTES = const(256)
_ENOENT = const(2)
_FILE = const(0x8000)
_FOLDER = const("/j")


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
        file = open(__path__ + "/pack", "rb")  # type: ignore[name-defined]  # noqa: F821, SIM115
        file.seek(sum(name) % _INDEX_PARTS * _PART_BYTES)
        file.seek(int(file.read(_PART_BYTES).split(b" " + name + b":")[1].split()[0]))
        return file


if _FOLDER in sys.path:
    vfs.umount(_FOLDER)
else:
    sys.path.insert(0, _FOLDER)
vfs.mount(Reader(), _FOLDER)  # type: ignore[call-overload]
