"""Why a node refuses an update, and why it undoes one."""

from leadline.catalogue import ATTENTION, ROUTINE, Table

PRECOMPUTED = True
TRANSIENT = True

_OVER_USB = "Run `leadline flash` over USB once."
_SEND_AGAIN = "Send it again."
_TRY_ON_USB = "Try it on a node with a cable."

REFUSALS = Table()

REFUSALS.declare("no-key", ATTENTION, "The node has no key for updates", "", _OVER_USB)
REFUSALS.declare("unsigned", ATTENTION, "The message is not a signed update", "", _SEND_AGAIN)
REFUSALS.declare(
    "retained", ATTENTION, "The message was left at the broker", "", "Clear it, and send it again."
)
REFUSALS.declare(
    "other-node", ATTENTION, "The update is for another node", "", "Give each its own `node.name`."
)
REFUSALS.declare(
    "bad-signature",
    ATTENTION,
    "The update was altered, or signed with another key",
    advice="Use the key that the node was flashed with.",
)
REFUSALS.declare("replayed", ATTENTION, "The message is an old one", "", _SEND_AGAIN)
REFUSALS.declare(
    "other-board", ATTENTION, "The update is for another kind of ESP32", "", "Check `node.board`."
)
REFUSALS.declare(
    "other-mpy",
    ATTENTION,
    "The firmware was compiled for another MicroPython",
    advice="Update MicroPython over USB.",
)
REFUSALS.declare(
    "no-room",
    ATTENTION,
    "The node's flash is too full",
    advice="Send a config with a smaller `log.size_kb` first, or flash over USB.",
)
REFUSALS.declare("busy", ROUTINE, "The node is busy with an update or its backlog", "", "Wait.")
REFUSALS.declare(
    "bad-update",
    ATTENTION,
    "The update is malformed, or names a file that it may not replace",
    advice="Check the names of the files that the config names.",
)
REFUSALS.declare(
    "flash-failed", ATTENTION, "The node could not write to its flash", "", "It may be worn."
)

UNDOINGS = Table()

UNDOINGS.declare("crashed", ATTENTION, "The node crashed or hung", "", _TRY_ON_USB)
UNDOINGS.declare("bad-boot", ATTENTION, "The update could not be started", "", _TRY_ON_USB)
UNDOINGS.declare(
    "power-cuts", ATTENTION, "The power failed three times", "", "Check the node's supply."
)
UNDOINGS.declare("refused", ATTENTION, "The node's own check refused it", "", "Mend the config.")
UNDOINGS.declare("alarm", ATTENTION, "It raised an alarm", "", "Look up the alarm.")
UNDOINGS.declare(
    "no-voltage", ATTENTION, "The battery's voltage was lost", "", "Check the `voltage` settings."
)
UNDOINGS.declare(
    "no-broker",
    ATTENTION,
    "The broker was not reached",
    "",
    "Check the `wifi` and `mqtt` settings.",
)
UNDOINGS.declare(
    "no-wifi", ATTENTION, "The Wi-Fi was not joined", "", "Check its name and password."
)
UNDOINGS.declare("interrupted", ATTENTION, "A command over USB stopped the trial", "", _SEND_AGAIN)
