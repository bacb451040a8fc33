"""Builds the node that the user's files describe."""

from firmware.node import Node
from firmware.updates.records import TRIAL, VERDICT

TRANSIENT = True

TYPE_CHECKING = False
if TYPE_CHECKING:
    from firmware.startup.setup import Setup
    from firmware.supervision.recovery import Recovery

# The side tasks and the I2C drivers keep the config. Its other sections leave the heap.
_STILL_READ = ("balancer", "display", "i2c", "log", "mqtt", "page", "taps", "wifi")


def make_node(setup: "Setup", recovery: "Recovery") -> Node:
    node = Node(setup, recovery)
    if TRIAL in setup.update_files or VERDICT in setup.update_files:
        from firmware.updates.trial import Trial

        node.side_tasks.append(Trial(node, setup))  # type: ignore[arg-type]
    for section in list(setup.config):
        if section not in _STILL_READ:
            del setup.config[section]
    return node
