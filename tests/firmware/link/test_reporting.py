import json
import re
from itertools import pairwise
from pathlib import Path

import pytest

from tests.brokers import wait_until
from tests.firmware.link.support import (
    EVENT,
    STATE,
    STATUS,
    backlog_files,
    eventually,
    heard,
    online,
    session_of,
)

MANUAL = Path(__file__).parents[3] / "docs" / "mqtt.md"


def test_state_comes_at_each_interval_with_the_true_time(make_node, broker, client):
    rig = make_node(broker, interval_s=7)

    @rig.play
    def script():
        yield 300
        assert backlog_files(rig) == {}
        states = yield from eventually(lambda: heard(client, STATE)[40:] and heard(client, STATE))
        assert {b["uptime_s"] - a["uptime_s"] for a, b in pairwise(states)} == {7}
        last = states[-1]
        assert (last["version"], last["link"], last["interval_s"]) == (1, "online", 7)
        assert last["current_a"] == pytest.approx(-2, abs=0.5)
        behind_s = rig.state["uptime_s"] - last["uptime_s"]
        assert last["time_s"] == pytest.approx(rig.unix_s() - behind_s, abs=2)


def test_status_is_retained_and_the_will_follows_a_power_cut(make_node, broker, client):
    rig = make_node(broker)

    @rig.play
    def script():
        yield from online(rig)
        with broker.client(STATUS) as late:
            assert late.wait_for(STATUS).payload == b"online"
        rig.soon(lambda: rig.troubles["power-cut"](True))
        yield 5
        client.wait_for(STATUS, lambda message: message.payload == b"offline")
        with broker.client(STATUS) as late:
            assert late.wait_for(STATUS).payload == b"offline"


def test_an_event_from_before_the_clock_was_set_gets_its_true_time(make_node, broker, client):
    rig = make_node(broker)
    started_s = rig.unix_s()

    @rig.play
    def script():
        yield 10
        [restart] = yield from eventually(lambda: heard(client, EVENT, kind="restart"))
        assert rig.events("restart")[0]["time_s"] is None
        assert restart["time_s"] == pytest.approx(started_s, abs=2)


def test_a_relay_change_is_published_at_once_with_its_reason(make_node, broker, client):
    """Field fault: a relay switches, and nobody can tell why."""
    rig = make_node(broker, interval_s=3600)

    @rig.play
    def script():
        yield 90
        assert rig.command("set_soc", soc_pct=10) == ""
        yield 5
        [state, *_] = yield from eventually(lambda: heard(client, STATE, load_connected=0))
        assert state["load_reason"] == "soc-low"
        assert state["uptime_s"] < 100
        yield from eventually(lambda: heard(client, EVENT, relay="load", reason="soc-low"))


def test_published_counters_never_step_back_over_a_restart(make_node, broker, client):
    """Field fault: after a restart the energy counter reads 0 once, and the dashboard spikes."""
    rig = make_node(broker).steady(load_a=12)

    @rig.play
    def script():
        yield 700
        yield from rig.power_cycle()
        yield from eventually(lambda: heard(client, STATE, boot=2))

    counted = [state["discharged_wh"] for state in heard(client, STATE)]
    assert counted == sorted(counted)
    assert heard(client, STATE, boot=2)[0]["discharged_wh"] > 10


def test_packet_ids_wrap(make_node, broker, client):
    rig = make_node(broker)

    @rig.play
    def script():
        yield from online(rig)
        umqtt = session_of(rig).connection.client
        umqtt.pid = 65_530
        for number in range(10):
            rig.node.hub.announce("task", "counting", number=number)
        yield from eventually(lambda: heard(client, EVENT, number=9))
        assert umqtt.pid == 5
        assert rig.network.attempts == 1


@pytest.mark.parametrize("scenario", ["solar", "lipo-3s"])
def test_the_manual_names_every_key_of_the_state(make_node, broker, client, scenario):
    rig = make_node(broker, scenario=scenario)
    rig.run(iter([30]))
    state = wait_until(lambda: heard(client, STATE)[2:])[0]
    named = set(re.findall(r"`(\w+)`", MANUAL.read_text()))
    assert {re.sub(r"cell\d", "cell1", key) for key in state} <= named
    if scenario == "lipo-3s":
        assert state["cell1_v"] + state["cell2_v"] + state["cell3_v"] == pytest.approx(
            state["voltage_v"], abs=0.02
        )
        assert re.fullmatch(r"\d>\d(,\d>\d)?", state["balancing"])


def test_numbers_are_tidy_and_always_json(make_rig):
    encode = make_rig().module("firmware.link.encoding").encode
    # The first two are what 32-bit floats make of 99.99 and 12345.6.
    values = [99.98999786376953, 12345.599609375, 100.0, 1200000.0, -0.0001, 2**40, True, None]
    assert encode(values) == "[99.99,12345.6,100,1200000,0,1099511627776,true,null]"
    assert encode({"a": float("nan"), "b": [float("-inf")]}) == '{"a":null,"b":[null]}'
    assert json.loads(encode({"cause": 'a "b"\n°'})) == {"cause": 'a "b"\n°'}
