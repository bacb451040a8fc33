import random
from pathlib import Path

import numpy as np
import pytest

from leadline.profiles import make_profile
from leadline.sample import Sample
from tests.lib.lithium_support import PAPER_OHM, Pack, pulse_test, smooth_ocv_v
from tests.lib.support import estimator_for
from tools.configs.profile_file import read_profile
from tools.simulator.world.dice import Dice
from tools.simulator.world.lead_acid import LeadAcid


def write_log(name, rows):
    lines = [f"{time_s},{volts:.4f},{amps:.4f}" for time_s, volts, amps in rows]
    Path(name).write_text("\n".join(["time_s,voltage_v,current_a", *lines, ""]))
    return name


def pulses(pack, lowest_pct=0, noise_v=0.0):
    noise = random.Random(1)
    for second, sample in enumerate(pulse_test(pack, lowest_pct)):
        yield second, sample.voltage_v + noise.gauss(0, noise_v), pack.current_a


def steady(pack, plan, step_s=30):
    time_s = 0
    for current_a, seconds in plan:
        for _ in range(seconds // step_s):
            time_s += step_s
            yield time_s, pack.step(step_s, current_a).voltage_v, pack.current_a


@pytest.mark.parametrize(
    ("cells", "start_pct", "lowest_pct", "noise_v"),
    [(1, 100, 0, 0), (3, 100, 10, 0.006), (1, 80, 50, 0.001)],
)
def test_recovers_the_papers_resistance_within_2_percent(
    fit, cells, start_pct, lowest_pct, noise_v
):
    pack = Pack([start_pct] * cells, PAPER_OHM, 0, ocv_v=smooth_ocv_v)
    log = write_log("pulses.csv", pulses(pack, lowest_pct, noise_v))
    status, words, profile = fit(log, "--battery", "lipo")
    assert status == 0 and profile["cells"] == cells
    assert profile["resistance_ohm_ah"] / profile["capacity_ah"] == pytest.approx(PAPER_OHM, 0.02)
    assert f"{profile['fit']['cell_resistance_ohm']} ohm a cell" in words


def test_a_curve_unlike_the_stock_one_is_not_taken_for_a_slow_drop(fit):
    def straight_v(soc_pct):
        return 3.0 + 0.012 * soc_pct

    log = write_log("pulses.csv", pulses(Pack([100], PAPER_OHM, 0, ocv_v=straight_v)))
    _, _, profile = fit(log, "--battery", "lipo")
    assert profile["fit"]["cell_resistance_ohm"] == pytest.approx(PAPER_OHM, 0.02)
    assert profile["ocv_v"] == pytest.approx(
        list(map(straight_v, profile["ocv_soc_pct"])), abs=0.01
    )


def test_a_slow_discharge_and_a_pulse_test_give_capacity_curve_and_a_plot(fit):
    def cell():
        return Pack([100], 0.03, 0.02, 1.8, smooth_ocv_v)

    slow = write_log("slow.csv", steady(cell(), [(0, 300), (-0.18, 36_000), (0, 600)]))
    fast = write_log("fast.csv", pulses(cell(), 30))
    status, words, profile = fit(slow, fast, "--battery", "lipo", plot=True)
    assert status == 0 and "- Capacity" not in words and "- OCV" not in words
    assert "- Resistance to charge" in words and "- The effect of temperature" in words
    assert profile["capacity_ah"] == pytest.approx(1.8, 0.01)
    socs_pct = np.arange(10, 101, 10)
    found_v = np.interp(socs_pct, profile["ocv_soc_pct"], profile["ocv_v"])
    assert found_v == pytest.approx([smooth_ocv_v(soc) for soc in socs_pct], abs=0.004)
    assert Path("profile.fit.png").read_bytes().startswith(b"\x89PNG")
    assert Path("profile.json").stat().st_size < 2500


def test_says_what_a_short_steady_discharge_leaves_open(fit):
    log = write_log("short.csv", steady(Pack([70]), [(-0.3, 1800)]))
    _, words, profile = fit(log, "--battery", "lipo", "--capacity-ah", 2.5)
    assert profile["capacity_ah"] == pytest.approx(2.5, 0.02)
    for point in ("Capacity: too little", "OCV curve", "Resistance: the load changes too seldom"):
        assert f"- {point}" in words
        assert any(line.startswith(point) for line in profile["fit"]["undetermined"])


def test_a_partial_discharge_gives_a_capacity_that_is_marked_as_inferred(fit):
    plan = [(0, 600), (-2, 1800), (0, 600), (-1, 3600), (0, 600)]
    log = write_log("part.csv", steady(Pack([85], 0.01, 0.007, 4.0), plan))
    _, words, profile = fit(log, "--battery", "lipo")
    assert profile["capacity_ah"] == pytest.approx(4.0, 0.08)
    assert "Capacity: inferred" in words and "below 3" in words


def lead_acid_rows(plan):
    battery, time_s = LeadAcid(80, 100, dice=Dice(1)), 0
    for current_a, hours in plan:
        for minute in range(60 * hours):
            if minute and battery.voltage_v < 10.5:
                break
            amps = current_a * (0.4 if current_a < 0 and minute // 40 % 2 else 1)
            battery.step(60, amps, min(amps, 0), 14.4, 25)
            time_s += 60
            yield time_s, battery.voltage_v, battery.current_a, battery.soc_pct


@pytest.mark.parametrize("has_sensor", [True, False])
def test_a_lead_acid_profile_helps_adaptive_on_another_day(fit, has_sensor):
    rows = lead_acid_rows([(0, 1), (-10, 20), (0, 3), (15, 14), (0, 2), (-5, 10), (0, 3)])
    _, _, profile = fit(write_log("cycle.csv", (row[:3] for row in rows)), "--battery", "agm")
    assert profile["capacity_ah"] == pytest.approx(80, 0.03)
    errors = []
    for fitted in (None, read_profile(Path("profile.json"))):
        estimator = estimator_for("adaptive", make_profile("agm", fitted=fitted))
        misses = [
            estimator.update(Sample(60_000, volts, amps if has_sensor else None)).soc_pct - soc_pct
            for _, volts, amps, soc_pct in lead_acid_rows([(-6, 10), (10, 3), (-8, 5), (12, 10)])
        ]
        errors.append(np.abs(misses).mean())
    assert errors[1] < min(errors[0], 2.5)


def test_a_reference_column_changes_nothing(fit):
    log = write_log("log.csv", steady(Pack([90]), [(0, 300), (-2, 1800), (0, 300)]))
    _, _, plain = fit(log, "--battery", "lipo")
    header, *lines = Path(log).read_text().splitlines()
    Path(log).write_text(
        "\n".join([header + ",soc_ref_pct", *(line + ",12" for line in lines), ""])
    )
    assert fit(log, "--battery", "lipo")[2] == plain


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("--battery lipo", "at least one LOG"),
        ("missing.csv --battery lipo", "missing.csv: No such file"),
        ("good.csv --battery nimh", "--battery must be one of"),
        ("good.csv --battery lipo --cells 3", "fit no 3 cells"),
        ("good.csv --battery lipo --capacity-ah nan", "--capacity-ah must be"),
        ("good.csv volts.csv --battery lipo", "volts.csv: a fit needs the current"),
        ("short.csv --battery lipo", "needs 20 rows"),
        ("idle.csv --battery lipo", "almost no current"),
        ("good.csv --battery lipo --out good.csv", "would overwrite"),
    ],
)
def test_bad_input_is_named_and_nothing_is_written(fit, arguments, cause):
    rows = list(steady(Pack([90]), [(0, 300), (-2, 900)]))
    before = Path(write_log("good.csv", rows)).read_text()
    write_log("short.csv", rows[5:15])
    write_log("idle.csv", steady(Pack([90]), [(0, 3000)]))
    Path("volts.csv").write_text("time_s,voltage_v\n" + "".join(f"{n},3.9\n" for n in range(50)))
    status, words, profile = fit(*arguments.split())
    assert (status, profile) == (2, None) and cause in words
    assert Path("good.csv").read_text() == before
