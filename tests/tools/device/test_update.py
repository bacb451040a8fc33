"""An update that is cut short, or does not fit. A tiny firmware keeps these quick."""

import json
import subprocess
from pathlib import Path

import pytest

from tests.tools.device.bench import wait_until
from tools.device import flashing
from tools.device.board import Board


def tiny(version, firmware):
    """Its main.py reports which version each of its parts belongs to."""
    mark = f"VERSION = {version!r}\n".encode()
    main = mark + (
        b"# with Recovery() as recovery, from linked.recovery\n"
        b"import json, linked.part, driver.part\n"
        b"parts = [VERSION, linked.part.VERSION, driver.part.VERSION]\n"
        b"parts.append(json.load(open('config.json'))['node']['name'])\n"
        b"print('event', json.dumps({'kind': 'restart', 'parts': parts}))\n"
    )
    return {
        "boot.py": b"# outputs.txt " + mark,
        "main.py": main,
        "config.json": json.dumps({"node": {"name": version}}).encode(),
        "linked/node.mpy": firmware["linked/recovery.mpy"],
        "linked/part.py": mark,
        f"linked/only_{version}.py": mark * 300,
        "lib/driver/part.py": mark,
    }


@pytest.fixture
def old(firmware):
    return tiny("old", firmware) | {"state-0.txt": b"kept", "lib/ssd1306.py": b"stale"}


@pytest.fixture
def new(firmware, monkeypatch):
    files = tiny("new", firmware) | {"lib/ssd1306.mpy": b"driver"}
    monkeypatch.setattr(flashing, "compiled_firmware", lambda: files)
    return files


def test_a_power_cut_in_any_write_leaves_old_or_new(
    make_bench, run, old, new, monkeypatch, micropython, simulator, tmp_path
):
    """The requests of a real flash are replayed on LittleFS, once for each cut."""
    requests, send = [], Board.run
    monkeypatch.setattr(
        Board, "run", lambda board, code, *more: requests.append(code) or send(board, code, *more)
    )
    assert run("flash", "--device", make_bench(old).power_on().device).status == 0
    expected = new | {"state-0.txt": b"kept"}
    job = {"requests": requests} | {
        name: {path: content.hex() for path, content in files.items()}
        for name, files in (("old", old), ("new", expected))
    }
    (tmp_path / "job.json").write_text(json.dumps(job))
    done = subprocess.run(
        [micropython, "-X", "heapsize=8M", Path(__file__).with_name("cut_points.py"), "job.json"],
        env={"MICROPYPATH": f".frozen:{simulator}"},
        capture_output=True,
        text=True,
        check=False,
    )
    assert done.returncode == 0, done.stdout[-1000:] + done.stderr
    outcomes = done.stdout.split()
    print(len(outcomes), "cuts:", outcomes.count("old"), "old")
    assert outcomes.count("old") > 50 and outcomes.count("new") > 20
    assert outcomes == sorted(outcomes, reverse=True) and set(outcomes) == {"old", "new"}


def cut_at(monkeypatch, words, cut):
    send = Board.run

    def run_or_cut(board, code, *more):
        if words in code:
            monkeypatch.setattr(Board, "run", send)
            cut()
        return send(board, code, *more)

    monkeypatch.setattr(Board, "run", run_or_cut)


def press_ctrl_c():
    raise KeyboardInterrupt


@pytest.mark.parametrize(
    ("words", "survivor"), [("put('update/lib", "old"), ("'__name__': 'installer'", "new")]
)
def test_ctrl_c_leaves_one_firmware_running(
    make_bench, run, old, new, monkeypatch, words, survivor
):
    bench = make_bench(old).power_on()
    cut_at(monkeypatch, words, press_ctrl_c)
    assert run("flash", "--device", bench.device).status == 130
    assert bench.wait_for_start()["parts"] == [survivor] * 4
    assert not (bench.root / "update").exists()


