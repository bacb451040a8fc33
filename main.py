"""Starts the battery monitor."""

from firmware.supervision.recovery import Recovery

with Recovery() as recovery:
    # Imported under the watchdog, so that a damaged module counts as a crash.
    from firmware.node import Node, load_setup

    node = Node(load_setup(), recovery)
    node.run()
