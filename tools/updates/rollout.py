"""Updates nodes one at a time, so that a bad firmware stops at the first."""

from dataclasses import dataclass

from leadline import __version__

from ..build.image import compiled_firmware, linked_firmware
from ..build.linking import PACKAGE
from ..dashboard.connection import Broker
from ..dashboard.wording import duration
from ..device.needs import check_needs
from ..errors import BadInput, Failure
from ..terminal.wrapping import print_wrapped
from .channel import channels_to
from .conversation import Conversation
from .delivery import RESTARTED, Delivery, NotKept
from .keys import OwnerKey
from .known_nodes import KnownNodes, default_name
from .orders import Order
from .parcel import Parcel
from .wire import Status

_POLL_S = 0.1


@dataclass(frozen=True)
class Terms:
    with_firmware: bool
    trial_s: int
    # For a node that is asleep or away. None waits for two of a sleeping node's reports.
    wait_s: float | None
    force: bool


class Rollout:
    def __init__(self, key: OwnerKey, terms: Terms) -> None:
        self._key, self._terms = key, terms
        self._known = KnownNodes(key.path)
        self._firmware = compiled_firmware() if terms.with_firmware else {}
        self._build = linked_firmware().build_id if terms.with_firmware else None
        self._done: list[str] = []
        self._failures: dict[str, Failure] = {}
        # The node that did not keep this firmware.
        self._halted_by = ""
        self._several = False

    def update_nodes(self, broker: Broker, orders: list[Order]) -> None:
        """Raises Failure unless each has the update in the end."""
        self._several = len(orders) > 1
        with channels_to(broker, orders) as channels:
            nodes = [Conversation(channel, self._key) for channel in channels]
            try:
                self._wait_for([node for node in nodes if not self._try_now(node)])
            except KeyboardInterrupt:
                print("Stopped. Run this again to go on. A node that has it all decides by itself.")
                raise
        self._sum_up([order.name for order in orders])

    def _try_now(self, node: Conversation) -> bool:
        """False for a node that is asleep or away, and must not hold up those that are awake."""
        channel = node.channel
        node.wait_afresh()
        while not self._halted_by and not self._see_to(node, _POLL_S, None):
            if channel.sleep_s or (self._terms.wait_s and node.seems_away()):
                return False
        return True

    def _wait_for(self, nodes: list[Conversation]) -> None:
        for node in [] if self._halted_by else nodes:
            sleep_s, wait_s = node.channel.sleep_s, self._terms.wait_s
            state = f"asleep, and reports every {duration(sleep_s)}" if sleep_s else "away"
            longest_s = node.sleeping_s() if wait_s is None else wait_s
            _say(node, f"it is {state}. Waiting for up to {duration(longest_s)}.")
            node.wait_afresh()
        while nodes and not self._halted_by:
            for node in nodes:
                if self._see_to(node, _POLL_S / len(nodes), self._terms.wait_s):
                    nodes.remove(node)
                    for other in nodes if node.node_key else ():
                        other.wait_afresh()
                    break

    def _see_to(self, node: Conversation, within_s: float, wait_s: float | None) -> bool:
        """False while it has yet to answer, and may."""
        name = node.channel.order.name
        try:
            if not (greeting := node.greeting(within_s)):
                node.check_patience(wait_s)
                return False
            self._update(node, greeting)
            self._done.append(name)
        except Failure as failure:
            self._failures[name] = failure
            if isinstance(failure, NotKept) and self._firmware:
                self._halted_by = name
            if self._several:
                _say(node, f"FAILED: {failure}")
        node.channel.close()
        return True

    def _update(self, node: Conversation, greeting: Status) -> None:
        order, terms = node.channel.order, self._terms
        if node.channel.later_name_is_taken:
            raise BadInput(f"its config names it {order.later_name}, and such a node is online")
        self._check_node(order, node.chip_id, greeting)
        parcel = Parcel(self._firmware_for(greeting) | order.config_files, node.node_key)
        parts = [f"Leadline {__version__} (build {self._build})"] if self._firmware else []
        parts += ["the config", *order.config.files] if order.config else []
        size_kb = -(-parcel.size_bytes // 1024)
        _say(node, f"sending {', '.join(parts)}: {size_kb} KB.")
        delivery = Delivery(node, parcel, terms.trial_s, terms.wait_s, lambda w: _say(node, w))
        if delivery.deliver(greeting) == "unchanged":
            _say(node, "it had all that already, and is up to date.")
        elif order.later_name != order.name:
            self._known.note_node(order.later_name, node.chip_id)
            _say(node, f"it has kept the update, and is now {order.later_name}.")
        else:
            _say(node, "it has kept the update.")

    def _firmware_for(self, greeting: Status) -> dict[str, bytes]:
        """A node that runs this build for good needs at most the few files beside it."""
        fields = greeting.fields
        if fields["build"] != self._build or fields["state"] in RESTARTED or self._terms.force:
            return self._firmware
        beside = [path for path in self._firmware if not path.startswith(PACKAGE + "/")]
        return {path: self._firmware[path] for path in beside}

    def _check_node(self, order: Order, chip_id: bytes, greeting: Status) -> None:
        known, fields = self._known.chip_named(order.name), greeting.fields
        is_new = known not in (None, chip_id) and not self._terms.force
        if order.config:
            if is_new:
                raise Failure(
                    "another board answers under this name than last time, so the config and its "
                    "passwords were not sent. If you replaced the board, add --force"
                )
            if not order.config.settings["node"]["name"] and order.name != default_name(chip_id):
                raise BadInput(f'the config would rename it. Set node.name to "{order.name}"')
            version = tuple(int(part) for part in fields["micropython"].split(".")[:3])
            check_needs(order.config, fields["board"], version, bool(fields["psram"]))
        if not is_new:
            self._known.note_node(order.name, chip_id)

    def _sum_up(self, names: list[str]) -> None:
        failures = self._failures
        if not self._several and failures:
            raise type(failures[names[0]])(f"{names[0]}: {failures[names[0]]}")
        if not failures:
            if self._several:
                print(f"All {len(names)} nodes are up to date.")
            return
        words = f"{len(self._done)} of {len(names)} nodes are up to date. "
        words += f"Failed: {', '.join(failures)}"
        if spared := [name for name in names if name not in self._done and name not in failures]:
            words += f". Not sent, since {self._halted_by} did not keep it: {', '.join(spared)}"
        all_bad_input = all(isinstance(failure, BadInput) for failure in failures.values())
        raise (BadInput if all_bad_input else Failure)(words)


def _say(node: Conversation, words: str) -> None:
    print_wrapped(f"{node.channel.order.name}: {words}")
