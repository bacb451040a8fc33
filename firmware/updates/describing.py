"""The node's signed status: how an update stands, and what a sender must know to offer one."""

import binascii
import json
import sys

import machine

from firmware.startup.chip import bytecode_version, has_psram, this_board
from firmware.updates.desk import desk
from firmware.updates.records import (
    TERMS,
    VERDICT,
    is_on_trial,
    last_outcome,
    read_record,
    read_text,
)
from firmware.updates.signing import hmac
from firmware.updates.wire import MAC_BYTES, VERSION
from leadline import __version__

TRANSIENT = True

TYPE_CHECKING = False
if TYPE_CHECKING:
    from firmware.hub import Hub, Message

_STAMP = "build_"


def status_text(hub: "Hub", echo: bytes, refusal: tuple[str, ...], whole: bool) -> str:
    """A JSON object, whose first member signs the rest."""
    offer = desk.offer
    status: Message = {"version": VERSION, "refused": None, "detail": None, "next": desk.wanted}
    status.update(zip(("refused", "detail"), refusal))
    status["echo"], status["ticket"] = _hexed(echo) or None, _hexed(desk.ticket)
    status["id"] = offer and offer["id"]
    status["state"] = "busy" if desk.is_complete() else "receiving" if offer else "idle"
    if whole:
        _describe_node(hub, status)
    rest = json.dumps(status)[1:]
    mac = hmac(desk.subkeys[2], rest.encode()) if desk.subkeys else bytes(MAC_BYTES)
    return '{"mac":"' + _hexed(mac) + '",' + rest


def _hexed(content: bytes) -> str:
    return binascii.hexlify(content).decode()


def _describe_node(hub: "Hub", status: "Message") -> None:
    held = desk.held_s > hub.clock.uptime_s
    if is_on_trial() and not read_text(VERDICT):
        status["state"] = "restarting" if held else "trial"
        status["id"] = (read_record(TERMS) or status)["id"]
    elif held or is_on_trial():
        status["state"] = "busy"
    # A board that runs the source has no build.
    stamps = [name for name in dir(sys.modules.get("linked")) if name.startswith(_STAMP)]
    status["build"] = stamps[0][len(_STAMP) :] if stamps else None
    status["firmware"] = __version__
    status["chip"] = _hexed(machine.unique_id())
    status["board"] = this_board()
    status["psram"] = has_psram()
    status["mpy"] = bytecode_version()
    status["micropython"] = ".".join([str(number) for number in sys.implementation.version[:3]])
    status["last"] = last_outcome()
