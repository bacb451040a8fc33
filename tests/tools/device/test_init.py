import json
import os
import select
import subprocess
import sys
from itertools import product
from pathlib import Path

import pytest

from leadline.config import resolve
from leadline.profiles import BATTERY_TYPES
from tools.configs.config_file import check_content, check_file
from tools.configs.ratings import rating_warnings
from tools.first_config.explanations import EXPLANATIONS
from tools.first_config.interview import Interview
from tools.first_config.writing import describe_node

CONFIG = Path("config.json")


def test_enter_to_everything_gives_the_reference_build_with_its_page(run):
    done = run("init", answers=[""] * 24)
    assert done.status == 0 and "open http://192.168.4.1" in " ".join(done.out.split())
    made = check_file(CONFIG)
    assert (made.profile.battery, made.profile.cells, made.profile.capacity_ah) == ("agm", 6, 100)
    reference = resolve({"battery": {"cells": 6, "capacity_ah": 100}})
    reference["page"] = {"enabled": True, "setup_button": True}
    assert made.settings == reference
    assert CONFIG.stat().st_mode & 0o777 == 0o600


@pytest.fixture
def interview(run, monkeypatch):
    """Answers the questions that have these words in them, and takes the default for the rest."""

    def interview(answers):
        waiting = {words: iter(given.split("|")) for words, given in answers.items()}
        asked = []

        def ask(question, default="", secret=False):
            asked.append(question)
            assert len(asked) < 99
            given = next((next(waiting[words], "") for words in waiting if words in question), "")
            return given or default

        monkeypatch.setattr("tools.first_config.interview.ask", ask)
        done = run("init", "--force")
        assert done.status == 0 and not any(map(list, waiting.values())), (done, asked)
        return check_file(CONFIG).settings, done.out

    return interview


def test_wrong_answers_are_asked_again(interview):
    config, out = interview(
        {
            "Battery type": "nicd|GEL",
            "Volts": "25.6|25|24 V",
            "Capacity": "1,200|-1|7,2 Ah",
            "What charges": "m",
            "Current sensor": "ina|ina226",
            "The shunt": "75|10 mOhm",
            "Display": "lcd|lcd2",
            "Wi-Fi network": "shed",
            "password": "x" * 65 + "|pass word",
            "Do you use Home": "y",
            "MQTT broker": "mqtt://x|nas:1884",
            "name": "a/b|rtu",
        }
    )
    label = config["battery"]
    assert (label["type"], label["cells"], label["capacity_ah"]) == ("gel", 12, 7.2)
    assert config["protection"]["policy"] == "standby" and config["current"]["shunt_ohm"] == 0.01
    assert (config["mqtt"]["host"], config["mqtt"]["port"]) == ("nas", 1884)
    assert config["node"]["name"] == "rtu" and config["mqtt"]["home_assistant"]
    assert config["wifi"]["password"] == "pass word" and "pass word" not in out


def test_a_cabin_gets_parts_that_carry_its_inverter(interview):
    config, out = interview(
        {"Capacity": "200", "largest load": "1,000 W", "panels": "200W", "The shunt": "500A/50mV"}
        | {"float": "yes"}
    )
    current = config["current"]
    assert (current["sensor"], current["shunt_ohm"], current["rated_a"]) == ("ina228", 1e-4, 500)
    assert (config["load_relay"]["kind"], config["charge_relay"]["kind"]) == ("remote", "relay")
    assert config["protection"]["charge_limit_a"] == 30
    assert config["protection"]["policy"] == "standby"
    assert "carries up to 500 A" in out and "below 11.60 V for 60 s" in out
    assert "Warning" not in out


def test_a_large_battery_never_gets_the_20_a_sensor_without_a_word(interview, run):
    assert interview({"Capacity": "200"})[0]["current"]["rated_a"] >= 48
    # A script's parts may be wired already, so they stay.
    out = run("init", "--force", "--yes", "--capacity-ah", 200).out
    assert check_file(CONFIG).settings["current"]["sensor"] == "acs712-20"
    assert "Warning: current.sensor: it carries only 20 A" in out


@pytest.mark.parametrize(
    ("battery", "volts", "cells"),
    [
        *[("LFP", "12", 4), ("LiFePO4", "25.6V", 8), ("lifepo4", "48|51,2", 16)],
        *[("lithium|lfp", "15S", 15), ("flooded", "48", 24), ("Li-Ion", "14.4", 4)],
    ],
)
def test_the_labels_volts_give_the_cells(interview, battery, volts, cells):
    assert interview({"Battery type": battery, "Volts": volts})[0]["battery"]["cells"] == cells


