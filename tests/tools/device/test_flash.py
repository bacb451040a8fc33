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
from leadline.flash_room import LARGEST_FLASH_LOG_KB
from tests.brokers import make_certificates
from tests.tools.device.bench import steady, wait_until
from tools.build.image import linked_firmware
from tools.build.libraries import SSD1306, fetch
from tools.device import flashing

ROOT = Path(__file__).parents[3]
PSRAM = "session.memory.free_bytes = 4_000_000"
CALIBRATION = b'{"version": 1, "channels": {"voltage": {"gain": 1.01, "offset": 0}}}'


@pytest.fixture(autouse=True)
def compile_once(monkeypatch, firmware):
    monkeypatch.setattr(flashing, "compiled_firmware", lambda: firmware)


def test_an_empty_board_gets_firmware_config_profile_and_certificate(
    make_bench, leadline, tmp_path
):
    bench = make_bench(littlefs_blocks=512, prelude=PSRAM).power_on()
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


def test_an_update_has_room_beside_a_full_log_and_backlog(make_bench, run, firmware):
    """On the file system of a 4 MB module."""
    backlog = {
        name: linked_firmware().constants[f"firmware.link.backlog.holding:{kind}_FILE_BYTES"]
        for kind in ("EVENT", "READING")
        for name in linked_firmware().constants[f"firmware.link.backlog.holding:{kind}_FILES"]
    }
    sizes = backlog | {f"log/{n:08}.csv": 1024 * LARGEST_FLASH_LOG_KB // 8 for n in range(1, 9)}
    sizes |= dict.fromkeys(("events.jsonl", "events.old.jsonl", "mine.json", "ca.pem"), 16_384)
    bench = make_bench(littlefs_blocks=512).power_on()
    assert run("flash", "--device", bench.device).status == 0
    fill = f"for name, size in {sizes}.items():\n with open(name, 'w') as f: f.write('\\n' * size)"
    bench.mpremote("mkdir", "log", "+", "exec", fill, "+", "rm", "linked/display.mpy")
    done = run("flash", "--device", bench.device)
    count = sum(path.startswith(("linked/", "main.py")) for path in firmware)
    assert done.status == 0 and f"verified {count} files" in done.out, done
    assert bench.mpremote("ls", "log").count(".csv") == 8


def test_safe_mode_gives_way_and_only_what_differs_is_sent(make_bench, run, firmware, tmp_path):
    prelude = "if chip.reset_cause == 1: chip.reset_cause, chip.rtc_memory = 3, b'leadline-1 9 x'"
    bench = make_bench(firmware, prelude=prelude).power_on()
    wait_until(lambda: b"safe mode" in bench.console)
    (tmp_path / "new.json").write_text('{"battery": {"type": "gel"}}')
    done = run("flash", "--device", bench.device, "--config", "new.json")
    assert done.status == 0 and "verified 2 files" in done.out, done
    assert bench.wait_for_start()["reason"] == "interrupted"
    assert b"gel" in (bench.root / "config.good.json").read_bytes()


@pytest.mark.parametrize("arguments", [(), ("--config", "tls.json")], ids=["its own", "a new one"])
def test_a_config_that_does_not_fit_is_refused_and_the_old_firmware_goes_on(
    make_node, run, tmp_path, arguments
):
    make_certificates(tmp_path)
    tls = {"wifi": {"ssid": "shed"}, "mqtt": {"host": "broker.invalid", "ca_file": "ca.pem"}}
    (tmp_path / "tls.json").write_text(json.dumps(tls))
    own = {} if arguments else {"config.json": json.dumps(tls).encode()}
    bench = make_node(files=own | {"linked/old.mpy": b""})
    done = run("flash", "--device", bench.device, *arguments)
    assert done.status == 2 and "more memory" in done.err and "WROVER" in done.err
    assert bench.wait_for_start()["boot"] == 2 and "linked/old.mpy" in bench.files()


@pytest.mark.parametrize(("patch", "status"), [(0, 1), (1, 0)])
def test_a_card_needs_micropython_1_24_1(make_node, run, monkeypatch, patch, status):
    monkeypatch.setattr(flashing, "_check_micropython", lambda board, bytecode: (1, 24, patch))
    done = run("flash", "--device", make_node({"log": {"target": "sd"}}).device)
    assert (done.status, "1.24.1" in done.err) == (status, bool(status))


def test_a_board_that_refuses_its_config_says_so(make_node, run):
    bench = make_node(files={"config.json": b'{"voltage": {"pin": 25}}'})
    done = run("flash", "--device", bench.device)
    assert "up to date" in done.out
    assert re.search("Warning: bad-config: voltage.pin: GPIO 25 is on ADC2", done.out)


def run_documented(heading, bench):
    page = (ROOT / "docs/commands.md").read_text()
    commands = re.search(rf"# {heading}\n.*?```sh\n(.*?)```", page, re.DOTALL)[1]
    # mip would fetch the driver from the internet.
    commands = commands.replace("mip install ssd1306", f"cp {fetch(SSD1306)} :lib/")
    commands = commands.replace("mpremote ", f"mpremote connect {bench.device} ")
    path = {"PATH": f"{Path(sys.executable).parent}:{os.environ['PATH']}"}
    subprocess.run(["sh", "-ec", commands], env=os.environ | path, check=True, capture_output=True)


def test_the_documented_commands_deploy_a_built_image(make_bench, firmware, tmp_path):
    bench = make_bench().power_on()
    (tmp_path / "config.json").write_text("{}")
    run_documented("With plain mpremote", bench)
    assert bench.wait_for_start()["firmware"] == __version__
    assert firmware.items() <= bench.files().items()


@pytest.mark.slow
@pytest.mark.parametrize("flashed_before", [True, False], ids=["flashed", "empty"])
def test_the_documented_commands_deploy_the_source(make_bench, firmware, tmp_path, flashed_before):
    bench = make_bench(firmware if flashed_before else {}).power_on()
    if flashed_before:
        bench.wait_for_start()
    for name in ("firmware", "lib"):
        shutil.copytree(ROOT / name, tmp_path / name)
    for name in ("boot.py", "main.py", "rollback.py"):
        shutil.copy(ROOT / name, tmp_path)
    version = tmp_path / "lib/leadline/__init__.py"
    version.write_text(version.read_text().replace(__version__, "plain"))
    (tmp_path / "config.json").write_text("{}")
    run_documented("From the source", bench)
    assert bench.wait_for_start()["firmware"] == "plain"
    assert not any("pycache" in path for path in bench.files())
    assert "display-failed" not in bench.mpremote("resume", "eval", "node.hub.alarms")
