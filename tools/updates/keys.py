"""The owner's key, and each node's own, which is made from it and the chip's id.

So a stolen node gives away no key but its own.
"""

import hmac
import json
import os
import secrets
import sys
from dataclasses import dataclass, field
from pathlib import Path

from platformdirs import user_config_path

from leadline.config import parse

from ..configs.config_file import read_for_board
from ..errors import BadInput
from ..terminal.shell import as_typed

NODE_KEY_FILE = "update-key.json"
_VERSION = 1
_KEY_BYTES = 32
# It tells the owner's file from a node's, which could sign nothing.
_FIELD = "owner_key"


@dataclass(frozen=True)
class OwnerKey:
    path: Path
    secret: bytes = field(repr=False)

    def for_chip(self, chip_id: bytes) -> bytes:
        return hmac.digest(self.secret, b"leadline node " + chip_id, "sha256")

    def node_file(self, chip_id: bytes) -> bytes:
        return json.dumps({"version": _VERSION, "key": self.for_chip(chip_id).hex()}).encode()


def key_path(given: Path | None) -> Path:
    return given or user_config_path("leadline", appauthor=False) / "owner-key.json"


def read_key(path: Path) -> OwnerKey | None:
    """None if there is no such file."""
    try:
        secret = _key_in(read_for_board(path), _FIELD)
    except FileNotFoundError:
        return None
    if secret is None:
        raise BadInput(
            f"{path} is damaged, or is no owner's key that this Leadline reads. "
            "Put your backup in its place, or name that with --key-file"
        )
    if sys.platform != "win32" and path.stat().st_mode & 0o077:
        print(f"Warning: others can read your key. Run `chmod 600 {as_typed(path)}`.")
    return OwnerKey(path, secret)


def needed_key(path: Path) -> OwnerKey:
    if key := read_key(path):
        return key
    raise BadInput(
        f"there is no key at {path}. Put your backup there, or name it with --key-file. If you "
        "never had one, turn on mqtt.updates and run `leadline flash --config FILE` over USB"
    )


def make_key(path: Path) -> OwnerKey:
    """Never over another."""
    key = OwnerKey(path, secrets.token_bytes(_KEY_BYTES))
    path.parent.mkdir(0o700, parents=True, exist_ok=True)
    with open(os.open(path, os.O_WRONLY | os.O_CREAT | os.O_EXCL, 0o600), "wb") as file:
        try:
            file.write(json.dumps({"version": _VERSION, _FIELD: key.secret.hex()}).encode() + b"\n")
            file.flush()
            os.fsync(file.fileno())
        except OSError:
            path.unlink()
            raise
    print(f"Made your key for updates: {path}")
    print("  Keep a copy somewhere safe. Without it, each node needs the cable again.")
    return key


def node_key_in(content: bytes | None) -> bytes | None:
    """None if the board's file is missing or damaged."""
    return _key_in(content or b"", "key")


def _key_in(content: bytes, name: str) -> bytes | None:
    try:
        document = parse(content)
        key = bytes.fromhex(document[name])
        return key if document["version"] == _VERSION and len(key) == _KEY_BYTES else None
    except (ValueError, KeyError, TypeError):
        return None
