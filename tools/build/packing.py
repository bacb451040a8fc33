"""Joins compiled modules into the one file that `firmware/packed_code.py` reads."""

from ..errors import Failure

PACK_FILE = "pack"
_INDEX_PARTS = 32
_PART_BYTES = 256


def packed(modules: dict[str, bytes]) -> bytes:
    parts = [b""] * _INDEX_PARTS
    offset = _INDEX_PARTS * _PART_BYTES
    for name, content in modules.items():
        parts[sum(name.encode()) % _INDEX_PARTS] += f" {name}:{offset}".encode()
        offset += len(content)
    if max(map(len, parts)) > _PART_BYTES:
        raise Failure("the image has too many modules for its index")
    return b"".join([*(part.ljust(_PART_BYTES) for part in parts), *modules.values()])
