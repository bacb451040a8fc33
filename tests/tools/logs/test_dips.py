"""A dip of the voltage must be one that the logged current explains."""

import math

import pytest

from tests.tools.logs.made_up import Reading, notes, plain, read, series
from tools.logs.battery import choose_profile


def outage(before_a, during_a, after_a, float_a):
    """A 12 V LiFePO4 battery on float loses its mains for an hour and a half."""
    return series(
        (20, 13.52, 13.52, before_a, before_a),
        (45, 13.05, 12.75, during_a, during_a),
        (30, 13.2, 13.52, after_a, after_a),
        (20, 13.52, 13.52, after_a, float_a),
    )


def judged(folder, readings, battery, capacity_ah, header="time_s,voltage_v,Current (A)", **flags):
    log = read(folder, plain(readings, header), **flags)
    choose_profile(log, battery, capacity_ah, None, None)
    return log


def test_a_whole_current_explains_its_dip(tmp_path):
    log = judged(tmp_path, outage(0, -20, 25, 0), "lifepo4", 50)
    assert "WARNING" not in notes(log) and not log.incomplete


def test_a_loads_steady_current_does_not(tmp_path):
    log = judged(tmp_path, outage(-10, -10, -10, -10), "lifepo4", 50, current_sign="charge")
    assert "falls to 12.76 V and climbs back to 13.37 while the current stays the same" in notes(
        log
    )
    assert log.incomplete


def test_a_battery_does_not_recover_fully_under_load(tmp_path):
    log = judged(tmp_path, outage(0, 20, 11, 0), "lifepo4", 50)
    assert "may have lost its sign" in notes(log) and log.incomplete


def test_what_goes_back_in_must_have_left(tmp_path):
    readings = series(
        (10, 16.4, 16.4, 0.4, 0.4),
        (10, 16.3, 15.5, 0, 0),
        (10, 15.48, 15.2, 0, 0),
        (10, 15.19, 15.1, 0, 0),
        (50, 15.3, 16.4, 0.6, 0.6),
        (10, 16.4, 16.4, 0.4, 0.4),
    )
    log = judged(tmp_path, readings, "lipo", 1.2)
    assert "but none left it" in notes(log) and log.incomplete
    # A battery that is far larger takes as much just to regain its charger's voltage.
    assert "none left it" not in notes(judged(tmp_path, readings, "lipo", 8))


def test_a_restless_load_is_not_taken_for_noise(tmp_path):
    amps = [-3 + 2.5 * math.sin(n * n) for n in range(100)]
    sags = [0.16 * math.sin(math.pi * n / 99) for n in range(100)]
    readings = [
        Reading(n, round(3.8 + 0.04 * a - sag, 3), round(a, 3), 20)
        for n, (a, sag) in enumerate(zip(amps, sags, strict=True))
    ]
    assert "WARNING" not in notes(judged(tmp_path, readings, "li-ion", 2.9))


@pytest.mark.parametrize(("unit", "warned"), [("A", False), ("mA", True)])
def test_a_whole_charge_is_not_made_on_milliamps(tmp_path, unit, warned):
    readings = series((200, 12.3, 14.4, 2.8, 2.8), (200, 14.4, 14.4, 2.8, 0.2))
    log = judged(tmp_path, readings, "agm", 55, f"time_s,voltage_v,Current ({unit})")
    assert ("the voltage swings between" in notes(log)) == warned == log.contradicted


def test_a_charges_steep_steps_do_not_lift_lead_acid_onto_the_plateau(tmp_path):
    night = [(12.62 - n / 1000 - 0.02 * (n % 4 < 2), -4 - 2 * (n % 4 < 2)) for n in range(200)]
    day = [(12.7 + 0.003 * n + 0.9 * (n % 2), 4 + 9 * (n % 2)) for n in range(100)]
    readings = [Reading(300 * n, round(v, 3), a, 20) for n, (v, a) in enumerate(day + night)]
    assert "LiFePO4" not in notes(judged(tmp_path, readings, "agm", 220))
