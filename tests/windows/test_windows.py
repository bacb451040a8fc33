"""The commands with Windows' limits, which `sitecustomize.py` beside this file imposes."""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest
import serial

from tests.brokers import wait_until
from tests.tools.dashboard.support import fetch
from tools.device.ports import open_port
from tools.errors import BadInput, Failure
from tools.simulator import launch
from tools.terminal import shell
from tools.terminal.output_file import check_outputs, whole_file

# One process, since starting one takes longer than most of the commands.
SEVERAL = """
import sys
from leadline_tools.cli import main
for line in sys.argv[1:]:
    try:
        main(line.split())
    except SystemExit as ended:
        assert not ended.code, line
"""


@pytest.fixture(autouse=True)
def windows(monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "scratch").mkdir()
    for name in ("TMPDIR", "TEMP", "TMP"):
        monkeypatch.setenv(name, str(tmp_path / "scratch"))
    if sys.platform != "win32":
        monkeypatch.setenv("PYTHONPATH", str(Path(__file__).parent))
        # Neither files nor pipes are in UTF-8 there.
        monkeypatch.setenv("LC_ALL", "C")
        monkeypatch.setenv("PYTHONUTF8", "0")
        monkeypatch.setenv("PYTHONIOENCODING", "cp1252")


def python(program, *arguments):
    call = [sys.executable, "-c", program, *arguments]
    return subprocess.run(call, capture_output=True, encoding="cp1252", input="", timeout=240)


def succeed(*commands):
    done = python(SEVERAL, *commands)
    assert (done.returncode, done.stderr) == (0, "")
    assert not os.listdir("scratch")
    return done.stdout


def test_the_limits_hold_in_a_child_process():
    attempts = "select.poll()|import fcntl|select.select([0], [], [], 0)|time.gmtime(-1e6)|"
    attempts += "file = open('a', 'w'); os.remove('a')|open('b', 'w').write('\\u03a9')"
    program = "import os, select, sys, time\nfor code in sys.argv[1].split('|'):\n"
    program += " try: exec(code)\n except Exception: print('refused')"
    assert python(program, attempts).stdout.split() == ["refused"] * 6


def test_a_config_is_made_checked_simulated_and_replayed():
    printed = succeed(
        "init --yes --battery gel --log flash",
        "check",
        "simulate --config config.json --panel 200W --days 0.004 --out run.csv",
        "replay run.csv --battery gel --capacity-ah 100 --out run2.csv",
    )
    assert "is valid" in printed and "SoC error" in printed and "SoC at the end" in printed
    assert Path("run.csv").read_bytes().count(b"\n") == 36


@pytest.mark.slow
def test_the_other_commands_that_need_no_board():
    rows = [f"{60 * n},{12.75 - 1.1 * n / 600 - 1.2 * (n / 600) ** 12:.3f},-1" for n in range(601)]
    Path("test.csv").write_text("\n".join(["time_s,voltage_v,current_a", *rows]))
    log = "test.csv --battery agm --capacity-ah 10"
    printed = succeed(
        "simulate --scenario lifepo4 --days 0.02 --plot run.png",
        f"compare {log} --plot all.svg",
        f"capacity {log}",
        f"fit {log} --out profile.json",
        "trace",
        "build",
        "--help",
    )
    assert "Health" in printed and Path("profile.json").is_file()
    assert Path("image/linked/node.mpy").is_file()


def test_the_demo_runs_and_takes_orders():
    call = [sys.executable, "-m", "leadline_tools", "demo", "--no-browser", "--port", "0"]
    with open("printed", "w") as file, subprocess.Popen(call, stdout=file, stderr=file) as demo:
        try:
            found = wait_until(lambda: re.search(rb"http://\S+", Path("printed").read_bytes()))
            address = found[0].decode()

            def load_a():
                nodes = fetch(address, "fleet")["nodes"]
                return nodes and nodes[0]["state"].get("load_a")

            assert wait_until(load_a) < 10
            fetch(address, "demo/trouble", {"name": "heavy-load", "active": True})
            wait_until(lambda: load_a() > 10)
        finally:
            demo.terminate()
    assert len(Path("printed").read_bytes().splitlines()) == 4


def test_with_no_micropython_that_runtime_gets_one_message(monkeypatch):
    monkeypatch.setattr(launch, "micropython_path", lambda: None)
    with pytest.raises(BadInput, match="Leave the flag out"), launch.Simulation("micropython"):
        pass


def test_a_file_that_a_spreadsheet_holds_is_named_and_kept(monkeypatch):
    def refuse(*_):
        raise PermissionError(13, "Access is denied")

    path = Path("run.csv")
    path.write_text("old")
    monkeypatch.setattr(Path, "replace", refuse)
    with pytest.raises(BadInput, match="Close any program"), whole_file(path) as file:
        file.write(b"new")
    assert path.read_text() == "old" and sorted(os.listdir()) == ["run.csv", "scratch"]
    monkeypatch.setattr(Path, "open", refuse)
    with pytest.raises(BadInput, match="Close any program"):
        check_outputs({"--out": path}, [])


@pytest.mark.parametrize(
    ("cause", "words"),
    [
        ("PermissionError(13, 'Zugriff verweigert', None, 5)", "COM3 is busy"),
        ("FileNotFoundError(2, 'Datei nicht gefunden', None, 2)", "no board at COM3"),
    ],
)
def test_a_com_ports_refusal_is_understood_in_any_language(monkeypatch, cause, words):
    def refuse(*_, **__):
        raise serial.SerialException(f"could not open port 'COM3': {cause}")

    monkeypatch.setattr(serial, "serial_for_url", refuse)
    with pytest.raises(Failure, match=words):
        open_port("COM3")


def test_windows_shells_get_their_own_quotes_and_wildcards(monkeypatch):
    monkeypatch.setattr(shell, "_on_windows", lambda: True)
    for name in ("b[1].csv", "a.csv"):
        Path(name).touch()
    assert shell.as_typed("my logs\\a.csv") == '"my logs\\a.csv"'
    words = ["*.csv", "*[1].csv", "*.txt", "V[1]"]
    assert shell.with_wildcards_expanded(words) == ["a.csv", *["b[1].csv"] * 2, "*.txt", "V[1]"]
