"""Messages to one node and its answers, over a link that may lose any of them."""

import time

from ..dashboard.wording import duration
from ..errors import Failure
from .channel import Channel
from .keys import OwnerKey
from .wire import VERSION, Status, echo_of, new_ask

# With no answer for so long, it asks where the node stands.
SILENCE_S = 3.0
# A node's large jobs, such as Home Assistant's discovery, leave it deaf for a while.
_ONLINE_S = 30.0
_ABSENT_S = 8.0
# A sleeping node may miss one report, and be late for the next.
_REPORTS, _LATE_S = 2, 120.0
_POLL_S = 0.2
_TURN_ON = "Set mqtt.updates in its config, and run `leadline flash --config FILE` once over USB"
_NEW_KEY = "`leadline flash --replace-key` over USB"


class Conversation:
    def __init__(self, channel: Channel, key: OwnerKey) -> None:
        self.channel = channel
        # These are known once it has answered.
        self.chip_id = self.node_key = b""
        self._key = key
        # Of the messages to which an answer would be news.
        self._echoes = {echo_of(channel.standing_ask)}
        self._asked_s = -SILENCE_S
        self.wait_afresh()

    def wait_afresh(self) -> None:
        """Forget what came while other nodes were seen to."""
        while self.channel.next_status(0):
            pass
        self._since_s = time.monotonic()

    def greeting(self, within_s: float) -> Status | None:
        """Its first answer, if that has come. Raises Failure if it is not this owner's node."""
        self._ask_if_due()
        status = self.channel.next_status(within_s)
        if status is None:
            return None
        if status.fields.get("version") != VERSION:
            raise Failure("it speaks a newer form of updates. Upgrade Leadline on this computer")
        if status.chip_id is None or status.fields.get("echo") not in [*self._echoes]:
            return None
        if not any(status.mac):
            raise Failure("it has no key, so it takes no update. Run `leadline flash` over USB")
        self.chip_id, self.node_key = status.chip_id, self._key.for_chip(status.chip_id)
        if not status.is_signed_by(self.node_key):
            raise Failure(
                f"its key was not made from {self._key.path}. Name the right one with --key-file. "
                f"If that is lost, run {_NEW_KEY}"
            )
        return status

    def check_patience(self, wait_s: float | None) -> None:
        """Raises Failure, with the likely cause, once no first answer is to be expected."""
        channel, waited_s = self.channel, time.monotonic() - self._since_s
        if channel.takes_updates is False:
            raise Failure(f"its updates are off. {_TURN_ON}")
        online = channel.presence == "online"
        usual_s = self.sleeping_s() or (_ONLINE_S if online else _ABSENT_S)
        if waited_s <= (usual_s if wait_s is None else max(wait_s, _ABSENT_S)):
            return
        if channel.broker_problem:
            raise Failure(f"the broker is gone: {channel.broker_problem}")
        if channel.takes_updates:
            raise Failure(
                "it reports, but does not answer. Check that the broker's rules let both of you "
                "use its topics update and update/status. Or it is short of memory: restart it"
            )
        if channel.sleep_s:
            raise Failure(f"it is asleep, and made no report in {duration(waited_s)}. See --wait")
        if online:
            raise Failure(f"it is online, but does not answer. Are its updates off? {_TURN_ON}")
        if channel.presence:
            raise Failure("it is offline. Try again when it is back, or add --wait MINUTES")
        raise Failure(
            "the broker knows no node of that name. Check its spelling and capitals, and "
            "--broker. For a node that is away, add --wait MINUTES"
        )

    def seems_away(self) -> bool:
        waited_s = time.monotonic() - self._since_s
        return self.channel.presence != "online" and waited_s > SILENCE_S

    def sleeping_s(self) -> float:
        """How long a sleeping node may take to answer; 0 for one that is awake."""
        return self.channel.sleep_s and _REPORTS * self.channel.sleep_s + _LATE_S

    def tell(self, message: bytes) -> None:
        self._echoes = {echo_of(self.channel.standing_ask), echo_of(message)}
        self._asked_s = time.monotonic()
        self.channel.send(message)

    def answer(self) -> Status | None:
        """The node's own word on the last message or on a later ask, if that comes soon."""
        self._ask_if_due()
        status = self.channel.next_status(_POLL_S)
        if status is None or not status.is_signed_by(self.node_key):
            return None
        if status.fields["echo"] in self._echoes:
            return status
        if status.fields["echo"] is None:
            # It has just connected, unless this is a recording. So ask at once.
            self._asked_s -= SILENCE_S
        return None

    def _ask_if_due(self) -> None:
        if self.channel.sleep_s or (not self.node_key and self.seems_away()):
            self.channel.ask_at_each_report()
        if time.monotonic() >= self._asked_s + SILENCE_S:
            ask = new_ask()
            self._echoes.add(echo_of(ask))
            self._asked_s = time.monotonic()
            self.channel.send(ask)
