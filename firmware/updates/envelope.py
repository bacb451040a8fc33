"""Checks and decrypts a signed message. It writes nothing, whatever it is given."""

import binascii
import hashlib
import os

import machine

from firmware.updates import wire
from firmware.updates.desk import desk
from firmware.updates.records import read_record

TRANSIENT = True

_HASH_BLOCK_BYTES = 64
_INNER_PAD, _OUTER_PAD = b"\x36", b"\x5c"
_CBC = 2


class Declined(Exception):
    """Its arguments are the reason, as the catalogue has it, and perhaps a detail."""


def hmac(secret: bytes, message: bytes) -> bytes:
    """RFC 2104, with SHA-256. MicroPython has no module for it."""
    padded = int.from_bytes(secret + bytes(_HASH_BLOCK_BYTES - len(secret)), "big")
    for pad in (_INNER_PAD, _OUTER_PAD):
        mixed = padded ^ int.from_bytes(pad * _HASH_BLOCK_BYTES, "big")
        total = hashlib.sha256(mixed.to_bytes(_HASH_BLOCK_BYTES, "big"))
        total.update(message)
        message = total.digest()
    return message


def draw_ticket() -> None:
    """The radio is on, so these are truly random."""
    desk.ticket = os.urandom(wire.NUMBER_AT - wire.TICKET_AT)


def load_keys() -> None:
    draw_ticket()
    try:
        secret = binascii.unhexlify((read_record(wire.KEY_FILE) or {})["key"])
    except (KeyError, ValueError, TypeError):
        return
    if len(secret) == wire.KEY_BYTES:
        desk.subkeys = [hmac(secret, purpose) for purpose in wire.PURPOSES]


def unseal(message: bytes) -> bytes:
    """Its content."""
    sealed_bytes = len(message) - wire.CONTENT_AT - wire.MAC_BYTES
    if sealed_bytes <= 0 or sealed_bytes % wire.BLOCK_BYTES or message[0] != wire.VERSION:
        raise Declined("unsigned")
    if not desk.subkeys:
        raise Declined("no-key")
    if message[wire.CHIP_AT : wire.TICKET_AT] != machine.unique_id():
        raise Declined("other-node")
    cipher_key, signing_key, _ = desk.subkeys
    signed, mac = message[: -wire.MAC_BYTES], message[-wire.MAC_BYTES :]
    # Compared by their hashes, so that the time taken tells nothing of the right one.
    if hashlib.sha256(mac).digest() != hashlib.sha256(hmac(signing_key, signed)).digest():
        raise Declined("bad-signature")
    if message[wire.TICKET_AT : wire.NUMBER_AT] != desk.ticket:
        raise Declined("replayed")
    import cryptolib

    cipher = cryptolib.aes(cipher_key, _CBC, message[wire.IV_AT : wire.CONTENT_AT])
    padded: bytes = cipher.decrypt(signed[wire.CONTENT_AT :])
    return padded[: -padded[-1]]


def signed_answer(text: str) -> str:
    """The JSON object, with a first member that signs the rest."""
    mac = hmac(desk.subkeys[2], text[1:].encode()) if desk.subkeys else bytes(wire.MAC_BYTES)
    return '{"mac":"' + hexed(mac) + '",' + text[1:]


def hexed(content: bytes) -> str:
    return binascii.hexlify(content).decode()
