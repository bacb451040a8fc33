"""Joins compiled modules into the packs that `firmware/packed_code.py` reads."""

from ..errors import Failure

# The reader in firmware/packed_code.py has the same three numbers.
_PACKS = 8
_INDEX_PARTS = 4
_PART_BYTES = 256


def packs_of(modules: dict[str, bytes]) -> dict[str, bytes]:
    """By the name of each one's file."""
    return {
        f"pack{number}": _pack(
            {name: code for name, code in modules.items() if _sum(name) % _PACKS == number}
        )
        for number in range(_PACKS)
    }


def _sum(name: str) -> int:
    return sum(name.encode())


def _pack(modules: dict[str, bytes]) -> bytes:
    parts = [b""] * _INDEX_PARTS
    offset = _INDEX_PARTS * _PART_BYTES
    for name, code in modules.items():
        parts[_sum(name) // _PACKS % _INDEX_PARTS] += f" {name}:{offset}".encode()
        offset += len(code)
    if max(map(len, parts)) > _PART_BYTES:
        raise Failure("the image has too many modules for its index")
    return b"".join([*(part.ljust(_PART_BYTES) for part in parts), *modules.values()])
