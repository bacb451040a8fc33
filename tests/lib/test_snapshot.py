from leadline.snapshot import snapshot_of
from tests.lib.bench import Bench


def overrides(bench):
    state = snapshot_of(bench.monitor)
    return state.get("charge_override_s"), state.get("load_override_s")


def test_an_override_counts_down_and_is_then_left_out():
    bench = Bench().run(70, step_s=10)
    assert overrides(bench) == (None, None)
    assert not bench.command("override", relay="load", connected=False, duration_s=600)
    assert overrides(bench.run(100, step_s=10)) == (None, 500)
    assert overrides(bench.run(500, step_s=10)) == (None, None)


def test_a_capacity_test_is_no_override():
    bench = Bench(100).run(70, load_a=5, step_s=10)
    assert not bench.command("start_test")
    assert bench.run(70, load_a=5, step_s=10).charge.reason == "capacity-test"
    assert overrides(bench) == (None, None)


def test_a_current_that_no_sensor_gave_is_marked():
    def estimated(bench, **currents):
        return snapshot_of(bench.run(10, **currents).monitor).get("current_estimated")

    assert estimated(Bench(), load_a=2) is None
    assert estimated(Bench(), charge_a=None, load_a=None) == 1
    assert estimated(Bench(estimator={"method": "sensorless"}), load_a=2) == 1
