"""What happens once, between a reset and the first protected step."""

from firmware.supervision import memory

TYPE_CHECKING = False
if TYPE_CHECKING:
    from firmware.node import Node
    from firmware.startup.setup import Setup
    from firmware.supervision.recovery import Recovery


def start_node(recovery: "Recovery") -> "Node":
    """The order keeps the heap from growing before the config has said how far it may."""
    setup = _read_setup()
    memory.make_room()
    if setup.config["mqtt"]["ca_file"]:
        _leave_room_for_tls()
    from firmware.node import Node

    return Node(setup, recovery)


def _read_setup() -> "Setup":
    from firmware.startup.setup import Setup

    return Setup()


def _leave_room_for_tls() -> None:
    from firmware.startup.heap_size import grow_heap_once

    memory.keep(grow_heap_once())
