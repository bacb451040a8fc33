"""The commands that reach a board, with the limits that tests/windows/ imposes."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

LIMITS = {"PYTHONPATH": str(Path(__file__).parents[2] / "windows"), "PYTHONIOENCODING": "cp1252"}


@pytest.mark.slow
def test_a_board_is_flashed_read_calibrated_and_pulled(make_bench):
    bench = make_bench().power_on()
    link = {"wifi": {"ssid": "shed"}, "mqtt": {"host": "broker.invalid", "updates": True}}
    parts = {"log": {"target": "flash"}, "page": {"setup_button": True}}
    Path("config.json").write_text(json.dumps(link | parts))
    for command, words in (
        ("flash", "The node is running"),
        ("status", "State of charge"),
        ("calibrate --clear", "cleared"),
        ("pull", "events.csv"),
    ):
        call = [sys.executable, "-m", "leadline_tools", *command.split(), "--device", bench.device]
        done = subprocess.run(
            call, capture_output=True, encoding="cp1252", env=os.environ | LIMITS, timeout=240
        )
        assert (done.returncode, done.stderr) == (0, "") and words in done.stdout
