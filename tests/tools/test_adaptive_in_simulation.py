"""The adaptive method on the simulator's battery, and a slice of benchmarks/accuracy.py."""

import itertools
import json
import math
from statistics import mean

import pytest

from benchmarks import accuracy
from leadline.estimators.adaptive.states import DRAG, LOSS
from leadline.profiles import make_profile
from leadline.sample import Sample
from tests.lib.support import estimator_for
from tools.simulator.study import Study
from tools.simulator.world.dice import Dice
from tools.simulator.world.lead_acid import LeadAcid


class Bench:
    """A battery, read through a sensor with an offset and a gain error on charge."""

    def __init__(self, soc_pct, label_ah=100, offset_a=0.0, charge_gain=1.0, dice=None):
        self.battery = LeadAcid(label_ah, soc_pct, dice=dice)
        self.estimator = estimator_for("adaptive", make_profile("agm", label_ah))
        self.offset_a, self.charge_gain = offset_a, charge_gain
        self.errors = []

    def run(self, hours, rate_c, limit_v=14.4, celsius=25.0, told=True):
        battery, left_s = self.battery, hours * 3600
        while left_s > 0:
            step_s = min(120, left_s)
            left_s -= step_s
            offered_a = rate_c * self.estimator.profile.capacity_ah
            battery.step(step_s, offered_a, min(offered_a, 0), limit_v, celsius)
            read_a = battery.current_a * (self.charge_gain if rate_c > 0 else 1) + self.offset_a
            sample = Sample(round(1000 * step_s), battery.voltage_v, read_a)
            sample.temperature_c = celsius if told else None
            estimate = self.estimator.update(sample)
            self.errors.append(abs(estimate.soc_pct - battery.soc_pct))
        return estimate

    def cycle(self, times):
        for _ in range(times):
            self.run(7, -0.1)
            estimate = self.run(13, 0.15)
        return estimate


def test_the_answer_does_not_depend_on_the_sample_interval():
    battery, readings = LeadAcid(100, 90, dice=Dice(3)), []
    for time_s in range(7 * 3600 + 1):
        current_a = 12 * math.sin(time_s / 4000 - 2.5) - 3
        battery.step(1, current_a, min(current_a, 0), 14.4, 25)
        readings.append((battery.voltage_v, battery.current_a + 0.2))
    found = []
    for steps_s in ((1,), (10,), (60,), (600,), (1, 7, 240, 50, 600, 2)):
        estimator, time_s = estimator_for("adaptive"), 0
        estimate = estimator.update(Sample(0, *readings[0]))
        for step_s in itertools.cycle(steps_s):
            time_s += step_s
            if time_s >= len(readings):
                break
            estimator.update(Sample(1000 * step_s, *readings[time_s]))
        found.append((estimate.soc_pct, estimate.soc_high_pct, estimate.soc_low_pct))
    socs, highs, lows = zip(*found, strict=True)
    assert max(socs) - min(socs) < 1 and max(highs) - min(highs) < 1
    # The lower edge allows for a weak cell, and so magnifies any difference in the capacity.
    assert max(lows) - min(lows) < 2


@pytest.mark.parametrize(("soc_pct", "rate_c"), [(1, 0.1), (30, 0.3), (55, 0.3), (60, -0.15)])
def test_a_start_at_any_phase_is_inside_the_band_and_settles(soc_pct, rate_c):
    bench = Bench(soc_pct, dice=Dice(2))
    bench.battery.step(600, 100 * rate_c, min(0, 100 * rate_c), 15, 25)
    estimate = bench.run(0.1, rate_c, limit_v=15)
    assert estimate.soc_low_pct <= bench.battery.soc_pct <= estimate.soc_high_pct
    bench.run(14, 0.3, limit_v=15)
    bench.run(7, -0.1)
    assert mean(bench.errors) < 2.5


def test_a_charger_that_only_floats_reaches_full_only_when_the_battery_is():
    bench = Bench(60)
    assert not bench.run(6, 0.1, limit_v=13.65).full
    assert any(bench.run(0.5, 0.1, limit_v=13.65).full for _ in range(60))
    assert bench.battery.soc_pct > 98


@pytest.mark.parametrize(("label_ah", "offset_a"), [(1.2, 0.15), (1.2, -0.15), (7, 0.2), (7, -0.2)])
def test_a_small_battery_survives_an_offset_as_large_as_its_load(label_ah, offset_a):
    bench = Bench(95, label_ah, offset_a)
    assert bench.cycle(2).full
    bench.errors.clear()
    estimate = bench.cycle(1)
    assert estimate.full and max(bench.errors) < 6
    assert estimate.current_a == pytest.approx(bench.battery.current_a, abs=0.01 * label_ah)


def test_learns_the_resistance_and_the_charge_efficiency():
    usual, poor = Bench(100), Bench(100, charge_gain=1.08)
    poor.battery.resistance = 2
    for bench in (usual, poor):
        bench.run(0.5, -0.02)
        bench.cycle(5)
    learned = [poor.estimator.tracker.x[n] - usual.estimator.tracker.x[n] for n in (DRAG, LOSS)]
    assert math.exp(learned[0] / 100) > 1.2 and learned[1] > 2


def test_a_thermometer_helps_in_the_cold():
    told, untold = Bench(80), Bench(80)
    told.run(4, -0.1, celsius=-5)
    untold.run(4, -0.1, celsius=-5, told=False)
    assert mean(told.errors) < min(4, mean(untold.errors) / 2)


def test_hourly_restarts_change_little():
    steady, restarted = Bench(90, dice=Dice(5)), Bench(90, dice=Dice(5))
    for rate_c in [-0.08] * 8 + [0] * 2 + [0.15] * 3 + [0] * 3 + [-0.03] * 4 + [0.15] * 10:
        expected, found = steady.run(1, rate_c), restarted.run(1, rate_c)
        assert found.soc_pct == pytest.approx(expected.soc_pct, abs=2)
        assert found.sync_reason != "voltage"
        saved = json.dumps(restarted.estimator.save())
        restarted.estimator = estimator_for("adaptive")
        restarted.estimator.restore(json.loads(saved))
    assert found.full


def test_recovers_when_the_battery_changes_behind_its_back():
    bench = Bench(90)
    bench.run(2, -0.02)
    bench.battery.soc_pct = 55
    bench.run(8, -0.02)
    assert bench.errors[-1] < 6


def test_weeks_with_no_full_charge_do_not_drift():
    """Field fault: weeks with no full charge."""
    for seed in (1, 2):
        errors = accuracy.dull_winter(seed, days=14, step_s=300)
        # No method can see a shift of the whole curve, so only the rest is drift.
        shift = abs(accuracy.curve_shift(seed))
        assert errors.mean < shift + 1.5 and errors.worst < shift + 4 and errors.in_band > 0.95


def test_a_worn_battery_has_its_capacity_and_health_found():
    """Field fault: worn battery."""
    error_pct, health_pct = accuracy.worn(1, step_s=120)
    assert abs(error_pct) <= accuracy.WORN_TARGET_PCT
    assert health_pct == pytest.approx(70, abs=3.5)


@pytest.mark.parametrize("scenario", ["solar", "ups-outages", "rtu-24v"])
def test_each_charger_brings_exactly_100_to_a_truly_full_battery(scenario):
    study = Study(scenario)
    assert any(study.monitor.estimate.soc_pct > 99 for _ in study.steps(1))
    assert study.monitor.estimate.soc_pct == 100 and study.plant.battery.soc_pct > 98.5
