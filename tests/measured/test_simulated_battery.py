"""Driven by a measured current, the simulated battery gives the measured voltage."""

from itertools import pairwise

import numpy as np
import pytest

from tools.simulator.world.ailing import AilingLeadAcid


def read(shared, name):
    return np.genfromtxt(shared / "logs" / name, delimiter=",", names=True)


def driven_v(battery, log):
    """It is held to the log's SoC, so that an error in the log's count does not pile up."""
    volts = [battery.voltage_v]
    for before, row in pairwise(log):
        current_a = row["current_a"]
        battery.soc_pct = min(99.9, before["soc_ref_pct"])
        battery.step(max(1, row["time_s"] - before["time_s"]), current_a, min(0, current_a), 15, 25)
        volts.append(battery.voltage_v)
    return np.array(volts)


def rms_in_discharge_v(log, volts):
    rows = (log["current_a"] < -0.05) & (log["soc_ref_pct"] > 15) & (log["soc_ref_pct"] < 90)
    return np.sqrt(np.mean((volts - log["voltage_v"])[rows] ** 2))


def test_a_sealed_battery_in_discharge(shared):
    log = read(shared, "vrla_17ah_cycles.csv")
    assert rms_in_discharge_v(log, driven_v(AilingLeadAcid(19.6, 100), log)) < 0.05


def test_a_sealed_battery_in_charge(shared):
    log, battery = read(shared, "vrla_17ah_cycles.csv"), AilingLeadAcid(19.6, 100)
    errors_v, errors_a = [], []
    for before, (time_s, voltage_v, current_a, *_) in pairwise(log):
        held = voltage_v > 14.25 and current_a >= 0
        offered_a, limit_v = (10, voltage_v) if held else (current_a, 15)
        battery.step(max(1, time_s - before["time_s"]), offered_a, min(0, current_a), limit_v, 25)
        if held:
            errors_a.append(battery.current_a - current_a)
        elif current_a > 1:
            errors_v.append(battery.voltage_v - voltage_v)
    assert np.sqrt(np.mean(np.square(errors_v))) < 0.15
    assert np.sqrt(np.mean(np.square(errors_a))) < 0.2


@pytest.mark.parametrize(
    "name", ["test04_b2_full", "test09_tn1_partial", "test11_b5_full", "test15_b3_partial"]
)
def test_a_flooded_battery_sags_more_as_it_empties(shared, name):
    log = read(shared, f"flooded/{name}.csv")
    volts = driven_v(AilingLeadAcid(85, log["soc_ref_pct"][0], battery="flooded"), log)
    assert rms_in_discharge_v(log, volts) < 0.25
    steps_a, soc_pct = np.diff(log["current_a"]), log["soc_ref_pct"][1:]
    for rows, within in ((soc_pct > 50, 0.25), (soc_pct < 15, 0.5)):
        rows &= abs(steps_a) > 1.5
        measured_ohm, simulated_ohm = (
            np.median(np.diff(v)[rows] / steps_a[rows]) for v in (log["voltage_v"], volts)
        )
        assert simulated_ohm == pytest.approx(measured_ohm, rel=within)


def test_a_weak_cell_collapses_from_the_measured_level_to_the_measured_level(shared):
    log = read(shared, "field/weak_battery.csv")
    battery = AilingLeadAcid(17, 100, shed=0.36, weakness=0.385)
    assert battery.capacity_ah == pytest.approx(6.7, abs=0.1)
    assert rms_in_discharge_v(log, driven_v(battery, log)) < 0.15
    first = np.argmax(log["voltage_v"] < 11.2)
    before_v, collapsed_v, rested_v = log["voltage_v"][[first - 8, first + 1, first + 6]]
    battery.rest(20)
    for until_pct, measured_v in ((3, before_v), (-1, collapsed_v)):
        while battery.soc_pct > until_pct:
            battery.step(60, -0.4, -0.4, 15, 25)
        assert battery.voltage_v == pytest.approx(measured_v, abs=0.15)
    battery.step(1800, 0, 0, 15, 25)
    assert battery.voltage_v == pytest.approx(rested_v, abs=0.15)
