import subprocess

import pytest
from prometheus_client.parser import text_string_to_metric_families

from tests.brokers import program
from tests.tools.dashboard.support import NOW_S, event, state
from tools.dashboard import wording


def headlines(node):
    return [notice["headline"] for notice in node["notices"]]


def test_nodes_in_trouble_come_first(bench):
    bench.send("state", state(), node="a-10")
    bench.send("state", state(charge_connected=0, charge_reason="soc-high"), node="a-9")
    bench.send("state", state(alarms="sulphation"), node="b-worn")
    bench.send("state", state(soc_pct=25), node="c-low")
    bench.send("state", state(interval_s=10), node="d-stale", age_s=40)
    bench.send("state", state(load_connected=0, load_reason="soc-low"), node="e-cut")
    bench.send("state", state(alarms="never-heard-of"), node="f-odd")
    fleet = bench.get("fleet")
    order = ["e-cut", "f-odd", "d-stale", "b-worn", "c-low", "a-9", "a-10"]
    assert [node["name"] for node in fleet["nodes"]] == order
    none = {"away": 0, "asleep": 0}
    assert fleet["counts"] == {"trouble": 2, "silent": 1, "attention": 2, "fine": 2} | none
    found = bench.get("fleet", search="A-", limit=1)
    assert (found["matches"], [node["name"] for node in found["nodes"]]) == (2, ["a-9"])


def test_staleness_follows_the_nodes_own_interval(bench):
    bench.send("state", state(interval_s=600), age_s=1200)
    assert bench.get("node")["live"]
    bench.send("state", state(interval_s=600), age_s=1900)
    assert headlines(bench.get("node")) == ["Not reporting"]


def test_a_will_marks_a_node_offline_until_it_reports_again(bench):
    bench.send("state", state(alarms="too-hot"))
    bench.send("status", b"offline")
    assert headlines(bench.get("node")) == ["Offline", "The battery got too hot"]
    bench.send("state", state())
    assert bench.get("node")["level"] == "fine"


def test_a_cut_says_why_and_when_it_ends(bench):
    bench.send("state", state(soc_pct=19, load_connected=0, load_reason="soc-low"))
    (notice,) = bench.get("node")["notices"]
    assert notice["advice"] == "The battery ran low. The load reconnects at 40 %."


def test_a_wait_after_repeated_trips_is_told(bench):
    bench.send("state", state(charge_connected=0, charge_reason="over-voltage", charge_wait_s=7200))
    (notice,) = bench.get("node")["notices"]
    assert notice["advice"].endswith("stays off for at least another 2 h.")


def test_a_low_battery_is_told_once_by_old_firmware_and_new(bench):
    for extras in ({}, {"warn_margin_pct": 10, "alarms": "low-battery"}):
        bench.send("state", state(soc_pct=25, **extras))
        assert headlines(bench.get("node")) == ["The battery is getting low"]
    bench.send("state", state(soc_pct=25, warn_margin_pct=2))
    assert bench.get("node")["level"] == "fine"


def test_the_outlook_is_the_time_until_the_load_is_cut(bench):
    bench.send("state", state(time_to_empty_s=36_000, time_to_cut_s=7200))
    assert bench.get("node")["outlook"] == "load off in about 2 h"


@pytest.mark.parametrize(
    ("message", "told"),
    [
        (event(soc_pct=19.9), ("Load disconnected", "The battery ran low · 20 %", "trouble")),
        (event(reason="moon-phase"), ("Load disconnected", "Moon phase", "trouble")),
        (event(kind="restart", reason="watchdog", cause="OSError: 5"),
         ("Node froze, and restarted itself", "OSError: 5", "trouble")),
        (event(kind="capacity-test", reason="unsteady-load", capacity_by_count_ah=6.16),
         ("Capacity test ended: the load varied too much", "6.2 Ah measured", "plain")),
        (event(kind="alarm", reason="load-sensor-open", active=0),
         ("Alarm ended", "“The load's current sensor reads nothing”", "good")),
        (event(kind="command", reason="override", duration_s=5400),
         ("Switched by hand", "Load held off for 1 h 30 min", "plain")),
        (event(kind="update", reason="undone", cause="alarm", detail="bad-config"),
         ("The update failed, and was undone",
          "It raised an alarm · The config is unusable", "trouble")),
        (event(kind="new-kind", reason="Re-fit <b>"), ("New kind", "Re-fit <b>", "plain")),
    ],
)  # fmt: skip
def test_events_are_told_in_words(message, told):
    assert wording.event(message) == told


