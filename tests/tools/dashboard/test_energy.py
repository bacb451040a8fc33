import sqlite3
from datetime import datetime
from pathlib import Path
from zoneinfo import ZoneInfo

import pytest

from tests.tools.dashboard.support import DAY_S, Bench, backlog, state
from tools.dashboard import readings
from tools.dashboard.database import SCHEMA_VERSION

HOUR = 3600
# Midnight in UTC, on 1 March 2025.
MARCH_S = 1_740_787_200


def report(bench, hours, in_wh, out_wh, start_s=MARCH_S, **changes):
    totals = {"charged_wh": in_wh, "discharged_wh": out_wh, "interval_s": HOUR}
    bench.send("state", state(time_s=start_s + round(hours * HOUR), **totals | changes))


def periods(bench, count, end_s, zone="UTC", by="day"):
    return bench.get("energy", by=by, count=count, end_s=end_s, zone=zone)["periods"]


def days(bench, count, key="out_wh"):
    return [period[key] for period in periods(bench, count, MARCH_S + count * DAY_S - 1)]


def test_days_add_up_to_months_and_outlast_the_thinning_of_readings(bench):
    for hour in range(-48, 49):
        report(bench, hour, 5000 + 30 * hour, 4000 + 20 * hour)
    with bench.database.writer as connection:
        readings.thin(connection, "shed", MARCH_S + 400 * DAY_S)
    assert (days(bench, 2, "in_wh"), days(bench, 2)) == ([720, 720], [480, 480])
    months = periods(bench, 3, MARCH_S, by="month")
    assert [(month["date"], month["in_wh"]) for month in months] == [
        ("2025-01-01", None),
        ("2025-02-01", 1440),
        ("2025-03-01", 1440),
    ]


@pytest.mark.parametrize(
    ("zone", "day", "hours"),
    [
        ("Europe/Oslo", "2025-03-30", 23),
        ("Europe/Oslo", "2025-10-26", 25),
        ("America/Santiago", "2025-09-07", 23),
        ("Asia/Kathmandu", "2025-05-05", 24),
    ],
)
def test_a_day_is_the_local_one(bench, zone, day, hours):
    noon_s = int(datetime.fromisoformat(day).replace(hour=12, tzinfo=ZoneInfo(zone)).timestamp())
    for hour in range(-16, 17):
        report(bench, hour, 0, 1000 + 10 * hour, noon_s)
    (found,) = periods(bench, 1, noon_s, zone)
    assert (found["date"], found["out_wh"], found["covered_s"]) == (day, 10 * hours, hours * HOUR)


@pytest.mark.parametrize("after_wh", [0, 8900, 900_000])
def test_totals_that_start_again_or_leap_make_no_spike(bench, after_wh):
    """Field fault: a counter that reads 0 once, or another board's, spikes the day."""
    for hour in range(25):
        report(
            bench, hour, 0, (9000 if hour < 12 else after_wh) + 50 * (hour % 12 + hour // 24 * 12)
        )
    assert days(bench, 1) == [24 * 50]


def test_repeats_and_disorder_change_nothing(bench):
    for hour in [*range(25), 3, 3.1, 12, 24]:
        report(bench, hour, 0, 50 * hour)
    assert days(bench, 1) == [1200]


def test_a_gap_keeps_its_energy_and_its_backlog_says_on_which_day(bench):
    report(bench, 0, 0, 0)
    report(bench, 72, 300, 3000)
    assert days(bench, 3) == [1000] * 3 and days(bench, 3, "rough") == [True] * 3
    last_day = range(MARCH_S + 2 * DAY_S, MARCH_S + 3 * DAY_S, 120)
    bench.send("backlog", backlog(last_day, voltage_v=12.5, current_a=-8.0))
    assert days(bench, 3) == pytest.approx([300, 300, 2400], abs=5)
    assert days(bench, 3, "in_wh") == [150, 150, 0]


def test_a_gap_within_one_day_is_exact(bench):
    for hour in (0, 1, 23, 24):
        report(bench, hour, 0, 50 * hour)
    assert (days(bench, 1), days(bench, 1, "rough")) == ([1200], [False])


def test_with_no_totals_the_readings_count_and_a_gap_is_not_made_up(bench):
    for first, current_a in ((0, 5.0), (12, -2.0)):
        times_s = range(MARCH_S + first * HOUR, MARCH_S + (first + 4) * HOUR + 1, 600)
        bench.send("backlog", backlog(times_s, voltage_v=12.0, current_a=current_a))
    day, next_day = periods(bench, 2, MARCH_S + DAY_S)
    assert (day["in_wh"], day["out_wh"], day["covered_s"]) == (240, 96, 8 * HOUR)
    assert day["rough"] and next_day["in_wh"] is None


@pytest.mark.parametrize(("version", "in_wh", "out_wh"), [(1, 0, 4.07 + 1.63), (2, 20, 50)])
def test_an_older_history_opens_whole_and_gives_its_energy(tmp_path, version, in_wh, out_wh):
    def contents(file):
        tables = ("dashboard", "nodes", "readings", "events")
        return [row for table in tables for row in file.execute(f"SELECT * FROM {table}")]

    old = sqlite3.connect(tmp_path / "history.sqlite")
    old.executescript((Path(__file__).parent / f"history-{version}.sql").read_text())
    before = contents(old)
    old.close()
    bench = Bench(tmp_path / "history.sqlite")
    after = contents(bench.database.writer)
    assert [new[: len(row)] for new, row in zip(after, before, strict=True)] == before
    assert bench.database.writer.execute("PRAGMA user_version").fetchone() == (SCHEMA_VERSION,)
    (may,) = periods(bench, 1, 1_780_000_000, by="month")
    assert (may["in_wh"], may["out_wh"]) == pytest.approx((in_wh, out_wh), abs=0.02)
    bench.database.close()


@pytest.mark.parametrize(
    "query", ["by=week", "zone=Mars/Olympus", "zone=../x", "count=0", "end_s=1"]
)
def test_a_bad_question_is_named(bench, query):
    bench.send("state", state())
    answer = bench.web.get(f"/api/v1/energy?node=shed&{query}")
    assert answer.status_code == 400 and answer.json["error"].startswith(query.split("=")[0])
