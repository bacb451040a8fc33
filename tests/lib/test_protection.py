from tests.lib.bench import Bench


def test_charge_relay_opens_at_100_and_closes_at_70():
    bench = Bench()
    positions = [bench.at(soc).charge.connected for soc in (99.9, 100, 85, 70.1, 70, 99)]
    assert positions == [True, False, False, False, True, True]
    assert bench.moves() == [("charge", 0, "soc-high"), ("charge", 1, "soc-fallen")]


def test_load_relay_opens_at_20_and_closes_at_40():
    bench = Bench()
    positions = [bench.at(soc).load.connected for soc in (20.1, 20, 30, 39.9, 40, 21)]
    assert positions == [True, False, False, False, True, True]
    assert bench.moves() == [("load", 0, "soc-low"), ("load", 1, "soc-recovered")]


def test_an_unsure_low_estimate_keeps_the_load_only_while_charging():
    bench = Bench(15)
    bench.monitor.estimate.soc_high_pct = 45
    assert bench.run(120, charge_a=10, load_a=2, step_s=10).load.connected
    assert not bench.run(1, load_a=2).load.connected


def test_all_four_thresholds_are_settings():
    levels = {"charge_off_pct": 90, "charge_on_pct": 80, "load_off_pct": 50, "load_on_pct": 60}
    bench = Bench(70, protection=levels)
    assert [bench.at(soc).charge.connected for soc in (89, 90, 81, 80)] == [1, 0, 0, 1]
    assert [bench.at(soc).load.connected for soc in (51, 50, 59, 60)] == [1, 0, 0, 1]


def test_standby_leaves_a_full_battery_on_float_but_keeps_the_backstop():
    bench = Bench(protection={"policy": "standby"})
    assert bench.at(100).run(600, 13.7, step_s=10).charge.connected
    assert bench.run(6, 15.5).charge.reason == "over-voltage"


def test_absorption_does_not_trip_over_voltage():
    for battery, absorption_v in (("agm", 14.8), ("gel", 14.4), ("flooded", 15.5)):
        assert Bench(battery={"type": battery}).run(30, absorption_v).charge.connected


def test_over_voltage_follows_temperature_and_cells():
    assert Bench().run(10, 15.4, celsius=0).charge.connected
    assert not Bench().run(10, 15.4, celsius=25).charge.connected
    assert not Bench().run(10, 14.9, celsius=45).charge.connected
    assert Bench(battery={"cells": 12}).run(10, 29.6).charge.connected
    assert not Bench(battery={"cells": 12}).run(10, 30.6).charge.connected


def test_over_voltage_clears_only_well_below_its_level():
    bench = Bench().run(10, 15.5).run(900, 14.5, step_s=10)
    assert not bench.charge.connected
    assert not bench.run(280, 13.2, step_s=10).charge.connected
    assert bench.run(30, 13.2, step_s=10).moves()[-1] == ("charge", 1, "cleared")


def test_under_voltage_cuts_after_its_delay_whatever_the_estimate():
    bench = Bench(90)
    assert bench.run(58, 11.5).load.connected
    assert bench.run(3, 11.5).moves() == [("load", 0, "under-voltage")]
    assert "under-voltage" in bench.alarms


def test_under_voltage_allows_for_the_load_within_a_limit():
    assert Bench().run(120, 11.5, load_a=18, step_s=5).load.connected
    small = {"capacity_ah": 7}
    assert not Bench(battery=small).run(70, 10.9, load_a=15, step_s=5).load.connected


def test_under_voltage_allows_for_polarisation_and_for_the_cold():
    assert Bench().run(120, 11.3, load_a=18, step_s=10).load.connected
    assert not Bench().run(70, 11.15, load_a=18, step_s=10).load.connected
    assert Bench().run(120, 11.15, load_a=18, celsius=-5, step_s=10).load.connected


def test_a_motor_start_is_ridden_through():
    """Field fault: motor start dips the voltage for a second."""
    bench = Bench()
    for _ in range(80):
        bench.run(1, 9.5, load_a=21).run(2, 12.3, load_a=5)
    assert bench.moves() == []


def test_noise_about_the_level_cannot_put_off_a_trip():
    bench = Bench()
    for _ in range(20):
        bench.run(9, 11.55).run(1, 11.62)
    assert not bench.load.connected


