"""Alarms about the node itself. The protection carries on through each."""

from leadline.catalogue import ATTENTION, TROUBLE, Table

PRECOMPUTED = True
TRANSIENT = True

NODE = Table()

_PROTECTED = "The battery is still protected."
_FLASH_AGAIN = "Run `leadline check`, then `leadline flash --config config.json`."
_MAKE_ROOM = "Its flash may be full or worn: look with `mpremote df`, and make room."
_READ_CAUSE = "Read the event's cause with `leadline pull`."
_CHECK_CHIP = "Check its wires, or take it out of the config."

BAD_CONFIG = NODE.declare(
    "bad-config",
    TROUBLE,
    "The config is unusable",
    "The node runs on its last good one or as the reference build, or a CA file is missing.",
    _FLASH_AGAIN,
)
MISSING_PART = NODE.declare(
    "missing-part",
    TROUBLE,
    "The node's software lacks a part that its config needs",
    "One of its files is missing.",
    "Run `leadline flash` again.",
)
BAD_PROFILE = NODE.declare(
    "bad-profile",
    ATTENTION,
    "The battery's profile is unusable",
    "The node runs on the stock profile.",
    _FLASH_AGAIN + " That sends the profile too.",
)
BAD_CALIBRATION = NODE.declare(
    "bad-calibration",
    ATTENTION,
    "The calibration is unusable",
    "The node runs uncalibrated.",
    "Run `leadline calibrate` again.",
)
LOW_MEMORY = NODE.declare(
    "low-memory",
    ATTENTION,
    "The node is short of memory for the network",
    _PROTECTED,
    "Send the compiled firmware with `leadline flash`, leave out parts, or use a board with PSRAM.",
)
LOOP_RECOVERED = NODE.declare(
    "loop-recovered",
    ATTENTION,
    "The node recovered from an error in its software",
    _PROTECTED,
    "If it comes again, read the event's cause with `leadline pull`.",
)
SLEEP_FAILED = NODE.declare(
    "sleep-failed",
    ATTENTION,
    "The node could not sleep",
    "It draws as much as when it is awake, and tries again every ten minutes.",
    _READ_CAUSE,
)
STATE_UNWRITABLE = NODE.declare(
    "state-unwritable",
    ATTENTION,
    "The node cannot save its state",
    advice=_MAKE_ROOM,
    screen=("STATE UNSAVED",),
)

# A side task that fails raises its name and "-failed".
NODE.declare("journal-failed", ATTENTION, "Events cannot be saved on the node", "", _MAKE_ROOM)
NODE.declare(
    "log-failed",
    ATTENTION,
    "The log cannot be written",
    "The card is out, full or not FAT, or the flash is full.",
    "Check the card.",
)
NODE.declare("display-failed", ATTENTION, "The screen does not answer", _PROTECTED, _CHECK_CHIP)
NODE.declare("clock-failed", ATTENTION, "The clock chip does not answer", _PROTECTED, _CHECK_CHIP)
NODE.declare("page-failed", ATTENTION, "The node's page had to restart", _PROTECTED, _READ_CAUSE)
NODE.declare(
    "link-failed",
    ATTENTION,
    "The network link had to restart",
    _PROTECTED,
    _READ_CAUSE,
)
