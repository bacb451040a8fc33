"""What every command shares: odd locales, closed pipes, signals and its output files."""

import os
import re
import signal
import sys

import pytest

from tests.tools.logs.made_up import PLAIN, READINGS
from tools.cli import COMMANDS, main
from tools.errors import BadInput
from tools.replaying.summary import Summary
from tools.terminal.output_file import check_outputs, whole_file

PYTHON_TYPES = re.compile(r"<(?:bool|path|int|float|str|list)\b", re.IGNORECASE)


@pytest.fixture(autouse=True)
def log(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "log.csv").write_text(PLAIN)


def status_of(*arguments):
    with pytest.raises(SystemExit) as ended:
        main(list(arguments))
    return ended.value.code


@pytest.mark.parametrize("name", [name for names in COMMANDS.values() for name in names])
def test_every_command_has_help(name, capsys):
    assert status_of(name, "-h") == 0
    page = capsys.readouterr().out
    assert f"leadline {name}" in page
    assert not PYTHON_TYPES.findall(page)


def test_the_main_help_names_no_python_type(capsys):
    assert status_of("-h") == 0
    page = capsys.readouterr().out
    assert "--version" in page and not PYTHON_TYPES.findall(page)


def test_an_ascii_terminal_gets_plainer_text(tmp_path, monkeypatch):
    (tmp_path / "log.csv").rename("电 25°C.csv")
    with open("printed", "w", encoding="ascii") as terminal:
        monkeypatch.setattr(sys, "stdout", terminal)
        assert status_of("replay", "电 25°C.csv") == 0
    assert (tmp_path / "printed").read_text().startswith("? 25C.csv: 60 samples")


@pytest.mark.parametrize("command", [("simulate", "--days", "0.001"), ("replay", "log.csv")])
def test_files_are_written_though_nobody_reads_the_report(tmp_path, monkeypatch, command):
    reading, writing = os.pipe()
    os.close(reading)
    with open(writing, "w") as pipe:
        monkeypatch.setattr(sys, "stdout", pipe)
        assert status_of(*command, "--out", "o.csv", "--plot", "o.svg") == 0
    assert (tmp_path / "o.csv").stat().st_size and (tmp_path / "o.svg").stat().st_size


def test_closed_streams_are_no_crash(tmp_path, monkeypatch):
    for name in ("stdin", "stdout", "stderr"):
        monkeypatch.setattr(sys, name, None)
    assert status_of("init", "--battery", "gel") == 0
    assert '"gel"' in (tmp_path / "config.json").read_text()


def test_in_a_pipeline_the_report_keeps_out_of_the_rows(leadline):
    done = leadline("replay", "-", "--out", "-", input=PLAIN)
    assert done.stdout.startswith("time_s,") and done.stdout.count("\n") == len(READINGS) + 1
    assert "SoC at the end" in done.stderr


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_part_way_leaves_the_old_file_and_no_litter(tmp_path, monkeypatch, number):
    (tmp_path / "o.csv").write_text("old")
    monkeypatch.setattr(Summary, "add", lambda *_: signal.raise_signal(number))
    assert status_of("replay", "log.csv", "--out", "o.csv") == 130
    assert (tmp_path / "o.csv").read_text() == "old"
    assert sorted(os.listdir()) == ["log.csv", "o.csv"]


def test_a_bad_picture_name_is_refused_before_the_run(capsys):
    assert status_of("simulate", "--plot", "run.txt") == 2
    assert capsys.readouterr().out == ""


def test_an_unwritable_place_is_refused_before_the_run(tmp_path, monkeypatch):
    # Permissions do not bind root, who often runs CI.
    monkeypatch.setattr(os, "access", lambda path, mode: path != tmp_path.resolve())
    with pytest.raises(BadInput, match="no permission"):
        check_outputs({"--out": tmp_path / "o.csv"}, [])


def test_a_replaced_file_stays_private(tmp_path):
    (tmp_path / "log.csv").chmod(0o600)
    with whole_file(tmp_path / "log.csv") as file:
        file.write(b"new")
    assert (tmp_path / "log.csv").stat().st_mode & 0o777 == 0o600