def test_rebound_and_hovering_do_not_chatter():
    """Field fault: voltage rebounds after a cut; SoC hovers at a threshold."""
    bench = Bench().run(70, 11.3, step_s=5).run(3600, 12.2, step_s=60)
    assert bench.moves() == [("load", 0, "under-voltage")]
    bench = Bench()
    for soc in (19.9, 20.1, 19.8, 20.4, 19.9, 21):
        bench.at(soc)
    assert bench.moves() == [("load", 0, "soc-low")]


def test_a_relay_rests_between_moves_except_for_safety():
    bench = Bench().at(60)
    bench.monitor.estimator.set_soc(10)
    assert not bench.run(1).load.connected
    bench.monitor.estimator.set_soc(60)
    assert not bench.run(59).load.connected
    assert bench.run(1).load.connected
    assert not bench.run(11, load_a=21).load.connected


def test_over_current_cuts_each_side_and_retries_later():
    bench = Bench().run(9, charge_a=21, load_a=21)
    assert bench.moves() == []
    bench.run(2, charge_a=21, load_a=21)
    assert (bench.charge.reason, bench.load.reason) == ("over-current", "over-current")
    assert not bench.run(580, step_s=10).load.connected
    assert bench.run(30, step_s=10).load.connected


def test_temperature_cuts_the_charger_before_the_load():
    bench = Bench().run(15, celsius=52)
    assert bench.moves() == [("charge", 0, "too-hot")]
    assert not bench.run(15, celsius=62).load.connected
    assert not bench.run(200, celsius=47, step_s=10).charge.connected
    assert bench.run(70, celsius=44, step_s=10).charge.connected
    assert Bench().run(15, celsius=-25).moves() == [("charge", 0, "too-cold")]


def test_a_lost_thermometer_holds_its_trip_for_an_hour():
    bench = Bench().run(15, celsius=52)
    assert not bench.run(3400, step_s=100).charge.connected
    assert bench.run(300, step_s=100).charge.connected


def test_a_flat_battery_gets_its_charger_back_although_counted_full():
    bench = Bench().at(100).run(140, 11.2, step_s=10)
    assert bench.charge.connected
    assert not bench.load.connected


def test_with_no_sensor_at_all_the_load_goes_and_the_charger_stays():
    bench = Bench().at(100).run(140, None, None, None, step_s=10)
    assert (bench.charge.connected, bench.load.reason) == (True, "sensor-fault")


def test_latches_and_trips_outlast_a_restart():
    bench = Bench().at(20).at(30).run(10, 15.5).restarted().run(120, 14.5, step_s=10)
    assert (bench.load.connected, bench.load.reason) == (False, "soc-low")
    assert (bench.charge.connected, bench.charge.reason) == (False, "over-voltage")
    assert bench.moves() == []


def test_another_battery_in_the_config_drops_the_estimate_and_keeps_the_counters():
    bench = Bench(21).run(3600, load_a=10, step_s=60).restarted(battery={"capacity_ah": 50})
    assert bench.run(1, 12.7).monitor.estimate.soc_pct > 70
    assert bench.load.connected
    assert bench.monitor.history.counters()["discharged_ah"] > 9


def test_what_the_charger_gives_the_load_is_no_over_current_of_the_battery():
    small = {"capacity_ah": 1.2}
    assert Bench(battery=small).run(20, 13.6, charge_a=6, load_a=5).charge.connected
    assert not Bench(battery=small).run(20, 13.6, charge_a=6, load_a=2).charge.connected
    assert not Bench(battery=small).run(20, 13.6, charge_a=21, load_a=19).charge.connected
    chosen = Bench(battery=small, protection={"charge_limit_a": 5})
    assert not chosen.run(20, 13.6, charge_a=6, load_a=5).charge.connected


def test_a_voltage_sensor_stuck_at_full_scale_does_not_starve_the_battery():
    bench = Bench().run(4 * 3600, 24.0, step_s=300)
    assert bench.moves() == [("charge", 0, "over-voltage")]
    assert bench.run(4 * 3600, 24.0, step_s=300).moves()[1:] == [("charge", 1, "cleared")]
    assert bench.alarms == {"voltage-sensor-saturated"}
    assert not bench.run(6, 16.0).charge.connected


def test_a_test_that_a_restart_cuts_short_is_followed_by_a_recharge():
    bench = Bench().at(100)
    assert not bench.command("start_test")
    bench = bench.run(1800, 12.5, load_a=10, step_s=60).restarted()
    assert bench.run(70, step_s=10).charge.connected
