import pytest

from tests.firmware.link.support import COMMAND, EVENT, REPLY, STATE, eventually, heard, online

CUT = {"command": "override", "relay": "load", "connected": False, "duration_s": 600}


def ask(client, payload):
    """For `yield from`. Gives the reply."""
    before = len(client.on(REPLY))
    client.publish(COMMAND, payload)
    return (yield from eventually(lambda: heard(client, REPLY)[before:]))[0]


def test_commands_are_off_by_default(make_node, broker, client):
    rig = make_node(broker)

    @rig.play
    def script():
        yield from online(rig)
        client.publish(COMMAND, CUT)
        yield 120
        yield from eventually(lambda: heard(client, STATE, commands=0)[11:])
        assert rig.plant.load_connected
        assert client.on(REPLY) == []


def test_a_command_is_carried_out_and_answered(make_node, broker, client):
    rig = make_node(broker, commands=True)

    @rig.play
    def script():
        yield 70
        reply = yield from ask(client, '{"id": "café-1", "command": "set_soc", "soc_pct": 55}')
        assert reply == {"version": 1, "id": "café-1", "command": "set_soc", "ok": True}
        assert rig.state["soc_pct"] == pytest.approx(55, abs=0.2)
        assert (yield from ask(client, CUT | {"id": 2**40}))["id"] == 2**40
        yield 2
        assert not rig.plant.load_connected
        yield from eventually(lambda: heard(client, EVENT, kind="command", reason="override"))


def test_an_equalising_charge_and_a_new_battery_are_commands_too(make_node, broker, client):
    rig = make_node(broker, commands=True)

    @rig.play
    def script():
        yield 70
        assert (yield from ask(client, {"command": "equalise", "hours": 2}))["ok"]
        yield from eventually(lambda: heard(client, STATE, charge_reason="equalising"))
        assert (yield from ask(client, {"command": "stop_equalising"}))["ok"]
        assert "no equalising" in (yield from ask(client, {"command": "stop_equalising"}))["error"]
        rig.node.monitor.history.deepest_pct = 12
        assert (yield from ask(client, {"command": "new_battery"}))["ok"]
        yield 2
        assert rig.state["deepest_soc_pct"] != 12 and rig.state["charge_reason"] == "cleared"


def test_each_bad_command_gets_its_refusal_and_changes_nothing(make_node, broker, client):
    rig = make_node(broker, commands=True)
    refusals = [
        (b"", "JSON"),
        (b"\xff\xfe", "JSON"),
        ('{"command" "set_soc" "soc_pct" 5}', "JSON"),
        ('{"command": "set_soc", "soc_pct": NaN}', "JSON"),
        ('["set_soc", 5]', "JSON"),
        ('{"command": "set_soc", "soc_pct": 70, "soc_pct": 5}', "twice"),
        ('{"command": "set_soc", "soc_pct": 5}' + 500 * " ", "512 bytes"),
        (200_000 * b"x", "512 bytes"),
        (CUT | {"version": 2}, "version 1"),
        (CUT | {"id": 65 * "x"}, "id must"),
        ({"command": "reboot"}, "one of"),
        ({"command": "set_soc", "soc_pct": 101}, "from 0 to 100"),
    ]

    @rig.play
    def script():
        yield 70
        for payload, words in refusals:
            reply = yield from ask(client, payload)
            assert reply["ok"] is False and words in reply["error"], payload
        yield 6
        assert (rig.events("command"), rig.network.attempts) == ([], 1)


def test_a_retained_command_is_refused(make_node, broker, client):
    client.publish(COMMAND, CUT | {"id": 7}, retain=True)
    rig = make_node(broker, commands=True)

    @rig.play
    def script():
        yield 90
        [reply] = yield from eventually(lambda: heard(client, REPLY, id=7, ok=False))
        assert "retained" in reply["error"]
        assert rig.plant.load_connected


def test_a_flood_is_answered_in_full_and_mostly_refused(make_node, broker, client):
    rig = make_node(broker, commands=True)

    @rig.play
    def script():
        yield from online(rig)
        saves = rig.node.storage.saves
        for number in range(100):
            for copy in range(3):
                client.publish(COMMAND, {"id": 3 * number + copy, "command": "stop_test"}, qos=0)
            yield 1
        yield from eventually(lambda: len(client.on(REPLY)) == 300)
        replies = heard(client, REPLY)
        assert sorted(reply["id"] for reply in replies) == list(range(300))
        allowed = 20 + rig.elapsed_s / 10
        assert 4 <= sum("too many" not in reply["error"] for reply in replies) <= allowed
        assert rig.node.storage.saves - saves <= allowed + 2
        yield 20
        assert (yield from ask(client, CUT))["ok"]
        assert rig.network.attempts == 1
