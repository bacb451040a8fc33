"""Commands and settings from the page."""

import json

import pytest

from leadline.config import declared
from tests.brokers import Mosquitto
from tests.firmware.page.support import PASSWORD, arrive, config_of
from tools.configs.config_file import check_content
from tools.simulator.prepare import merged

SET_SOC = {"command": "set_soc", "soc_pct": 33}
TOO_HEAVY = {
    "battery": {"type": "lifepo4"},
    "mqtt": {"host": "broker.test", "commands": True, "home_assistant": True},
    "warning_output": {"pin": 13},
    "display": {"type": "ssd1306"},
    "log": {"target": "sd"},
    "clock": {"chip": "ds3231"},
}


def refused_on_the_host(config):
    """The keys that `leadline check` names."""
    try:
        check_content(json.dumps(config).encode(), None)
    except ValueError as error:
        return [problem.split(":")[0] for problem in error.problems]
    return []


def restarted(rig):
    """For `yield from`: a visitor, once the node is back."""
    boot = rig.state["boot"]
    yield from rig.until(lambda: rig.state.get("boot", 0) > boot, 10)
    return (yield from arrive(rig))


def test_a_command_needs_the_password_and_a_guesser_waits_alone(make_node):
    rig = make_node()
    server = rig.network.server

    @rig.play
    def script():
        phone = yield from arrive(rig)
        # All that another site's form can send. It does not count as a guess.
        for path in 3 * ("/command", "/settings"):
            assert (yield from phone.request(path, SET_SOC)).status == 403
        server.caller, guesses = "192.168.1.66", 0
        while rig.state["uptime_s"] < 90:
            guesses += (yield from phone.post("/command", SET_SOC, "x" * 12)).status == 403
            yield 2
        assert guesses == 6
        answer = yield from phone.post("/command", SET_SOC)
        assert (answer.status, answer.json()["wait_s"] > 0) == (429, True)
        assert not rig.events("command")
        server.caller = "192.168.1.30"
        assert (yield from phone.post("/command", SET_SOC, PASSWORD.title())).status == 200
        assert rig.state["soc_pct"] == pytest.approx(33, abs=1)
        answer = yield from phone.post("/command", SET_SOC | {"soc_pct": 101})
        assert (answer.status, answer.json()["error"][:7]) == (400, "soc_pct")


def test_changing_address_does_not_speed_up_guessing(make_node):
    rig = make_node()

    @rig.play
    def script():
        phone = yield from arrive(rig)
        statuses = []
        for n in range(40):
            rig.network.server.caller = f"192.168.1.{n}"
            statuses.append((yield from phone.post("/command", SET_SOC, "wrong")).status)
        assert statuses.count(403) <= 16


def test_a_node_with_no_password_takes_no_change(make_node):
    rig = make_node()

    @rig.play
    def script():
        phone = yield from arrive(rig)
        rig.files.write("password.txt", b"")
        for password in ("", "None", PASSWORD):
            assert (yield from phone.post("/command", SET_SOC, password)).status == 403


def test_no_secret_comes_back(make_node, tmp_path):
    secret = {s.key for settings in declared().values() for s in settings if s.secret}
    assert secret == {"password"}, "the page hides settings by this key"
    with Mosquitto(tmp_path) as broker:
        login = {"mqtt": {"user": "node", "password": "mqtt-secret"}}
        rig = make_node(login, broker=(broker.host, broker.port))

        @rig.play
        def script():
            phone = yield from arrive(rig)
            shown = (yield from phone.get("/settings")).json()
            hidden = {"wifi": {"password": True}, "mqtt": {"password": True}}
            assert shown == merged(config_of(rig), hidden)
            said = yield from phone.change(wifi={"password": 9 * "a-secret"})
            assert said == {"error": "wifi.password: must be 0 to 64 characters long"}
            said = yield from phone.change(mqtt={"host": "other.test"})
            assert said["error"].startswith("mqtt.password: give it again")
            refused = merged(config_of(rig), {"wifi": {"pasword": "misplaced-secret"}})
            rig.files.write("config.json", json.dumps(refused).encode())
            yield from rig.power_cycle()
            phone = yield from arrive(rig)
            yield 6
            for path in ("/settings", "/state", "/events", "/outcome"):
                answer = yield from phone.get(path)
                assert (answer.status, b"secret" in answer.body) == (200, False)


