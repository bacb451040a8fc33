"""HMAC-SHA256, as RFC 2104 has it. MicroPython has the hash, but no module for this."""

import hashlib

TRANSIENT = True

_HASH_BLOCK_BYTES = 64
_INNER_PAD, _OUTER_PAD = b"\x36", b"\x5c"


def hmac(secret: bytes, message: bytes) -> bytes:
    padded = int.from_bytes(secret + bytes(_HASH_BLOCK_BYTES - len(secret)), "big")
    for pad in (_INNER_PAD, _OUTER_PAD):
        mixed = padded ^ int.from_bytes(pad * _HASH_BLOCK_BYTES, "big")
        total = hashlib.sha256(mixed.to_bytes(_HASH_BLOCK_BYTES, "big"))
        total.update(message)
        message = total.digest()
    return message
