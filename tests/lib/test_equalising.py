from leadline.config import ConfigError, resolve
from tests.lib.bench import Bench
from tests.lib.support import raised

HOUR = 3600
FLOODED = {"type": "flooded"}


def hours(bench, count, voltage_v=13.4):
    return bench.run(int(count * HOUR), voltage_v, step_s=900)


def test_the_command_holds_the_charger_on_a_full_battery_for_its_hours():
    bench = Bench().at(100)
    assert not bench.command("equalise", hours=3)
    assert hours(bench, 3).charge.connected
    assert [move[1:] for move in hours(bench, 0.5).moves()] == [
        (0, "soc-high"),
        (1, "equalising"),
        (0, "soc-high"),
    ]


def test_the_hours_count_from_full_but_do_not_wait_for_ever():
    bench = Bench(60)
    bench.command("equalise", hours=2)
    assert hours(hours(bench, 10).at(100), 1.5).charge.reason == "equalising"
    bench = Bench(60)
    bench.command("equalise", hours=2)
    assert hours(bench, 75).charge.reason == "cleared"


def test_the_schedule_and_a_charge_under_way_outlast_restarts():
    bench = hours(Bench(100, equalising={"every_days": 2, "hours": 4}), 30).restarted()
    assert not hours(bench, 17).charge.connected
    bench = hours(bench, 2).restarted()
    assert hours(bench, 2).charge.reason == "equalising"
    assert not hours(bench, 2).charge.connected
    assert hours(bench, 44).charge.connected


def test_only_the_config_raises_the_over_voltage_level_and_only_meanwhile():
    for settings, passed in (({}, False), ({"over_voltage_v": 16.3}, True)):
        bench = Bench(100, battery=FLOODED, equalising=settings)
        bench.command("equalise")
        assert hours(bench, 1, 16.1).charge.connected == passed
    assert not bench.command("stop_equalising")
    assert bench.run(10, 16.1).charge.reason == "over-voltage"
    assert "over-voltage" in bench.command("equalise")


def test_an_override_comes_first_and_the_charge_then_goes_on():
    bench = Bench(100)
    bench.command("equalise")
    hours(bench, 1).command("override", relay="charge", connected=False, duration_s=2 * HOUR)
    assert not hours(bench, 1).charge.connected
    assert hours(bench, 2).charge.reason == "equalising"


def test_it_is_refused_with_the_reason():
    assert "no equalising" in Bench().command("stop_equalising")
    assert "1 to 72" in Bench().command("equalise", hours=0)
    assert "lithium" in Bench(battery={"type": "li-ion", "cells": 3}).command("equalise")
    for config, words in (
        ({"battery": {"type": "lipo"}, "equalising": {"every_days": 30}}, "ruins lithium"),
        ({"battery": FLOODED, "equalising": {"over_voltage_v": 17}}, "above 16.50 V"),
    ):
        assert words in str(raised(ConfigError, resolve, config))


def test_it_is_not_loaded_unless_wanted_and_a_state_without_it_opens():
    bench = Bench(100)
    bench.command("equalise", hours=1)
    assert hours(bench, 2).restarted().monitor.equaliser is None
    saved = bench.monitor.save()
    del saved["equalising"]
    assert not hours(Bench(saved=saved, equalising={"every_days": 9}), 1).charge.connected