def test_a_threshold_applies_at_once_and_the_last_word_stands(make_node):
    rig = make_node({"wifi": {"time_server": "time.test"}, "protection": {"dwell_s": 7}})

    def in_force_after_a_power_cut():
        yield 2
        yield from rig.power_cycle()
        return rig.state["load_off_pct"], rig.state["load_on_pct"]

    def command(**values):
        phone = yield from arrive(rig)
        yield from phone.post("/command", {"command": "set_thresholds", **values})

    @rig.play
    def script():
        before = config_of(rig)
        yield from command(load_off_pct=30, load_on_pct=60)
        # The config's own value, so that only the page can tell it from no change.
        phone = yield from arrive(rig)
        assert (yield from phone.change(protection={"load_off_pct": 20})) == {"restart": False}
        assert (rig.state["load_off_pct"], rig.state["boot"]) == (20, 1)
        assert (yield from in_force_after_a_power_cut()) == (20, 60)
        phone = yield from arrive(rig)
        yield from phone.change(protection={"load_off_pct": 45})
        yield from command(load_off_pct=35)
        assert (yield from in_force_after_a_power_cut()) == (35, 60)
        saved = config_of(rig)
        assert saved == merged(saved, before)
        assert (saved["protection"]["load_off_pct"], refused_on_the_host(saved)) == (45, [])


@pytest.mark.parametrize("scenario", ["solar", "lifepo4"])
def test_what_is_judged_without_a_restart_is_judged_as_on_the_host(make_node, scenario):
    rig = make_node(scenario=scenario)
    keys = ["charge_off_pct", "charge_on_pct", "load_off_pct", "load_on_pct", "warn_margin_pct"]
    cases = [{"protection": {key: value}} for key in keys for value in (0, 85, 101)]
    cases += [{"protection": {"load_on_pct": value}} for value in (None, "50", True, [50])]
    cases += [
        {"mqtt": {"host": "mqtt://broker"}},
        {"mqtt": {"port": 0}},
        {"battery": {"capacity_ah": 1e99}},
        {"wifi": {"name": "home"}},
        {"page": {"enabled": False}},
    ]

    @rig.play
    def script():
        phone = yield from arrive(rig)
        for changes in cases:
            before = config_of(rig)
            refused = refused_on_the_host(merged(before, changes))
            said = yield from phone.change(**changes)
            assert said.get("error", "").split(":")[0] in (refused or [""]), changes
            assert config_of(rig) == (before if refused else merged(config_of(rig), changes))
        for body in ([], {"protection": 5}, {"version": {"a": 1}}, "x"):
            assert (yield from phone.post("/settings", body)).status == 400
        assert rig.state["boot"] == 1


def test_a_request_that_fails_gets_an_answer_and_spoils_no_other(make_node):
    rig = make_node()

    @rig.play
    def script():
        phone = yield from arrive(rig)
        rig.files.write("config.json", b'"wifi-secret"')
        answer = yield from phone.get("/settings")
        assert (answer.status, b"secret" in answer.body) == (500, False)
        assert (yield from phone.get("/state")).json()["alarms"] == ""


def test_another_setting_takes_a_restart_and_is_kept(make_node):
    rig = make_node()

    @rig.play
    def script():
        phone = yield from arrive(rig)
        before, changes = config_of(rig), {"protection": {"dwell_s": 9, "load_off_pct": 20}}
        rig.command("set_thresholds", load_off_pct=30, warn_margin_pct=5)
        assert (yield from phone.change(node={"name": "shed"})) == {"restart": False}
        assert (yield from phone.change(**changes)) == {"restart": True}
        phone = yield from restarted(rig)
        assert (yield from phone.get("/outcome")).json() == {"trial": True, "last": None}
        yield 45
        outcome = (yield from phone.get("/outcome")).json()
        assert (outcome["trial"], outcome["last"]["result"]) == (False, "kept")
        assert config_of(rig) == merged(before, changes)
        assert (rig.state["load_off_pct"], rig.state["warn_margin_pct"]) == (20, 5)


@pytest.mark.parametrize(
    ("changes", "why"),
    [
        ({"protection": {"under_voltage_v": 9}}, "protection.under_voltage_v: below 9.60 V"),
        ({"battery": {"profile": "missing.json"}}, "missing.json"),
        (TOO_HEAVY, "more memory"),
        ({"wifi": {"password": "mistyped-secret"}}, ""),
    ],
)
def test_what_the_start_refuses_or_cuts_the_node_off_is_undone(make_node, changes, why):
    rig = make_node()
    rig.network.nearby = {"simulated": ("wifi-secret", -60)}

    @rig.play
    def script():
        phone = yield from arrive(rig)
        before = config_of(rig)
        assert (yield from phone.change(**changes)) == {"restart": True}
        yield 15 if why else 150
        phone = yield from arrive(rig)
        last = (yield from phone.get("/outcome")).json()["last"]
        assert (last["result"], config_of(rig)) == ("undone", before)
        assert why in last["detail"]
        assert "secret" not in json.dumps([last, rig.events()])
