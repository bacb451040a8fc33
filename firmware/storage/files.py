"""Small files that a power cut leaves either old or new."""

import json
import os

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


def exists(path: str) -> bool:
    try:
        os.stat(path)
    except OSError:
        return False
    return True


def read_bytes(path: str) -> bytes:
    with open(path, "rb") as file:
        content: bytes = file.read()
    return content


def write_bytes(path: str, content: bytes) -> None:
    """Write beside the file, then rename, so that a full flash cannot leave it cut short."""
    with open(path + ".new", "wb") as file:
        file.write(content)
    os.rename(path + ".new", path)


def write_if_changed(path: str, content: bytes) -> None:
    if not exists(path) or read_bytes(path) != content:
        write_bytes(path, content)


def write_json(path: str, value: "Any") -> None:
    write_bytes(path, json.dumps(value).encode())
