"""The commands that read logs, on LiFePO4."""

import json
from pathlib import Path

import pytest
from matplotlib.image import imread

from tests.lib.lifepo4_support import Bench
from tests.tools.logs.made_up import saved
from tools.configs.profile_file import read_profile


def log_of(folder, cells=4, start_pct=100, legs=((-10, 1.5),), current=True, capacity_ah=90):
    """A rest, and then each leg's current until the battery reaches its SoC."""
    bench = Bench(start_pct, capacity_ah, cells=cells, step_s=240)
    rows = []
    bench.feed = lambda volts, amps: rows.append(f"{240 * len(rows)},{volts:.3f},{amps}")
    bench.run(0, 0.2)
    for current_a, soc_pct in legs:
        bench.run_to(current_a, soc_pct)
    text = "\n".join(["time_s,voltage_v,current_a", *rows, ""])
    if not current:
        text = "\n".join(line.rpartition(",")[0] for line in text.splitlines())
    return saved(folder, text)


def last_soc(printed):
    return float(printed.partition("SoC at the end")[2].split()[0])


@pytest.mark.parametrize("cells", [1, 4, 5, 8, 16])
def test_the_plateau_is_recognised_at_any_size_and_the_log_ends_empty(run, tmp_path, cells):
    printed = run("replay", log_of(tmp_path, cells))
    assert f"{3.2 * cells:.1f} V 100 Ah lifepo4" in printed and last_soc(printed) < 5


def test_health_is_judged_only_against_a_size_that_was_given(run, tmp_path):
    log = log_of(tmp_path, capacity_ah=70)
    assert "replace the battery" in run("replay", log, "--capacity-ah", 100)
    guessed = run("replay", log)
    assert "replace" not in guessed and "assumed size; give --capacity-ah" in guessed


def test_with_no_current_none_is_made_up(run, tmp_path):
    printed = run("replay", log_of(tmp_path, current=False), "--out", "out.csv")
    assert "Discharged" not in printed and last_soc(printed) < 10
    assert {row.split(",")[2] for row in Path("out.csv").read_text().split()[1:]} == {""}


def test_lead_acids_count_of_cells_is_refused(run, tmp_path):
    flags = ("--battery", "lifepo4", "--cells", 6)
    assert "try --battery lifepo4 --cells 4" in run("replay", log_of(tmp_path), *flags, status=2)


def test_half_a_discharge_is_enough(run, tmp_path):
    assert "Its plateau" in run("replay", log_of(tmp_path, start_pct=90, legs=[(-10, 45)]))


@pytest.mark.parametrize(
    "log",
    [
        {"cells": 15},
        {"start_pct": 80, "legs": [(-10, 78)]},
        {"start_pct": 80, "legs": [(-10, 45)], "current": False},
        {"start_pct": 40, "legs": [(20, 90)]},
        {"start_pct": 95, "legs": [(-100, 1)]},
    ],
    ids=["15 cells", "short", "no current", "a charge", "a heavy load"],
)
def test_a_log_that_may_be_lead_acids_is_asked_about(run, tmp_path, log):
    path = log_of(tmp_path, **log)
    assert "give --battery lifepo4 or --battery agm" in run("replay", path, status=2)
    volts = 3.2 * log.get("cells", 4)
    assert f"{volts:.1f} V 100 Ah lifepo4" in run("replay", path, "--battery", "LFP")


def test_a_wrong_type_is_obeyed_with_a_warning(run, tmp_path):
    assert "is LiFePO4's" in run("replay", log_of(tmp_path), "--battery", "agm")
    rows = (f"{600 * n},{12.7 - 0.015 * n:.3f},-5" for n in range(100))
    lead = saved(tmp_path, "\n".join(["time_s,voltage_v,current_a", *rows]))
    assert "none of LiFePO4's plateau" in run("replay", lead, "--battery", "LiFePO4")
    assert "WARNING" not in run("replay", lead)


def test_the_methods_that_go_by_voltage_are_refused_or_left_out(run, tmp_path):
    log = log_of(tmp_path)
    assert "nearly flat" in run("replay", log, "--method", "ocv-coulomb", status=2)
    printed = run("compare", log)
    assert "time-capacity" in printed and "sensorless" not in printed and "left out" in printed


@pytest.mark.parametrize(("start_pct", "capacity_ah"), [(100, 89), (78, 69)])
def test_a_capacity_test_knows_whether_it_began_full(run, tmp_path, start_pct, capacity_ah):
    log = log_of(tmp_path, start_pct=start_pct, legs=[(-5, 0.5)])
    printed = run("capacity", log, "--capacity-ah", 100)
    assert "to 11.2 V" in printed and ("may not have been full" in printed) == (start_pct < 100)
    found_ah = float(printed.partition("Capacity by count")[2].split()[0])
    assert found_ah == pytest.approx(capacity_ah, abs=1)


def test_a_fit_finds_the_battery_and_its_profile_narrows_the_band(run, tmp_path):
    legs = [(-10, 60), (-30, 40), (-5, 0.3), (20, 50), (8, 99)]
    run("fit", log_of(tmp_path, legs=legs), "--battery", "lfp", "--out", "mine.json")
    values = read_profile(Path("mine.json"))
    middle = values["ocv_soc_pct"].index(45)
    assert values["capacity_ah"] == pytest.approx(90, rel=0.02)
    assert values["hysteresis_v"][middle] == pytest.approx(0.016, abs=0.008)
    assert json.loads(Path("mine.json").read_text())["version"] == 1
    assert imread("mine.fit.png").std() > 0
    log = log_of(tmp_path, start_pct=85, legs=[(-10, 50)])
    widths = []
    for flags in (("--capacity-ah", 90), ("--profile", "mine.json")):
        printed = run("replay", log, *flags)
        low, high = map(float, printed.partition("band ")[2].partition(")")[0].split(" to "))
        assert low < 50 < high
        widths.append(high - low)
    assert widths[1] < 0.9 * widths[0]


def test_a_fit_of_the_plateau_alone_asks_for_the_label(run, tmp_path):
    log = log_of(tmp_path, start_pct=85, legs=[(-10, 50)])
    flags = ("--battery", "lifepo4", "--out", "mine.json", "--no-plot")
    assert "give --capacity-ah" in run("fit", log, *flags, status=2)
    assert "no log has a full charge" in run("fit", log, *flags, "--capacity-ah", 100)
