"""Version 1 of the messages between the host and a node.

To `leadline/NAME/update`, either `?` and eight random bytes, which asks for a status, or:

    1 | kind | chip id (6) | ticket (8) | number (4) | IV (16) | AES-256-CBC | HMAC-SHA256

An offer (`O`) holds JSON that describes the update. A piece (`P`) holds `path size position`, a
line feed, and some bytes of that file. The node draws a new ticket at each start and after each
offer, so that no message can be played again.

From `leadline/NAME/update/status` comes JSON, whose first field is the HMAC of all after it.
Its `echo` is the last eight bytes of the message that it answers.
"""

import hmac
import json
import re
import secrets
from dataclasses import dataclass
from typing import Any

from cryptography.hazmat.primitives.ciphers import Cipher, algorithms, modes
from cryptography.hazmat.primitives.padding import PKCS7

VERSION = 1
OFFER, PIECE = b"O", b"P"
_ECHO_BYTES = 8
_LONGEST_STATUS_BYTES = 4096
_SIGNED = re.compile(rb'\{"mac":"([0-9a-f]{64})",(.*)', re.DOTALL)


@dataclass(frozen=True)
class Status:
    mac: bytes
    signed: bytes
    fields: dict[str, Any]

    @property
    def chip_id(self) -> bytes | None:
        """Answers to pieces lack it."""
        chip = str(self.fields.get("chip"))
        return bytes.fromhex(chip) if re.fullmatch(r"[0-9a-f]{12}", chip) else None

    def is_signed_by(self, node_key: bytes) -> bool:
        return hmac.compare_digest(self.mac, _mac(_mac(node_key, b"answer"), self.signed))


def read_status(payload: bytes) -> Status | None:
    """None if it is no status. Nothing in it is to be believed before `is_signed_by`."""
    if len(payload) > _LONGEST_STATUS_BYTES or not (parts := _SIGNED.fullmatch(payload)):
        return None
    try:
        return Status(bytes.fromhex(parts[1].decode()), parts[2], json.loads(b"{" + parts[2]))
    except (ValueError, RecursionError):
        return None


def new_ask() -> bytes:
    return b"?" + secrets.token_bytes(_ECHO_BYTES)


def echo_of(message: bytes) -> str:
    return message[-_ECHO_BYTES:].hex()


def sealed(
    node_key: bytes, kind: bytes, chip_id: bytes, ticket: str, number: int, plain: bytes
) -> bytes:
    vector, padder = secrets.token_bytes(16), PKCS7(128).padder()
    cipher = Cipher(algorithms.AES(_mac(node_key, b"encrypt")), modes.CBC(vector)).encryptor()
    hidden = cipher.update(padder.update(plain) + padder.finalize()) + cipher.finalize()
    header = bytes([VERSION]) + kind + chip_id + bytes.fromhex(ticket) + number.to_bytes(4, "big")
    message = header + vector + hidden
    return message + _mac(_mac(node_key, b"sign"), message)


def _mac(key: bytes, content: bytes) -> bytes:
    return hmac.digest(key, content, "sha256")
