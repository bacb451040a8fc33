"""The adaptive method, with the stock profiles, on the measured lead-acid logs."""

import subprocess
import sys
from pathlib import Path

import pytest

from benchmarks import accuracy


def test_meets_every_target_of_the_scoring_script(shared):
    command = Path(sys.executable).with_name("leadline")
    call = [sys.executable, shared / "score.py", "--command", command]
    done = subprocess.run(call, capture_output=True, text=True, check=False)
    assert done.returncode == 0 and "the best baseline" in done.stdout, done.stdout + done.stderr


def test_follows_the_flooded_discharges(shared):
    logs = (shared / "logs" / "flooded").glob("*.csv")
    errors, in_band = zip(*map(accuracy.flooded, logs), strict=True)
    assert len(errors) == 4 and max(errors) < accuracy.FLOODED_TARGET
    assert min(in_band) >= accuracy.FLOODED_BAND_TARGET


@pytest.mark.parametrize("label_ah", accuracy.FIELD_AH)
def test_the_solar_log_is_full_on_a_later_day_and_not_on_its_first(shared, label_ah):
    highest_pct, days = accuracy.field(label_ah)
    assert highest_pct < 80 and days and 1 not in days


def test_the_weak_battery_is_empty_when_it_collapses_and_is_followed_from_then_on(shared):
    found = accuracy.weak_battery()
    assert found.collapsed_pct <= accuracy.COLLAPSED_TARGET_PCT
    assert found.mean <= accuracy.WEAK_MEAN_TARGET
    assert found.capacity_ah == pytest.approx(6.7, rel=0.15)
