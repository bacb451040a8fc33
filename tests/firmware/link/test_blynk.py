import pytest

from tests.brokers import Mosquitto
from tests.firmware.link.support import eventually, heard, online, rewrite_config

TOKEN = "a-made-up-token"


@pytest.fixture
def broker(tmp_path):
    with Mosquitto(tmp_path, users={"device": TOKEN}) as running:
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
