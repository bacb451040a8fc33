from leadline.snapshot import snapshot_of
from tests.lib.bench import Bench
from tests.lib.support import near


def warned(bench, soc_pct, celsius=None):
    bench.monitor.estimator.set_soc(soc_pct, True)
    return "low-battery" in bench.run(360, celsius=celsius, step_s=60).alarms


def hours_left(bench, celsius=None):
    """At 5 A from 100 Ah, which is 5 points an hour."""
    state = snapshot_of(bench.run(120, load_a=5, celsius=celsius, step_s=20).monitor)
    near(state["time_to_empty_s"] / 3600, state["soc_pct"] / 5, 0.1)
    return state["time_to_cut_s"] and state["time_to_cut_s"] / 3600


def test_the_warning_comes_ten_points_before_the_cut_and_does_not_flicker():
    bench = Bench()
    assert [warned(bench, soc) for soc in (31, 29, 34, 36, 31)] == [0, 1, 1, 0, 0]
    assert bench.moves() == []


def test_the_warning_follows_its_margin_the_threshold_and_the_frost():
    assert warned(Bench(protection={"warn_margin_pct": 25}), 44)
    assert warned(Bench(protection={"load_off_pct": 35}), 44)
    assert warned(Bench(), 48, -18) and not warned(Bench(), 48, 0)
    bench = Bench()
    assert not bench.command("set_thresholds", warn_margin_pct=2)
    assert not warned(bench.restarted(), 23)
    assert "0 to 60" in bench.command("set_thresholds", warn_margin_pct=61)


def test_a_voltage_that_gives_out_early_is_warned_of_before_its_cut():
    bench = Bench(80).run(30, 11.2)
    assert bench.alarms == {"low-battery"} and bench.load.connected


def test_an_estimators_doubt_is_an_alarm_for_as_long_as_it_lasts():
    bench = Bench()
    for doubt in ("sulphation", None):
        bench.monitor.estimate.doubt = doubt
        assert bench.run(20).alarms == ({doubt} if doubt else set())


def test_the_time_to_the_cut_ends_at_whatever_will_cut_the_load():
    near(hours_left(Bench(70)), 10, 0.1)
    near(hours_left(Bench(70, protection={"load_off_pct": 35})), 7, 0.1)
    near(hours_left(Bench(70, load_relay={"pin": None})), 14, 0.1)
    frosty = Bench(70)
    near(hours_left(frosty, -18), (70 - snapshot_of(frosty.monitor)["load_cut_pct"]) / 5, 0.1)
    assert hours_left(frosty, -18) < 6
    # An AGM battery rests at the under-voltage level with 5 % left.
    held = Bench(70)
    held.command("override", relay="load", connected=True, duration_s=86_400)
    near(hours_left(held), 13.0, 0.1)


def test_a_load_that_is_off_has_no_time_left():
    assert hours_left(Bench(15)) is None
