"""What the broker hears of a sleeping node."""

import pytest

from tests.firmware.link.support import (
    COMMAND,
    EVENT,
    REPLY,
    STATE,
    STATUS,
    eventually,
    heard,
    online,
    readings,
)
from tests.firmware.test_sleep import fall_asleep, mean_a

SLEEP = "leadline/shed/sleep"
EVERY_5_MIN = {"power": {"report_interval_s": 300}, "temperature": {"sensor": "ds18b20"}}


@pytest.fixture
def sleeper(make_node, broker):
    return lambda **mqtt: make_node(broker, EVERY_5_MIN, **mqtt).steady(16, load_a=2)


def asleep(rig):
    yield from online(rig)
    yield from fall_asleep(rig)
    yield from rig.until(lambda: not rig.network.radio_on, 20)


def test_it_reports_at_its_interval_and_at_an_alarm_and_never_seems_offline(
    sleeper, broker, client
):
    rig = sleeper(home_assistant=True)
    soc = "homeassistant/sensor/shed/soc_pct/config"

    @rig.play
    def script():
        yield from asleep(rig)
        yield 600
        yield from eventually(lambda: len(heard(client, STATE, sleeping=1, interval_s=300)) == 3)
        yield 20
        assert heard(client, STATE)[-1]["own_a"] == pytest.approx(rig.state["own_a"], abs=0.002)
        assert [config.get("expire_after") for config in heard(client, soc)] == [None, 720]
        with broker.client(SLEEP) as late:
            assert late.wait_for(SLEEP).json["interval_s"] == 300
        rig.steady(celsius=60)
        yield 45
        yield from eventually(lambda: heard(client, EVENT, kind="alarm", reason="too-hot"))
        rig.steady(supply_a=5)
        yield from rig.until(lambda: not rig.state["sleeping"], 200)
        yield from online(rig)
        yield from eventually(lambda: len(heard(client, soc)) == 3)
        assert client.on(SLEEP)[-1].payload == b"" and "expire_after" not in heard(client, soc)[-1]
        assert {message.payload for message in client.on(STATUS)} == {b"online"}
        assert not rig.events("link")


def test_a_command_waits_for_the_next_report_unless_it_has_expired(sleeper, client):
    rig = sleeper(commands=True)
    override = {"command": "override", "relay": "load", "connected": True, "duration_s": 600}

    @rig.play
    def script():
        yield from asleep(rig)
        client.publish(COMMAND, {"id": 1, "command": "new_battery", "expires_s": rig.unix_s() + 60})
        client.publish(COMMAND, override | {"id": 2, "expires_s": rig.unix_s() + 720})
        yield from rig.until(lambda: rig.plant.load_connected, 310)
        yield from online(rig)
        yield from eventually(lambda: len(heard(client, REPLY)) == 2)
        assert [(reply["id"], reply["ok"]) for reply in heard(client, REPLY)] == [
            (1, False),
            (2, True),
        ]
        assert not rig.state["sleeping"]


def test_a_command_sent_just_before_it_wakes_is_not_lost(sleeper, client):
    rig = sleeper(commands=True)

    @rig.play
    def script():
        yield from asleep(rig)
        client.publish(COMMAND, {"id": 1, "command": "stop_test"})
        rig.steady(supply_a=5)
        yield from online(rig, 30)
        yield from eventually(lambda: heard(client, REPLY, id=1))


def test_with_no_wifi_it_tries_ever_more_rarely_and_keeps_what_it_has_to_say(sleeper, client):
    rig = sleeper()

    @rig.play
    def script():
        yield from asleep(rig)
        quiet_a = yield from mean_a(rig, 60)
        rig.network.lose_wifi(True)
        rig.steady(celsius=60)
        yield 700
        rig.steady(celsius=25)
        coil_a = 1 / rig.plant.battery.voltage_v
        yield 200
        assert (yield from mean_a(rig, 600)) < quiet_a + 0.003 < quiet_a + coil_a
        rig.network.lose_wifi(False)
        yield from rig.until(lambda: heard(client, EVENT, reason="too-hot"), 2000, 10)
        yield from eventually(lambda: readings(client))
        assert rig.state["sleeping"]


def test_it_reports_to_blynk_too(sleeper, client):
    rig = sleeper(dialect="blynk", password="token")

    @rig.play
    def script():
        yield from asleep(rig)
        before = len(client.on("batch_ds"))
        yield 310
        yield from eventually(lambda: len(client.on("batch_ds")) > before)
        assert not rig.network.radio_on and not rig.events("link") and not client.on(SLEEP)
        rig.node.hub.set_alarm("display-failed", True)
        yield 200
        yield from eventually(lambda: client.on("event/alarm"))


def test_a_crowded_heap_gets_its_report_out_and_loads_nothing_large(sleeper, client):
    rig = sleeper(home_assistant=True)

    @rig.play
    def script():
        yield from online(rig)
        rig.memory.python_free_bytes = 14_000
        yield from fall_asleep(rig)
        yield 30
        yield from eventually(lambda: heard(client, STATE, sleeping=1))
        assert len(client.on("homeassistant/sensor/shed/soc_pct/config")) == 1
