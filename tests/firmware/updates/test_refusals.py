"""What a node makes of messages that are not its owner's next, through a real broker."""

import json
import os

import pytest

from tests.brokers import Mosquitto
from tests.firmware.link.support import QUIET, eventually, heard, online
from tools.simulator.prepare import merged
from tools.updates import wire
from tools.updates.parcel import Parcel

KEY = bytes(range(32))
KEY_FILE = {"update-key.json": json.dumps({"version": 1, "key": KEY.hex()}).encode()}
CHIP_ID = bytes.fromhex("240ac4513a7e")
TOPIC = "leadline/shed/update"
PARCEL = Parcel({"notes.txt": bytes(range(256)) * 5}, KEY)
OFFER = json.loads(PARCEL.offer("esp32", 120))


class Talk:
    """Each of its methods is for `yield from`."""

    def __init__(self, rig, client):
        self.rig, self.client = rig, client
        self.ticket = None

    def say(self, message, retain=False):
        count = len(heard(self.client, TOPIC + "/status", echo=wire.echo_of(message)))
        self.client.publish(TOPIC, message, retain)
        return (yield from self.answer_to(message, count))

    def answer_to(self, message, count):
        def answers():
            return heard(self.client, TOPIC + "/status", echo=wire.echo_of(message))[count:]

        status = (yield from eventually(answers))[0]
        self.ticket = status["ticket"]
        return status

    def begin(self):
        yield from online(self.rig)
        return (yield from self.say(wire.new_ask()))

    def offer(self, key=KEY, chip_id=CHIP_ID, **changes):
        plain = json.dumps(OFFER | changes).encode()
        return wire.sealed(key, wire.OFFER, chip_id, self.ticket, 0, plain)

    def piece(self, number, plain=None):
        plain = plain or PARCEL.pieces[number]
        return wire.sealed(KEY, wire.PIECE, CHIP_ID, self.ticket, number, plain)


@pytest.fixture
def make_talk(tmp_path, make_rig):
    with (
        Mosquitto(tmp_path, settings=["set_tcp_nodelay true"]) as broker,
        broker.client(TOPIC + "/status") as client,
    ):

        def make(changes=None, files=KEY_FILE):
            config = merged(QUIET | {"mqtt": {"updates": True}}, changes or {})
            rig = make_rig(config, broker=(broker.host, broker.port), files=files)
            return Talk(rig.steady(soc_pct=70, load_a=2), client)

        yield make


def flipped(message, place):
    return message[:place] + bytes([message[place] ^ 1]) + message[place + 1 :]


def stored(rig):
    """All but the state, which is saved in its own time."""
    files = [path for path in rig.files.folder.rglob("*") if "state" not in path.name]
    return {path: path.stat().st_mtime_ns for path in files}


def strangers(talk):
    good = talk.offer()
    yield json.dumps(OFFER).encode(), "unsigned"
    yield good[:-32] + good[:3], "unsigned"
    yield flipped(good, 0), "unsigned"
    yield bytes(600), "unsigned"
    yield talk.offer(chip_id=b"others"), "other-node"
    yield talk.offer(key=bytes(32)), "bad-signature"
    # The kind, the ticket, the number, the IV, the content and the signature.
    for place in (1, 8, 19, 20, 40, len(good) - 20):
        yield flipped(talk.offer(), place), "bad-signature"
    yield wire.sealed(KEY, wire.OFFER, CHIP_ID, "00" * 8, 0, b"{}"), "replayed"


def test_a_stranger_is_told_why_writes_nothing_and_stops_no_transfer(make_talk):
    talk = make_talk()

    def refuse_each():
        for message, reason in strangers(talk):
            status = yield from talk.say(message)
            assert status["refused"] == reason

    @talk.rig.play
    def _():
        yield from talk.begin()
        yield 6
        before = stored(talk.rig)
        yield from refuse_each()
        yield 6
        assert stored(talk.rig) == before
        offer = talk.offer()
        yield from talk.say(offer)
        first = talk.piece(0)
        yield from talk.say(first)
        yield from refuse_each()
        assert (yield from talk.say(offer))["refused"] == "replayed"
        assert (yield from talk.say(first))["next"] == 1
        for number in (1, 2):
            yield from talk.say(talk.piece(number))
        yield from talk.rig.until(lambda: talk.rig.events("update", "kept"), 100)
        assert talk.rig.files.read("notes.txt") == bytes(range(256)) * 5
        assert all(
            wire.read_status(message.payload).is_signed_by(KEY) for message in talk.client.messages
        )


