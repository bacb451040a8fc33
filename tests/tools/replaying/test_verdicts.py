"""Totals are the log's own, and no verdict rests on a guess."""

import io
import json
import sys
from pathlib import Path

import pytest

from tests.tools.logs.made_up import PLAIN, plain, saved, series, text_of

VERDICTS = ("Health", "replace", "Time to", "Capacity  ", "sulphating")
# From a full charge to the cut-off on 10 Ah.
WORN = series(
    (40, 14.4, 14.4, 0.1, 0.1), (110, 12.8, 11.6, -1, -1), (10, 11.5, 10.4, -1, -1), step_s=300
)


def has_verdict(printed):
    return any(word in printed for word in VERDICTS)


def test_totals_are_the_logs_with_the_correction_beside(run, tmp_path):
    log = saved(tmp_path, plain(series((49, 12.62, 12.52, -0.15, -0.15), step_s=900)))
    printed = run("replay", log, "--battery", "agm", "--capacity-ah", 9)
    line = printed.partition("Discharged")[2].splitlines()[0]
    assert line.split()[:4] == ["1.80", "Ah,", "22.6", "Wh"] and "as the estimator corrects" in line
    assert "Cycles             0.20" in printed and "WARNING" not in printed
    assert 20 < float(printed.partition("Time to empty")[2].split()[0]) < 50


@pytest.mark.parametrize(
    ("flags", "assumed"),
    [((), "size and type"), (("--battery", "agm"), "size"), (("--capacity-ah", 20), "type")],
)
def test_no_verdict_on_what_was_assumed(run, tmp_path, flags, assumed):
    log = saved(tmp_path, plain(WORN))
    printed = run("replay", log, *flags)
    assert not has_verdict(printed) and f"none on an assumed {assumed};" in printed
    assert f"({assumed} assumed)" in run("compare", log, "--method", "coulomb", *flags)


def test_a_verdict_once_both_are_given(run, tmp_path):
    flags = ("--battery", "agm", "--capacity-ah", 20)
    assert "replace the battery" in run("replay", saved(tmp_path, plain(WORN)), *flags)


def test_lifepo4_on_float_is_neither_judged_as_agm_nor_asked_for_its_sign(run, tmp_path):
    log = saved(tmp_path, plain(series((400, 13.5, 13.5, 0.3, 0.3), step_s=3600)))
    printed = run("replay", log, "--capacity-ah", 100)
    assert "agm (type assumed)" in printed and not has_verdict(printed)


def test_a_level_that_only_suggests_lifepo4_gets_no_verdict(run, tmp_path):
    log = saved(tmp_path, plain(series((100, 13.3, 13.2, -0.4, -0.4))))
    printed = run("replay", log, "--capacity-ah", 100)
    assert "lifepo4 (type assumed)" in printed and not has_verdict(printed)


def test_four_lithium_ion_cells_are_not_taken_for_lead_acid(run, tmp_path):
    log = saved(tmp_path, plain(series((60, 16.5, 13.8, -1, -1))))
    assert "4S 3 Ah li-ion" in run("replay", log)
    assert "above lead-acid's" in run("replay", log, "--battery", "agm", "--capacity-ah", 3)


def test_a_stock_size_that_the_log_rules_out_is_not_used(run, tmp_path):
    printed = run("replay", saved(tmp_path, plain(WORN)))
    assert "taken to be 11 Ah, a rough guess" in printed


def test_a_capacity_test_whose_health_hangs_on_the_type(run, tmp_path):
    log = saved(tmp_path, plain([r._replace(s=r.s // 5, a=5 * r.a) for r in WORN]))
    printed = run("capacity", log, "--capacity-ah", 20, "--plot", "a.svg")
    assert "Capacity by count  10.00 Ah\n" in printed and not has_verdict(printed)
    assert "health" not in Path("a.svg").read_text()
    assert "replace" in run("capacity", log, "--capacity-ah", 20, "--battery", "agm")


def test_a_profiles_stock_capacity_is_no_size(run, tmp_path):
    log = saved(tmp_path, plain(series((30, 12.6, 12.59, -0.5, -0.5), step_s=20)))
    flags = ("--battery", "agm", "--out", "p.json", "--no-plot", "--current-sign", "charge")
    assert "Capacity     not known" in run("fit", log, *flags)
    bare = saved(tmp_path, json.dumps({"version": 1, "battery": "agm"}), "bare.json")
    for profile in ("p.json", bare):
        log = saved(tmp_path, plain(WORN))
        assert not has_verdict(run("replay", log, "--profile", profile))
        assert "give --capacity-ah" in run("capacity", log, "--profile", profile, status=2)


AGM_7 = ("--battery", "agm", "--capacity-ah", 7)
MILLIAMPS = text_of("time_s,voltage_v,current", lambda r: f"{r.s},{r.v},{r.a * 50}")


def test_a_current_too_large_for_the_battery(run, tmp_path):
    log = saved(tmp_path, MILLIAMPS)
    for flags in (AGM_7, ("--battery", "lipo", "--cells", 3)):
        assert "give --current-unit mA or --current-unit A" in run("replay", log, *flags, status=2)
    printed = run("replay", log, *AGM_7, "--current-unit", "A")
    assert "no battery of 7 Ah does" in printed and not has_verdict(printed)
    assert "0.09 Ah" in run("replay", log, *AGM_7, "--current-unit", "mA")


def test_minutes_do_not_pass_for_seconds(run, tmp_path):
    log = saved(tmp_path, plain([r._replace(s=r.s // 60) for r in WORN], "time,V,A"))
    for flags in (AGM_7, ()):
        assert "give --time-unit min" in run("replay", log, *flags, status=2)


@pytest.fixture
def terminal(monkeypatch, capsys):
    def typing(text):
        monkeypatch.setattr(sys, "stdin", io.StringIO(text))
        for stream in (sys.stdin, sys.stderr):
            monkeypatch.setattr(stream, "isatty", lambda: True, raising=False)

    return typing


def test_a_terminal_is_asked_and_the_answer_holds_for_one_log(run, tmp_path, terminal):
    logs = saved(tmp_path, MILLIAMPS, "a.csv"), saved(tmp_path, PLAIN, "b.csv")
    terminal("7\n1\n")
    printed = run("compare", *logs, *AGM_7, "--method", "coulomb", "--initial-soc", 80)
    first, second = printed.split("b.csv: ")
    assert "next time, give --current-unit mA." in first and "next time" not in second
    last_socs = [float(each.partition("coulomb")[2].split()[3]) for each in (first, second)]
    assert last_socs == pytest.approx([79.5, 69], abs=1)


def test_no_answer_stops(run, tmp_path, terminal):
    terminal("\n")
    asked = run("replay", saved(tmp_path, MILLIAMPS), *AGM_7, "--out", "o.csv", status=2)
    assert "1. --current-unit mA" in asked and not Path("o.csv").exists()
