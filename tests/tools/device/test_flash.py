"""`leadline flash` and plain mpremote, with the real firmware, on real MicroPython."""

import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from leadline import __version__
from tests.brokers import make_certificates
from tests.tools.device.bench import steady, wait_until
from tools.build.libraries import SSD1306, fetch
from tools.device import flashing

ROOT = Path(__file__).parents[3]
CALIBRATION = b'{"version": 1, "channels": {"voltage": {"gain": 1.01, "offset": 0}}}'


@pytest.fixture(autouse=True)
def compile_once(monkeypatch, firmware):
    monkeypatch.setattr(flashing, "compiled_firmware", lambda: firmware)


def test_an_empty_board_gets_firmware_config_profile_and_certificate(
    make_bench, leadline, tmp_path
):
    bench = make_bench(littlefs_blocks=512).power_on()
    make_certificates(tmp_path)
    config = {
        "battery": {"profile": "mine.json"},
        "wifi": {"ssid": "shed", "password": "hunter2hunter2"},
        "mqtt": {"host": "broker.invalid", "ca_file": "ca.pem"},
    }
    (tmp_path / "config.json").write_text(json.dumps(config), encoding="utf-16")
    profile = {"version": 1, "battery": "agm", "capacity_ah": 63}
    (tmp_path / "mine.json").write_text(json.dumps(profile), encoding="utf-8-sig")
    done = leadline("flash", "--device", bench.device)
    assert done.returncode == 0, done.stderr
    assert "The node is running" in done.stdout
    assert "bad-" not in done.stdout and "hunter2" not in done.stdout
    assert bench.wait_for_start()["firmware"] == __version__
    bench.power_on()
    assert bench.wait_for_start()["boot"] == 2
    shown = bench.mpremote("resume", "eval", "node.snapshot()['capacity_ah']", "ls", "/", "lib")
    assert shown.startswith("63") and "ca.pem" in shown and "ssd1306.mpy" in shown
    assert "update" not in shown


def test_an_upgrade_keeps_the_users_files_and_the_relays_under_a_running_watchdog(
    make_node, run, firmware, tmp_path
):
    own = {"calibration.json": CALIBRATION, "log/00000001.csv": b"rows", "lib/mine.py": b"x = 1"}
    stale = {
        "linked/gone.mpy": firmware["linked/recovery.mpy"],
        "firmware/timekeeping/clock.py": (ROOT / "firmware/timekeeping/clock.py").read_bytes(),
        "lib/ssd1306.py": fetch(SSD1306).read_bytes(),
    }
    # Each file takes a simulated second to open, so the flash far outlasts any of the timeouts.
    bench = make_node({"node": {"name": "old"}}, own | stale, steady(10.5), open_s=1)
    wait_until(lambda: "27=1" in bench.lines("pins.txt"))
    moves = bench.lines("pins.txt")
    (tmp_path / "config.json").write_text("{}")
    done = run("flash", "--device", "port:" + bench.device)
    assert done.status == 0, done.err
    assert "keeps its own config" in done.out
    assert bench.wait_for_start()["boot"] == 2
    assert bench.lines("pins.txt") == moves and not bench.lines("resets.txt")
    bench.power_off()
    files = bench.files()
    assert (own | firmware).items() <= files.items() and not stale.keys() & files.keys()
    assert b"old" in files["config.json"]


def test_safe_mode_gives_way_and_only_what_differs_is_sent(make_bench, run, firmware, tmp_path):
    prelude = "if chip.reset_cause == 1: chip.reset_cause, chip.rtc_memory = 3, b'leadline-1 9 x'"
    bench = make_bench(firmware, prelude=prelude).power_on()
    wait_until(lambda: b"safe mode" in bench.console)
    (tmp_path / "new.json").write_text('{"battery": {"type": "gel"}}')
    done = run("flash", "--device", bench.device, "--config", "new.json")
    assert done.status == 0 and "verified 2 files" in done.out, done
    assert bench.wait_for_start()["reason"] == "interrupted"
    assert b"gel" in (bench.root / "config.good.json").read_bytes()


def test_a_board_that_refuses_its_config_says_so(make_node, run):
    bench = make_node(files={"config.json": b'{"voltage": {"pin": 25}}'})
    done = run("flash", "--device", bench.device)
    assert "up to date" in done.out
    assert re.search("Warning: bad-config: voltage.pin: GPIO 25 is on ADC2", done.out)


@pytest.mark.parametrize(
    "flashed_before", [True, pytest.param(False, marks=pytest.mark.slow)], ids=["flashed", "empty"]
)
def test_the_documented_mpremote_commands(make_bench, firmware, tmp_path, flashed_before):
    bench = make_bench(firmware if flashed_before else {}).power_on()
    if flashed_before:
        bench.wait_for_start()
    for name in ("firmware", "lib"):
        shutil.copytree(ROOT / name, tmp_path / name)
    for name in ("boot.py", "main.py"):
        shutil.copy(ROOT / name, tmp_path)
    version = tmp_path / "lib/leadline/__init__.py"
    version.write_text(version.read_text().replace(__version__, "plain"))
    (tmp_path / "config.json").write_text("{}")
    page = (ROOT / "docs/setup.md").read_text()
    commands = re.search(r"## With plain mpremote.*?```sh\n(.*?)```", page, re.DOTALL)[1]
    # mip would fetch the driver from the internet.
    commands = commands.replace("mip install ssd1306", f"cp {fetch(SSD1306)} :lib/")
    commands = commands.replace("mpremote ", f"mpremote connect {bench.device} ")
    path = f"{Path(sys.executable).parent}:{os.environ['PATH']}"
    subprocess.run(["sh", "-ec", commands], env={"PATH": path}, check=True, capture_output=True)
    assert bench.wait_for_start()["firmware"] == "plain"
    assert not any("pycache" in path for path in bench.files())
    assert "display-failed" not in bench.mpremote("resume", "eval", "node.hub.alarms")
