"""`leadline status`, against the firmware on real MicroPython."""

import json
import re
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from leadline.config import resolve
from leadline.profiles import make_profile
from tests.tools.device.bench import steady, wait_until
from tools.device.diagnosis import diagnose

LINK = {"wifi": {"ssid": "shed"}, "mqtt": {"host": "a.invalid"}}
LIPO = json.loads((Path(__file__).parents[3] / "examples/lipo-3s.json").read_text())


def shown(label, text):
    return float(re.search(label + r" +([-+\d.]+)", text)[1])


def test_a_sound_node_shows_its_readings_and_is_restarted(make_node, run):
    bench = make_node(world=steady(12.6, load_a=5))
    done = run("status", "--device", bench.device)
    assert done.status == 0 and "No fault found" in done.out, done
    assert shown("Voltage", done.out) == pytest.approx(12.6, abs=0.1)
    assert shown("Current", done.out) == pytest.approx(-5, abs=0.6)
    assert bench.wait_for_start()["reason"] == "interrupted"


def test_a_node_that_is_not_on_its_broker_is_not_called_sound(make_node, run):
    config = {"wifi": {"ssid": "shed", "password": "hunter2hunter2"}, "mqtt": {"host": "a.invalid"}}
    out = run("status", "--device", make_node(config, world=steady(12.6)).device).out
    assert "broker" in out.partition("Up for")[2] and "No fault" not in out
    assert "hunter2" not in out


def test_wiring_faults_are_named_with_their_pins(make_node, run):
    world = steady(12.6, load_a=-6) + "chip.forced_v[34] = 0\n"
    wired = {"display": {"address": 61}, "voltage": {"top_ohm": 150_000}}
    files = {"calibration.json": b"{"}
    bench = make_node({}, files, world, wired=wired)
    out = run("status", "--device", bench.device).out
    assert re.search(r"charger's current sensor reads nothing.*\n.*GPIO 34 is at 0 V", out), out
    assert "try 61 as display.address" in out
    assert re.search(r"6\.\d V does not fit a 6-cell agm battery", out)
    assert re.search(r"bad-calibration.*\n.*line 1", out)
    assert "No fault" not in out


def test_protection_acts_during_watch_and_ctrl_c_restarts_the_firmware(make_node):
    bench = make_node(world=steady(12.6, load_a=1))
    call = [Path(sys.executable).with_name("leadline"), "status", "--watch"]
    with subprocess.Popen([*call, "--device", bench.device], stdout=subprocess.PIPE) as watch:
        try:
            assert any(b"Load relay" in line for line in watch.stdout)
            assert "27=1" not in bench.lines("pins.txt")
            bench.world(steady(10.6, load_a=1))
            assert any(b"(under-voltage)" in line for line in watch.stdout)
            assert "27=1" in bench.lines("pins.txt")
        finally:
            watch.send_signal(signal.SIGINT)
            watch.communicate()
    assert bench.wait_for_start()["boot"] == 2
    assert bench.lines("pins.txt").count("27=0") == 1 and not bench.lines("resets.txt")
    assert b'"under-voltage"' in (bench.root / "events/events.jsonl").read_bytes()


def test_the_watchdog_restarts_a_node_whose_host_has_vanished(make_node):
    bench = make_node()
    call = [Path(sys.executable).with_name("leadline"), "status", "--watch"]
    with subprocess.Popen([*call, "--device", bench.device], stdout=subprocess.PIPE) as watch:
        watch.stdout.readline()
        watch.kill()
    bench.mpremote("resume", "exec", "--no-follow", "import time; time.sleep_ms(62_000)")
    assert wait_until(lambda: bench.lines("resets.txt")) == ["3"]
    assert bench.wait_for_start()["boot"] == 2


def test_a_pack_shows_its_cells_and_is_reconnected(make_node, run):
    bench = make_node(LIPO, scenario="lipo-3s")
    wait_until(lambda: "27=1" in bench.lines("pins.txt"))
    out = run("status", "--device", bench.device).out
    assert all(3.6 < shown(f"Cell {n}", out) < 4.25 for n in (1, 2, 3)), out
    assert "(estimated)" in out and re.search("Load relay +connected", out)
    bench.wait_for_start()
    wait_until(lambda: [move for move in bench.lines("pins.txt") if "27=" in move][-1] == "27=1")


def test_safe_mode_is_reported(make_bench, firmware, run):
    prelude = "if chip.reset_cause == 1: chip.reset_cause, chip.rtc_memory = 3, b'leadline-1 9 x'"
    bench = make_bench(firmware, prelude=prelude).power_on()
    wait_until(lambda: b"safe mode" in bench.console)
    out = run("status", "--device", bench.device).out
    assert "was in safe mode" in out and shown("Voltage", out) > 11


def test_a_board_without_a_working_firmware(make_bench, firmware, run):
    done = run("status", "--device", make_bench().power_on().device)
    assert done.status == 1 and "Leadline is not on this board" in done.err
    bench = make_bench(firmware | {"linked/guarding.mpy": b"damaged"}).power_on()
    done = run("status", "--device", bench.device)
    assert done.status == 1 and "nothing protects the battery: ValueError" in done.err


def headlines(config, faults=(), volts=(12.6,) * 3, bus=(0x3C, 0x40, 0x48), **changes):
    state = {"alarms": "", "charge_a": 0, "load_a": 0, "charge_connected": 1, "load_connected": 1}
    readings = [
        {"faults": faults, "clipped": False, "state": state | changes | {"voltage_v": voltage_v}}
        for voltage_v in volts
    ]
    found = diagnose(resolve(config), make_profile("agm"), readings, list(bus), {})
    return " ".join(" ".join(finding) for finding in found)


@pytest.mark.parametrize(
    ("config", "readings", "words"),
    [
        ({}, {"load_a": -3}, "current sensor is fitted backwards"),
        ({}, {"charge_a": 4, "charge_connected": 0}, "`contact` and `active`"),
        ({}, {"volts": (12, 14, 11)}, "GPIO 32 may be floating"),
        ({}, {"bus": ()}, "SDA on GPIO 21"),
        ({}, {"faults": ["rail-sensor-out-of-range"]}, "the 5 V rail and GPIO 33"),
        ({}, {"faults": ["load-sensor-shorted"]}, "GPIO 35 is too high"),
        ({}, {"faults": ["temperature-sensor-missing"]}, "DS18B20 on GPIO 4"),
        ({"current": {"sensor": "ina226"}}, {"faults": ["current-sensor-missing"]}, "the INA226"),
        (LIPO, {"faults": ["tap2-sensor-open"]}, "ADS1115 A1 is at 0 V"),
        (LIPO, {"faults": ["taps-uncalibrated"]}, "for every cell"),
        ({}, {"alarms": "from-the-future"}, "(from-the-future)"),
        ({}, {"link_reason": "bad-ca-file"}, "certificate file is unusable (bad-ca-file)"),
        ({}, {"link_reason": "low-memory"}, "PSRAM"),
        (LINK, {"link": "no-wifi"}, "has not reached its broker"),
        ({}, {"link_reason": "from-the-future"}, "(from-the-future)"),
    ],
)
def test_diagnosis(config, readings, words):
    assert words in headlines(config, **readings)


def test_a_link_reason_that_is_also_an_alarm_is_told_once():
    assert headlines({}, alarms="low-memory", link_reason="low-memory").count("(low-memory)") == 1


def test_a_load_switching_on_is_no_fault():
    assert headlines(LINK, volts=(13.4, 12.4, 12.4), load_a=12, link="online") == ""
