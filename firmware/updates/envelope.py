"""Checks and decrypts a signed message. It writes nothing, whatever it is given."""

import binascii
import hashlib
import os

import cryptolib
import machine

from firmware.updates import wire
from firmware.updates.desk import desk
from firmware.updates.records import read_record
from firmware.updates.signing import hmac

TRANSIENT = True

_CBC = 2


def unseal(message: bytes, retained: bool) -> bytes | str | None:
    """Its content, or the reason for refusing it, or None if it only asks for the status."""
    if not desk.ticket:
        _draw_ticket()
        _load_keys()
    if not message or message[:1] == wire.ASK:
        return None
    if refusal := "retained" if retained else _refusal(message):
        return refusal
    if message[1:2] == wire.OFFER:
        _draw_ticket()
    cipher = cryptolib.aes(desk.subkeys[0], _CBC, message[wire.IV_AT : wire.CONTENT_AT])
    padded: bytes = cipher.decrypt(message[wire.CONTENT_AT : -wire.MAC_BYTES])
    return padded[: -padded[-1]]


def _refusal(message: bytes) -> str:
    sealed_bytes = len(message) - wire.CONTENT_AT - wire.MAC_BYTES
    if sealed_bytes <= 0 or sealed_bytes % wire.BLOCK_BYTES or message[0] != wire.VERSION:
        return "unsigned"
    if not desk.subkeys:
        return "no-key"
    if message[wire.CHIP_AT : wire.TICKET_AT] != machine.unique_id():
        return "other-node"
    mac = hmac(desk.subkeys[1], message[: -wire.MAC_BYTES])
    # Compared by their hashes, so that the time taken tells nothing of the right one.
    if hashlib.sha256(mac).digest() != hashlib.sha256(message[-wire.MAC_BYTES :]).digest():
        return "bad-signature"
    return "" if message[wire.TICKET_AT : wire.NUMBER_AT] == desk.ticket else "replayed"


def _draw_ticket() -> None:
    """The radio is on, so it is truly random."""
    desk.ticket = os.urandom(wire.NUMBER_AT - wire.TICKET_AT)


def _load_keys() -> None:
    try:
        secret = binascii.unhexlify((read_record(wire.KEY_FILE) or {})["key"])
    except (KeyError, ValueError, TypeError):
        return
    if len(secret) == wire.KEY_BYTES:
        desk.subkeys = [hmac(secret, purpose) for purpose in wire.PURPOSES]
