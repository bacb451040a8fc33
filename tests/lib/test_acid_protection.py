from tests.lib.bench import Bench
from tests.lib.support import near

HOUR = 3600
STANDBY = {"policy": "standby"}


def drain_to_cut(bench, celsius, sulphated_v=0.0):
    """The SoC at which a light load is cut."""
    monitor = bench.monitor
    while bench.load.connected:
        voltage_v = monitor.profile.ocv_at(monitor.estimate.soc_pct) - sulphated_v
        bench.run(900, voltage_v, load_a=1.5, celsius=celsius, step_s=900)
    return monitor.estimate.soc_pct


def cold(soc_pct=80, **sections):
    """With its charger's cold limit out of the way."""
    limits = dict(sections.pop("protection", {}), charge_min_c=-40)
    return Bench(soc_pct, protection=limits, **sections)


def on_float(**sections):
    return Bench(100, protection=STANDBY, **sections).run(HOUR, 13.6, 0.4, celsius=25, step_s=600)


def heat(bench, charge_a, c_per_ah):
    """The Ah that go in before the charger is cut, up to 100."""
    taken_ah = 0
    while bench.charge.connected and taken_ah < 100:
        bench.run(300, 13.6, charge_a, celsius=min(45, 25 + c_per_ah * taken_ah), step_s=300)
        taken_ah += charge_a / 12
    return taken_ah


def test_the_load_is_cut_above_the_soc_at_which_the_acid_freezes():
    # Acid of gravity 1.15 freezes at -15 °C and of 1.19 at -24: 1.995 and 2.035 V a cell.
    for kind in ("agm", "flooded"):
        for celsius, cell_v in ((-15, 1.995), (-24, 2.035)):
            bench = cold(battery={"type": kind})
            freezing_pct = bench.monitor.profile.soc_at(6 * cell_v)
            assert freezing_pct + 5 < drain_to_cut(bench, celsius) < freezing_pct + 13
            assert bench.load.reason == "frost" and "frost" in bench.alarms


def test_a_light_frost_no_thermometer_or_the_setting_leave_the_usual_cut():
    for bench, celsius in (
        (cold(), -5),
        (cold(), None),
        (cold(protection={"frost_floor": False}), -24),
    ):
        near(drain_to_cut(bench, celsius), 20, 0.5)
        assert bench.load.reason == "soc-low"


def test_a_battery_whose_voltage_shows_weak_acid_is_cut_sooner():
    assert drain_to_cut(cold(95), -20, 0.35) > drain_to_cut(cold(95), -20) + 10


def test_a_mild_afternoon_does_not_undo_the_floor_but_a_thaw_or_a_charge_does():
    bench = cold()
    cut_pct = drain_to_cut(bench, -24)
    assert not bench.run(6 * HOUR, 12.3, celsius=-16, step_s=600).load.connected
    assert bench.run(600, 12.3, celsius=5, step_s=60).load.connected
    bench = cold()
    drain_to_cut(bench, -24)
    bench = bench.restarted()
    for rise_pct, connected in ((8, False), (12, True)):
        bench.monitor.estimator.set_soc(cut_pct + rise_pct, True)
        assert bench.run(300, 12.4, celsius=-24, step_s=60).load.connected == connected


def test_a_floor_near_the_recharge_threshold_keeps_the_charger_on_a_full_battery():
    for charge_on_pct, connected in ((30, True), (60, True), (70, False)):
        bench = cold(protection={"charge_on_pct": charge_on_pct}).at(100)
        assert not bench.charge.connected
        assert bench.run(120, 12.9, celsius=-24, step_s=60).charge.connected == connected


def test_a_battery_that_would_freeze_is_charged_below_the_cold_limit_unless_it_has():
    def charged(soc_pct, **limits):
        bench = Bench(soc_pct, protection=limits)
        voltage_v = bench.monitor.profile.ocv_at(soc_pct)
        return bench.run(2 * HOUR, voltage_v, celsius=-24, step_s=300).charge.connected

    assert [charged(soc_pct) for soc_pct in (80, 60, 48, 35)] == [False, True, True, False]
    assert not charged(48, charge_min_c=-20)


def test_a_full_battery_that_takes_current_and_warms_loses_its_charger():
    for method in ("coulomb", "adaptive"):
        for charge_a in (4, 15):
            bench = on_float(estimator={"method": method})
            assert heat(bench, charge_a, 0.4) < 35
            assert bench.charge.reason == "thermal-runaway" and "thermal-runaway" in bench.alarms


def test_the_charger_stays_off_for_hours_even_over_a_restart_and_no_override_helps():
    bench = on_float()
    heat(bench, 7, 0.4)
    assert "thermal-runaway" in bench.command("override", relay="charge", connected=1, duration_s=9)
    assert not bench.restarted().run(3 * HOUR, 12.9, celsius=30, step_s=600).charge.connected
    assert not bench.run(12 * HOUR, 12.9, celsius=30, step_s=600).charge.connected
    assert bench.run(12 * HOUR, 12.9, celsius=25, step_s=600).charge.connected


def test_current_without_warming_is_an_alarm_and_no_cut():
    for celsius in (25, None):
        bench = on_float().run(4 * HOUR, 13.6, 7, celsius=celsius, step_s=600)
        assert not bench.alarms
        bench.run(4 * HOUR, 13.6, 7, celsius=celsius, step_s=600)
        assert bench.alarms == {"overcharge"} and bench.charge.connected


def test_hot_afternoons_are_no_runaway_even_with_a_load_that_bypasses_the_sensor():
    for charge_a in (0.5, 3):
        bench = on_float()
        for hour in range(96):
            bench.run(HOUR, 13.6, charge_a, celsius=20 + abs(hour % 24 - 12), step_s=1200)
        assert bench.moves() == []
        assert bool(bench.alarms) == (charge_a == 3)


def test_a_fast_charge_that_warms_a_flat_battery_is_no_runaway():
    # The second has been told that it is full, and is half empty.
    for soc_pct, until_ah in ((25, 80), (100, 50)):
        bench = Bench(soc_pct, protection=STANDBY).run(60, 12.2, celsius=20, step_s=60)
        for ah in range(0, until_ah, 3):
            bench.run(600, 13.8, 18, celsius=20 + ah / 5, step_s=600)
        assert bench.charge.connected and not bench.alarms


def test_a_large_charger_is_let_through_but_the_sensors_and_the_wirings_limits_trip():
    small = {"capacity_ah": 18}
    assert Bench(30, battery=small).run(60, 13.9, 19, step_s=10).charge.connected
    assert not Bench(30, battery=small).run(60, 13.9, 21, step_s=10).charge.connected
    thin = Bench(30, battery=small, protection={"charge_limit_a": 10})
    assert not thin.run(60, 13.9, 12, step_s=10).charge.connected


def test_a_new_battery_gets_the_charger_and_none_of_the_old_ones_record():
    bench = on_float()
    heat(bench, 7, 0.4)
    history = bench.monitor.history
    history.deepest_pct, before = 12, history.counters()
    assert bench.command("new_battery") == ""
    assert history.deepest_pct is None and history.counters() == before
    assert bench.run(120, 12.8, celsius=25, step_s=60).charge.connected and not bench.alarms