def test_nothing_can_be_played_again_after_a_power_cut_a_rollback_or_from_the_broker(make_talk):
    talk = make_talk()
    rig = talk.rig

    @rig.play
    def _():
        yield from talk.begin()
        withheld = talk.offer()
        yield from rig.power_cycle()
        yield from online(rig)
        assert (yield from talk.say(withheld))["refused"] == "replayed"
        offer = talk.offer(pieces=1)
        yield from talk.say(offer)
        piece = talk.piece(0, b"config.json 1 0\n{")
        yield from talk.say(piece)
        yield from rig.until(lambda: rig.events("update", "undone"), 60)
        yield from online(rig)
        for message in (offer, piece):
            assert (yield from talk.say(message))["refused"] == "replayed"
        # It is fresh, but waits at the broker while the node is away.
        rig.network.lose_broker(True)
        yield 1
        fresh = talk.offer()
        talk.client.publish(TOPIC, fresh, retain=True)
        rig.network.lose_broker(False)
        assert (yield from talk.answer_to(fresh, 0))["refused"] == "retained"
        assert os.listdir(rig.files.folder / "update") == ["outcome.json"]


def test_a_signed_update_that_does_not_suit_changes_nothing(make_talk):
    talk = make_talk()
    unsuitable = [
        ({"board": "esp32-c3"}, "other-board"),
        ({"mpy": 7}, "other-mpy"),
        ({"blocks": 500}, "no-room"),
        ({"trial_s": 1}, "bad-update"),
        ({"pieces": "many"}, "bad-update"),
    ]
    barred = ["rollback.mpy", "update-key.json", "password.txt", "../x", "/boot.py", "a+b"]
    barred += ["linked", "linked/../rollback.py", "state/state-0.txt", "update/trial"]

    @talk.rig.play
    def _():
        yield from talk.begin()
        for changes, reason in unsuitable:
            assert (yield from talk.say(talk.offer(**changes)))["refused"] == reason
        assert not os.listdir(talk.rig.files.folder / "update")
        for path in barred:
            yield from talk.say(talk.offer())
            status = yield from talk.say(talk.piece(0, f"{path} 1 0\nx".encode()))
            assert (status["refused"], status["state"]) == ("bad-update", "idle"), path
        assert not list(talk.rig.files.folder.glob("update/new-*"))


@pytest.mark.parametrize("content", [None, b"{", b"[]", b'{"version": 1, "key": ""}'])
def test_a_node_with_no_sound_key_takes_nothing(make_talk, content):
    talk = make_talk(files={"update-key.json": content} if content else {})

    @talk.rig.play
    def _():
        yield from talk.begin()
        assert (yield from talk.say(talk.offer(key=b"")))["refused"] == "no-key"


def test_the_battery_is_protected_in_a_transfer(make_talk):
    talk = make_talk()
    rig = talk.rig

    @rig.play
    def _():
        yield from talk.begin()
        yield from talk.say(talk.offer(pieces=1000))
        rig.steady(soc_pct=0, load_a=15)
        for number in range(999):
            yield from talk.say(talk.piece(number, b"a 9999 %d\nx" % number))
            if not rig.plant.load_connected:
                break
        assert not rig.plant.load_connected
        assert (yield from talk.say(wire.new_ask()))["state"] == "receiving"


def test_a_question_left_at_the_broker_does_not_wake_a_sleeping_node(make_talk):
    talk = make_talk({"power": {"sleep": "always", "report_interval_s": 300}})
    rig = talk.rig

    @rig.play
    def _():
        yield from rig.until(lambda: rig.state.get("sleeping") and not rig.network.radio_on, 200)
        yield 20
        ask = wire.new_ask()
        talk.client.publish(TOPIC, ask, retain=True)
        yield from rig.until(lambda: rig.network.radio_on, 300)
        assert (yield from talk.answer_to(ask, 0))["state"] == "idle"
        yield 8
        assert rig.state["sleeping"] and not rig.network.radio_on
