"""What a sender must know of the node before it offers an update, and after."""

import sys

import machine

from firmware.startup.chip import bytecode_version, has_psram, this_board
from firmware.updates.desk import desk
from firmware.updates.envelope import hexed
from firmware.updates.records import (
    TERMS,
    VERDICT,
    is_on_trial,
    last_outcome,
    read_record,
    read_text,
)
from leadline import __version__

TRANSIENT = True

TYPE_CHECKING = False
if TYPE_CHECKING:
    from firmware.hub import Hub, Message

_STAMP = "build_"


def describe_node(hub: "Hub", status: "Message") -> None:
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
    status["chip"] = hexed(machine.unique_id())
    status["board"] = this_board()
    status["psram"] = has_psram()
    status["mpy"] = bytecode_version()
    status["micropython"] = ".".join([str(number) for number in sys.implementation.version[:3]])
    status["last"] = last_outcome()
