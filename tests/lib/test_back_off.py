from leadline.snapshot import snapshot_of
from tests.lib.bench import Bench

HOUR = 3600


def short_circuit(bench):
    """The minutes for which the load then stays off."""
    assert not bench.run(20, load_a=21, step_s=10).load.connected
    minutes = 0
    while not bench.load.connected:
        minutes += 1
        bench.run(60, step_s=60)
    return minutes


def test_each_trip_waits_longer_up_to_four_hours():
    bench = Bench()
    assert [short_circuit(bench) for _ in range(6)] == [10, 15, 60, 240, 240, 240]


def test_quiet_hours_forgive_one_trip_at_a_time():
    bench = Bench()
    for _ in range(3):
        short_circuit(bench)
    assert short_circuit(bench.run(3 * HOUR, step_s=600)) == 60
    assert short_circuit(bench.run(9 * HOUR, step_s=600)) == 10


def test_no_lasting_fault_moves_a_relay_more_than_24_times_a_day():
    for relay, troubled, calm in (
        ("load", (10.5, 0, 0.1), 12.6),
        ("charge", (15.6, 0.1, 0), 13.0),
    ):
        bench = Bench()
        switch = getattr(bench, relay)
        for _ in range(24 * 30):
            bench.run(120, *(troubled if switch.connected else (calm,)), step_s=120)
        assert 10 <= len(bench.moves()) <= 24


def test_the_wait_is_reported_and_an_override_ends_it_once():
    bench = Bench()
    for _ in range(3):
        short_circuit(bench)
    assert snapshot_of(bench.monitor)["load_wait_s"] is None
    bench.run(10, load_a=21, step_s=10).run(HOUR, step_s=600)
    assert snapshot_of(bench.monitor)["load_wait_s"] == 3 * HOUR
    assert bench.load.reason == "over-current"
    assert not bench.command("override", relay="load", connected=True, duration_s=86_400)
    assert bench.run(1).load.connected
    assert short_circuit(bench) == 240


def test_a_waiting_charger_comes_back_once_the_battery_has_been_drawn_down():
    bench = Bench(90)
    for _ in range(3):
        bench.run(10, 15.6, step_s=10).run(3700, 13, step_s=100)
    assert not bench.run(10, 15.6, step_s=10).run(HOUR, load_a=18, step_s=300).charge.connected
    assert bench.run(900, load_a=18, step_s=300).charge.connected


def test_a_charger_that_overheats_the_battery_waits_though_the_soc_falls():
    bench = Bench(90)
    for _ in range(3):
        bench.run(600, celsius=55, step_s=60).run(3700, celsius=30, step_s=100)
    bench.run(600, celsius=55, step_s=60).run(900, celsius=30, step_s=60)
    assert not bench.at(50).charge.connected and bench.charge.reason == "too-hot"
    assert bench.run(4 * HOUR, celsius=30, step_s=300).charge.connected


def test_cuts_for_low_soc_back_off_from_the_third_until_the_owner_steps_in():
    bench = Bench()
    assert [bench.at(19).at(41).load.connected for _ in range(3)] == [True, True, False]
    assert not bench.command("set_soc", soc_pct=60)
    assert bench.run(1).load.connected


def test_a_full_battery_is_no_trip():
    bench = Bench()
    assert all(bench.at(100).at(70).charge.connected for _ in range(5))
