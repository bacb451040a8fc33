import json
import re
from itertools import pairwise

import pytest

from tests.brokers import Mosquitto
from tests.firmware.link.support import eventually, heard, online, rewrite_config, session_of

TOKEN = "a-made-up-token"


@pytest.fixture
def broker(tmp_path):
    with Mosquitto(tmp_path, users={"device": TOKEN}, settings=["set_tcp_nodelay true"]) as running:
        yield running


@pytest.fixture
def rig(make_node, broker):
    rig = make_node(broker, dialect="blynk", password=TOKEN, commands=True)
    rewrite_config(rig, "mqtt", host="service.test")
    return rig


def test_it_speaks_only_blynks_topics_within_the_free_plan(rig, broker, client):
    @rig.play
    def script():
        yield 290
        batches = yield from eventually(lambda: heard(client, "batch_ds")[9:])
        assert len(batches) == 1
        assert batches[0]["load_connected"] == 1 and 12 < batches[0]["voltage_v"] < 13
        assert None not in batches[0].values()
        client.publish("downlink/ping", "")
        client.publish("downlink/ds/command", {"id": 1, "command": "set_soc", "soc_pct": 10})
        yield from eventually(lambda: heard(client, "ds/reply", id=1, ok=True))
        yield from eventually(lambda: client.on("event/relay"))

    assert client.on("event/relay")[0].payload == b"load disconnected: soc-low"
    sent = [message for message in client.messages if not message.topic.startswith("downlink/")]
    assert {message.topic for message in sent} == {"batch_ds", "ds/reply", "event/relay"}
    assert max(len(message.payload) for message in sent) < 1024
    assert "k45, u'device'" in broker.log.read_text()


def test_an_event_from_an_outage_says_how_old_it_is(rig, client):
    @rig.play
    def script():
        yield 70
        rig.network.lose_broker(True)
        rig.steady(10).command("set_soc", soc_pct=10)
        yield 300
        rig.network.lose_broker(False)
        yield from online(rig)
        [event] = yield from eventually(lambda: client.on("event/relay"))
        assert event.payload.decode() in {
            f"load disconnected: soc-low, {n} min ago" for n in (5, 6, 7)
        }


def test_an_outages_readings_arrive_with_their_own_times(rig, client):
    @rig.play
    def script():
        yield 70
        lost_s = rig.state["time_s"]
        rig.network.lose_broker(True)
        yield 500
        rig.network.lose_broker(False)
        yield from online(rig)
        [batch] = yield from eventually(lambda: client.on("ds/soc_pct/timestamped_batch"))
        times_s = [time_ms / 1000 for time_ms, _ in batch.json]
        assert lost_s <= times_s[0] < lost_s + 60 and len(times_s) >= 4
        assert all(120 <= later - earlier <= 126 for earlier, later in pairwise(times_s))
        [volts] = client.on("ds/voltage_v/timestamped_batch")
        assert all(12 < value < 13 for _, value in volts.json)


def times_told(client, text):
    descriptions = [m.payload.decode() for m in client.messages if m.topic.startswith("event/")]
    lines = [line for description in descriptions for line in description.split("; ")]
    counts = [re.search(r"(\d+) times", line) for line in lines if line.startswith(text)]
    return sum(int(count[1]) if count else 1 for count in counts)


def test_a_storm_of_events_is_paced_and_all_are_told_after_a_power_cut(rig, client):
    @rig.play
    def script():
        yield from online(rig)
        for turn in range(300):
            rig.node.hub.set_alarm("display-failed", turn % 2 == 0)
            yield 1
        told = len(client.on("event/alarm"))
        assert told == 28 and times_told(client, "display-failed raised") < 150
        assert len(client.on("batch_ds")) <= 20 + 310 // 28
        yield from rig.power_cycle()
        yield from online(rig)
        yield 300
        assert len(client.on("event/alarm")) == 28
        yield 2200
        yield from eventually(lambda: times_told(client, "display-failed cleared") == 150)

    assert times_told(client, "display-failed raised") == 150
    assert max(len(message.payload) for message in client.on("event/alarm")) <= 300


def test_no_day_has_more_than_a_hundred_events_however_they_come(rig):
    sent_s = []

    @rig.play
    def script():
        yield from online(rig)
        clock, outbox = rig.node.hub.clock, session_of(rig).link.dialect.outbox
        for _ in range(2 * 86_400 // 400):
            while outbox.allowance.in_hand() > 0:
                outbox.pay_for_message()
                sent_s.append(clock.uptime_s)
            clock.advance(400_000)

    assert max(sum(start <= s <= start + 86_400 for s in sent_s) for start in sent_s) == 100


@pytest.mark.parametrize("saved", [b"{", b"[]", b'{"version":1,"owed_s":0,"waiting":[[1]]}'])
def test_a_damaged_outbox_stops_no_event(make_node, broker, client, saved):
    rig = make_node(broker, dialect="blynk", password=TOKEN)
    (rig.files.folder / "backlog").mkdir(exist_ok=True)
    rig.files.write("backlog/blynk.json", saved)

    @rig.play
    def script():
        yield from online(rig)
        rig.node.hub.set_alarm("display-failed", True)
        yield from eventually(lambda: client.on("event/alarm"))
        yield from eventually(
            lambda: not json.loads(rig.files.read("backlog/blynk.json"))["waiting"]
        )


def test_a_redirect_is_followed_until_it_fails(rig, broker, client):
    @rig.play
    def script():
        yield from online(rig)
        client.publish("downlink/redirect", f"mqtt://fra1.service.test:{broker.port}")
        yield from eventually(lambda: rig.network.dialled[0] == "fra1.service.test")
        yield from online(rig)
        rig.network.lose_broker(True)
        rig.network.lose_broker(False)
        yield 30
        assert (rig.network.dialled[0], rig.state["link"]) == ("service.test", "online")


@pytest.mark.parametrize(
    ("address", "ca_file", "destination"),
    [
        (b"mqtts://FRA1.service.test:9443/\n", "ca.pem", ("fra1.service.test", 9443)),
        (b"fra1.service.test", "ca.pem", ("fra1.service.test", 8883)),
        (b"tcp://fra1.service.test", None, ("fra1.service.test", 1883)),
        (b"mqtt://fra1.service.test:1883", "ca.pem", None),
        (b"wss://fra1.service.test", "ca.pem", None),
        (b"mqtt://service.test.other.test", None, None),
        (b"mqtt://other.test/.service.test", None, None),
        (b"mqtt://fra1.service.test:70000", None, None),
        (b"\xff", None, None),
        (b"", None, None),
    ],
)
def test_the_token_stays_in_its_domain_and_in_tls(make_rig, address, ca_file, destination):
    redirect = make_rig().module("firmware.link.blynk.redirect")
    assert (
        redirect.destination(address, {"host": "service.test", "ca_file": ca_file}) == destination
    )
