"""Builds the node that the user's files describe."""

from firmware.node import Node
from firmware.startup.heap_size import PLAIN_LINK_GROWTH_BYTES, grow_heap

TRANSIENT = True

TYPE_CHECKING = False
if TYPE_CHECKING:
    from firmware.startup.setup import Setup
    from firmware.supervision.recovery import Recovery

# The side tasks and the I2C drivers keep the config. Its other sections leave the heap.
_STILL_READ = ("balancer", "display", "i2c", "log", "mqtt", "taps", "wifi")


def make_node(setup: "Setup", recovery: "Recovery") -> Node:
    if setup.config["wifi"]["ssid"] is not None and not setup.config["mqtt"]["ca_file"]:
        grow_heap(PLAIN_LINK_GROWTH_BYTES)
    node = Node(setup, recovery)
    for section in list(setup.config):
        if section not in _STILL_READ:
            del setup.config[section]
    return node
