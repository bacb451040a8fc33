import json
import os
import select
import subprocess
import sys
from pathlib import Path

import pytest

from leadline.profiles import BATTERY_TYPES
from tools.configs.config_file import check_file

CONFIG = Path("config.json")


def test_enter_to_everything_gives_the_reference_build(run):
    assert run("init", answers=[""] * 10).status == 0
    made = check_file(CONFIG)
    assert (made.profile.battery, made.profile.cells, made.profile.capacity_ah) == ("agm", 6, 100)
    assert CONFIG.stat().st_mode & 0o777 == 0o600


def test_wrong_answers_are_asked_again(run):
    answers = ["nicd", "GEL", "2.5", "12", "1,200", "-1", "7,2 Ah", "m", "st", "ina", "0.01"]
    answers += ["low", "lcd2", "", "shed", "pass word", "mqtt://x", "nas:1884", "", "a/b", "rtu"]
    done = run("init", answers=answers)
    assert done.status == 0, done
    written = json.loads(CONFIG.read_text())
    assert written["battery"] == {
        "type": "gel",
        "cells": 12,
        "capacity_ah": 7.2,
        "charger": "mains",
    }
    assert written["current"] == {"sensor": "ina226", "shunt_ohm": 0.01}
    assert written["load_relay"] == written["charge_relay"] == {"active": "low"}
    assert written["mqtt"] == {"host": "nas", "port": 1884} and written["node"] == {"name": "rtu"}
    assert written["wifi"]["password"] == "pass word" and "pass word" not in done.out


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
        (["--capacity-ah", "nan"], "--capacity-ah must be from"),
        (["--battery", "lipo", "--cells", "6"], "at most 4 cells"),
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