def test_a_dead_node_lets_a_drop_in_battery_charge_and_cuts_off_a_bare_one(interview):
    for panels in ("100W", "2kW"):
        config, out = interview({"Battery type": "lfp", "panels": panels, "Capacity": "2560Wh"})
        relay = config["charge_relay"]
        assert (relay["contact"], relay["reset_pin"], config["battery"]["bms"]) == (
            "nc",
            None,
            True,
        )
        assert config["battery"]["capacity_ah"] == 200 and "Warning" not in out
    config, _ = interview({"Battery type": "lfp", "BMS": "no"})
    assert len(config["taps"]["pins"]) == 4 and config["current"]["sensor"] == "ina226"
    assert config["charge_relay"]["contact"] == config["load_relay"]["contact"] == "no"


def test_a_low_trigger_module_gets_its_circuit_or_a_warning(interview, run):
    for drive, active in (("t", "high"), ("o", "low")):
        config, out = interview({"modules": "low", "between": drive})
        assert config["load_relay"]["active"] == active and "Warning" not in out
    assert "low-trigger module is unsafe" in run("init", "--force", "--relay-level", "low").out


def test_a_board_with_no_pin_left_gets_ordinary_relays(interview):
    config, out = interview({"Capacity": "7", "chip (": "c3", "frugal": "y", "sensor": "acs712-5"})
    relay = config["load_relay"]
    assert (relay["reset_pin"], relay["contact"], relay["coil_w"]) == (None, "nc", None)
    assert "No pin is left" in out


def test_the_page_needs_no_broker_and_updates_are_offered_with_one(interview):
    config, out = interview({"Wi-Fi network": "home", "node's name": "shed"})
    assert config["page"]["enabled"] and "http://shed.local" in out
    assert (config["mqtt"]["host"], config["mqtt"]["updates"]) == (None, False)
    config, _ = interview({"own page": "no", "Wi-Fi network": "home", "MQTT broker": "|nas"})
    assert not any(config["page"].values())
    assert (config["mqtt"]["host"], config["mqtt"]["updates"]) == ("nas", True)


def test_a_script_gets_the_page_only_by_its_flag(run):
    run("init", "--yes")
    assert "page" not in json.loads(CONFIG.read_text())
    run("init", "--force", "--page", "--wifi-ssid", "home")
    assert json.loads(CONFIG.read_text())["page"] == {"enabled": True, "setup_button": True}


def test_a_c3s_bus_makes_way_for_the_boot_button(interview):
    config, _ = interview({"chip (": "c3"})
    assert config["page"]["setup_button"] and config["i2c"]["scl_pin"] == 2


def test_a_monitor_has_no_relays(interview):
    config, out = interview({"Relays": "none"})
    assert config["charge_relay"]["pin"] is config["load_relay"]["pin"] is None
    assert "The load has no relay, and is never cut" in out and "must break" not in out


def test_each_question_is_explained(interview):
    plain = ["Volts", "BMS", "Capacity", "What charges", "largest", "panels", "chip (", "lead"]
    plain += ["The shunt", "Relays", "cuts the", "float", "series", "Display", "CSV", "MQTT user"]
    answers = dict.fromkeys(
        [*plain, "Do you use", "name", "own page", "BOOT", "Take updates"], "?"
    ) | {"cuts the": "?||?"}
    answers |= {"Battery type": "?|lfp", "Volts": "?|51.2", "Wi-Fi": "?|a", "MQTT broker": "?|b"}
    out = interview(answers)[1]
    answers = {"Capacity": "7", "frugal": "?", "sensor": "?|hall", "per amp": "?|185"}
    out += interview(answers | {"modules": "?|low", "between": "?"})[1]
    assert [flag for flag, text in EXPLANATIONS.items() if text not in out] == []


def test_what_the_battery_cannot_bear_and_what_was_not_used_are_said(run):
    out = run("init", "--battery", "lfp", "--largest-load", "3kW", "--midpoint").out
    assert "your load's 276 A is over the 200 A" in out and "--midpoint has no place" in out


def test_the_first_releases_flags_give_the_same_build(run):
    flags = "--battery gel --cells 18 --capacity-ah 55 --charger mains --sensor ina226 "
    flags += "--shunt-ohm 0.001 --relay-level low --display lcd2004 --log sd --name rtu"
    assert run("init", *flags.split()).status == 0
    assert json.loads(CONFIG.read_text()) == {
        "version": 1,
        "battery": {"type": "gel", "cells": 18, "capacity_ah": 55, "charger": "mains"},
        "protection": {"policy": "cycle"},
        "current": {"sensor": "ina226", "shunt_ohm": 0.001},
        "charge_relay": {"active": "low"},
        "load_relay": {"active": "low"},
        "display": {"type": "lcd2004"},
        "log": {"target": "sd"},
        "voltage": {"top_ohm": 220_000},
        "node": {"name": "rtu"},
    }