@pytest.mark.parametrize(
    ("refusal", "told"),
    [
        ("protection.load_off_pct: 80 must be below load_on_pct, 40",
         "“Load off at”, 80, must be below “Load on at”, 40"),
        ("the too-hot backstop holds that relay open",
         "the alarm “The battery got too hot” holds that relay open"),
        ("a test cannot start during over-voltage",
         "a test cannot start during the alarm “The voltage rose too high”"),
        ("not during lunch_time", "not during lunch_time"),
    ],
)  # fmt: skip
def test_a_refusal_uses_the_page_s_own_words(refusal, told):
    assert wording.refusal(refusal) == told


def test_an_override_counts_down_between_reports(bench):
    held = state(load_reason="override", load_override_s=1500)
    bench.send("state", held, age_s=300)
    shed = bench.get("node")
    assert [relay["override_left"] for relay in shed["relays"].values()] == [None, "20 min"]
    assert headlines(shed) == ["The load is held on by hand"]
    bench.send("state", held, age_s=1501)
    assert bench.get("node")["relays"]["load"]["override_left_s"] is None


@pytest.mark.parametrize(
    "sign", [{"current_estimated": 1}, {"method": "sensorless"}, {"alarms": "load-sensor-open"}]
)
def test_an_estimated_current_is_marked_whatever_the_firmware(bench, sign):
    for changes, expected in (({}, False), (sign, True)):
        bench.send("state", state(**changes))
        assert bench.get("node")["current_estimated"] is expected


def test_a_node_that_said_it_would_be_away_is_not_silent_until_it_is_late(bench):
    bench.send("state", state())
    for late_s, level in ((0, "away"), (200, "silent")):
        bench.send("event", event(kind="update", away_s=100, time_s=NOW_S - late_s))
        bench.send("status", b"offline")
        assert bench.get("node")["level"] == level


def test_forecasts_are_rounded():
    told = [wording.duration(seconds) for seconds in (5, 3590, 13_000, 40_000, 400_000)]
    assert told == ["1 min", "1 h", "3 h 40 min", "11 h", "5 days"]


def test_metrics_pass_promtool_and_leave_out_a_silent_nodes_figures(bench):
    name = 'a "b"\\ c'
    extras = {"alarms": "too-hot,too-hot", "cell2_v": 3.9, "charged_wh": 2, "cycles": 1.5}
    bench.send("state", state(**extras, days_since_full=2, time_to_empty_s=60), node=name)
    bench.send("state", state(), node="silent", age_s=9000)
    text = bench.web.get("/metrics").text
    check = subprocess.run(
        [program("promtool"), "check", "metrics"], input=text, capture_output=True, text=True
    )
    assert (check.returncode, check.stdout + check.stderr) == (0, "")
    values = {
        (sample.name, *sorted(sample.labels.values())): sample.value
        for family in text_string_to_metric_families(text)
        for sample in family.samples
    }
    assert values["leadline_soc_ratio", name] == 0.75
    assert values["leadline_charged_joules_total", name] == 7200
    assert values["leadline_cell_voltage_volts", "2", name] == 3.9
    assert values["leadline_alarm", name, "too-hot"] == 1
    assert (values["leadline_up", name], values["leadline_up", "silent"]) == (1, 0)
    assert ("leadline_soc_ratio", "silent") not in values