def test_a_pulled_cable_is_named_and_the_next_flash_clears_up(
    make_bench, run, old, new, monkeypatch
):
    monkeypatch.setattr("tools.device.board._PROMPT_S", 1)
    bench = make_bench(old).power_on()
    cut_at(monkeypatch, "put('update/lib", bench.unplug)
    done = run("flash", "--device", bench.device)
    assert done.status == 1 and "lost the board" in done.err and "watchdog" in done.err
    monkeypatch.setattr("tools.device.board._PROMPT_S", 10)
    again = make_bench(bench.files()).power_on()
    assert again.wait_for_start()["parts"] == ["old"] * 4 and (again.root / "update").exists()
    assert run("flash", "--device", again.device).status == 0
    assert again.files() == new | {"state-0.txt": b"kept"}


def test_a_byte_damaged_on_the_way_changes_nothing(make_bench, run, old, new, monkeypatch):
    bench = make_bench(old).power_on()
    write = Board.write
    monkeypatch.setattr(
        Board, "write", lambda board, path, data: write(board, path, data.replace(b"iv", b"ix"))
    )
    done = run("flash", "--device", bench.device)
    assert done.status == 1 and "ssd1306.mpy did not arrive intact" in done.err
    assert bench.files() == old


@pytest.mark.parametrize("foreseen", [True, False])
def test_a_full_flash_is_named_and_changes_nothing(make_bench, run, new, monkeypatch, foreseen):
    new["linked/large.py"] = b"#" * 70_000
    if not foreseen:
        monkeypatch.setattr("tools.device.update._SPARE_BLOCKS", -100)
    bench = make_bench(littlefs_blocks=20).power_on()
    done = run("flash", "--device", bench.device)
    assert done.status == 1 and "flash is too full" in done.err and "KB is free" in done.err
    assert bench.mpremote("exec", "import os; print(os.listdir())").strip() == "[]"


def test_modules_that_source_shadows_give_up_their_room(make_bench, run, new):
    new["linked/large.py"] = b"#" * 70_000
    bench = make_bench(littlefs_blocks=60).power_on()
    fill = "for name, size in ('py', 1), ('mpy', 30):\n with open('firmware/a.' + name, 'w') as f:"
    bench.mpremote("mkdir", "firmware", "+", "exec", fill + " f.write('#' * 4000 * size)")
    assert run("flash", "--device", bench.device).status == 0
    assert bench.wait_for_start()["parts"] == ["new"] * 4


def test_another_programs_main_is_kept(make_bench, run, new):
    bench = make_bench({"main.py": b"print('blink')", "boot.py": b"# nothing\n"}).power_on()
    assert "kept as main.py.bak" in run("flash", "--device", bench.device).out
    assert bench.files() == new | {"main.py.bak": b"print('blink')"}


def test_a_firmware_that_cannot_start_fails_the_command(make_bench, run, new):
    new["linked/part.py"] = b"raise MemoryError('no room')"
    done = run("flash", "--device", make_bench().power_on().device)
    assert done.status == 1 and "does not start: MemoryError: no room" in done.err


def test_an_old_micropython_is_refused_and_restarted(make_bench, run, old, new, monkeypatch):
    monkeypatch.setattr(flashing, "_OLDEST_MICROPYTHON", (9, 0))
    bench = make_bench(old).power_on()
    done = run("flash", "--device", bench.device)
    assert done.status == 1 and "needs MicroPython 1.24 or later" in done.err
    assert wait_until(bench.events)[0]["parts"] == ["old"] * 4


def test_a_flash_during_a_trial_starts_from_the_old_files(make_node, run, firmware, monkeypatch):
    monkeypatch.setattr(flashing, "compiled_firmware", lambda: firmware)
    tried = b'{"node": {"name": "tried"}}'
    trial = {"update/trial": b"1 0 0", "update/new-config.json": tried}
    trial |= {"update/old-config.json": b"{}"}
    terms = {"version": 1, "id": "1", "trial_s": 3600, "least_s": 3600, "must_reach": ""}
    terms |= {"alarms": [], "firmware": False, "measuring": True}
    bench = make_node(files=trial | {"update/terms.json": json.dumps(terms).encode()})
    assert bench.files()["config.json"] == tried
    assert run("flash", "--device", bench.device).status == 0
    assert bench.files()["config.json"] == b"{}" and not (bench.root / "update").exists()