@pytest.mark.parametrize("battery", BATTERY_TYPES)
def test_every_size_of_every_battery_gets_a_valid_config(run, battery):
    for cells in (1, 2, 4) if battery.startswith("li") else (3, 12, 18, 24):
        done = run("init", "--battery", battery, "--cells", cells, "--force")
        assert done.status == 0 and "normally closed" not in done.out, done
        assert check_file(CONFIG).profile.cells == cells


def test_passwords_come_from_the_environment(run, monkeypatch):
    monkeypatch.setenv("LEADLINE_MQTT_PASSWORD", "s3cret")
    done = run("init", "--wifi-ssid", "a", "--broker", "b", "--mqtt-user", "c")
    assert json.loads(CONFIG.read_text())["mqtt"]["password"] == "s3cret"
    assert "s3cret" not in done.out


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (["--battery", "nicd"], "--battery must be one of agm"),
        (["--capacity-ah", "nan"], "--capacity-ah must be a number"),
        (["--battery", "lipo", "--cells", "6"], "at most 4 cells"),
        (["--battery", "lithium"], "must not be mixed up"),
        (["--volts", "12.8"], "it is lifepo4"),
        (["--battery", "li-ion", "--volts", "12"], "usually lifepo4"),
        (["--battery", "LFP", "--volts", "48"], "16 cells or 15"),
        (["--battery", "LFP", "--volts", "24", "--no-bms"], "fit a BMS"),
        (["--battery", "LFP", "--sensor", "none"], "LiFePO4 needs one"),
        (["--volts", "24", "--cells", "6"], "6 cells of agm make 12 V"),
        (["--largest-load", "1000"], "with its unit"),
        (["--largest-load", "1.000W"], "two things"),
        (["--largest-load", "1kW", "--sensor", "acs712-30"], "only 30 A, and your load takes 98 A"),
        (["--largest-charger", "60A", "--shunt", "50A/75mV"], "only 50 A"),
        (["--volts", "48", "--sensor", "ina226", "--shunt-side", "plus"], "destroys an ina226"),
        (["--shunt", "0A/50mV"], "above 0"),
        (["--shunt", "500"], "such as 500A/50mV"),
        (["--sensor", "hall"], "needs --mv-per-a"),
        (["--mv-per-a", "100", "--largest-load", "50A"], "only 20 A"),
        (["--home-assistant"], "need --wifi-ssid"),
        (["--wifi-ssid", "a"], "needs --broker"),
        (["--broker", "a"], "need --wifi-ssid"),
        (["no/such.json"], "no folder"),
        ([], "input ended"),
    ],
)
def test_bad_input_writes_nothing(run, tmp_path, flags, words):
    done = run("init", *flags)
    assert done.status == 2 and words in done.err and not list(tmp_path.iterdir())


def test_an_existing_file_stays(run):
    CONFIG.write_text("mine")
    done = run("init", "--yes")
    assert done.status == 2 and "--force" in done.err and CONFIG.read_text() == "mine"


def test_a_terminal_does_not_echo_the_password():
    ours, theirs = os.openpty()
    call = [Path(sys.executable).with_name("leadline"), "init", "--wifi-ssid", "a", "--broker", "b"]
    terminal = dict.fromkeys(("stdin", "stdout", "stderr"), theirs)
    screen = b""
    with subprocess.Popen(call, start_new_session=True, **terminal) as init:
        while init.poll() is None:
            if select.select([ours], [], [], 0.05)[0]:
                screen += os.read(ours, 4096)
                if screen.endswith(b": "):
                    os.write(ours, b"hunter2hunter2\n" if b"shown" in screen[-12:] else b"\n")
    os.close(ours)
    os.close(theirs)
    assert json.loads(CONFIG.read_text())["wifi"]["password"] == "hunter2hunter2"
    assert b"not shown" in screen and b"hunter2" not in screen


def test_every_kind_of_site_gets_a_config_with_no_part_over_its_limit():
    batteries = [("agm", "6"), ("gel", "12"), ("flooded", "24"), ("agm", "36"), ("flooded", "48")]
    batteries += [("lfp", "12.8"), ("lfp", "25.6"), ("lfp", "36"), ("lfp", "51.2"), ("lipo", "3S")]
    sizes = [(2, None), (17, "40W"), (100, None), (400, "2kW")]
    boards = ["esp32", "esp32-s3", "esp32-c3"]
    for n, ((battery, volts), (ah, load), board) in enumerate(product(batteries, sizes, boards)):
        if battery == "lipo" and ah > 2:
            continue
        flags = {"battery": battery, "volts": volts, "capacity_ah": ah, "largest_load": load}
        flags |= {"board": board, "frugal": ah == 17 and volts in ("12", "12.8")}
        flags |= {"log": "sd" if n % 2 and board != "esp32-c3" else "flash"}
        answers = Interview(flags, asking=False)
        describe_node(answers)
        made = check_content(json.dumps(answers.written).encode(), None)
        assert not list(rating_warnings(made.settings, made.profile)), flags
