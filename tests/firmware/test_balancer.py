"""The balancer, through the whole firmware, on the simulated pack."""

import json

import pytest

from benchmarks.balancing import at_rest, meets_target
from tools.simulator.launch import Simulation


@pytest.fixture
def rig(make_rig):
    return make_rig(scenario="lipo-3s").steady()


@pytest.mark.parametrize("seed", [1, 2, 3])
def test_the_papers_pack_comes_within_a_point_in_450_s_and_stays(make_rig, seed):
    outcome = at_rest(make_rig(scenario="lipo-3s", seed=seed), duration_s=1200)
    assert meets_target(outcome), vars(outcome)
    converter = outcome.pack.converter
    assert converter.given_c < 0.75 * converter.taken_c


def test_it_balances_on_micropython_too():
    with Simulation("micropython", scenario="lipo-3s", duration_s=450) as simulation:
        rows = [row for kind, row in simulation.messages() if kind == "row"]
    socs_pct = [rows[-1][f"cell{n}_soc_pct"] for n in (1, 2, 3)]
    assert max(socs_pct) - min(socs_pct) < 1
    assert rows[0]["true_soc_pct"] == 75 and rows[-1]["true_soc_pct"] > 77.5


def test_it_waits_until_every_tap_is_calibrated(make_rig):
    two_taps = {"version": 1, "channels": {f"tap{n}": {"gain": 1, "offset": 0} for n in (1, 2)}}
    rig = make_rig(scenario="lipo-3s", files={"calibration.json": json.dumps(two_taps).encode()})

    @rig.play
    def script():
        yield 70
        assert rig.alarms == {"taps-uncalibrated"} and rig.plant.load_connected
        assert rig.plant.battery.converter.given_c == 0


def test_cells_are_measured_with_the_switches_off_and_settled(rig):
    pack, errors_v = rig.plant.battery, []

    @rig.play
    def script():
        yield 20
        read = rig.node.sensors.read

        def watched_read(elapsed_ms):
            errors_v.append(2 * rig.chip.analog_v["ads0"] - pack.cells_v[0])
            return read(elapsed_ms)

        rig.node.sensors.read = watched_read
        yield 10.3
        assert len(errors_v) >= 10 and max(map(abs, errors_v)) < 0.005
        assert 2 * rig.chip.analog_v["ads0"] - pack.cells_v[0] > 0.03


def test_the_estimator_is_told_the_charge_that_was_moved(rig):
    pack = rig.plant.battery

    @rig.play
    def script():
        yield 20
        before_pct = pack.socs_pct
        yield 10
        moved_a = [(b - a) * 36 * 2.2 / 10 for a, b in zip(before_pct, pack.socs_pct, strict=True)]
        assert rig.node.monitor.sample.balance_a == pytest.approx(moved_a, abs=0.12)


def test_after_ctrl_c_the_relays_are_open_and_the_switches_driven_low(rig):
    @rig.play
    def script():
        yield 70
        assert rig.plant.load_connected and rig.state["balancing"]
        rig.soon(rig.press_ctrl_c)
        yield 1
        assert not (rig.plant.load_connected or rig.plant.charge_connected)
        assert [rig.chip.outputs[gpio] for gpio in (18, 19, 32, 33)] == [0] * 4
        assert {b"18=0", b"19=0", b"32=0", b"33=0"} <= set(rig.files.read("outputs.txt").split())


def test_a_stall_inside_c_code_is_left_to_the_watchdog_at_a_safe_duty(rig):
    pack = rig.plant.battery

    @rig.play
    def script():
        yield 20
        rig.machine.Timer.held_up = True
        rig.node._measure = lambda: rig.clock.advance(3_600_000_000)
        before_pct = pack.socs_pct[2]
        yield from rig.until(lambda: not rig.chip.running, 32, 0.1)
        assert not pack.converter.active and not pack.converter.violations
        assert 0.3 < before_pct - pack.socs_pct[2] < 0.7


def test_a_short_stall_only_interrupts_the_run(rig):
    @rig.play
    def script():
        yield 20
        rig.node._measure = lambda: rig.clock.advance(5_000_000)
        yield 3
        assert not rig.plant.battery.converter.active
        del rig.node._measure
        yield from rig.until(lambda: rig.plant.battery.converter.active, 6, 0.3)


@pytest.mark.slow
def test_blown_fuses_raise_an_alarm_and_end_the_attempt(rig):
    rig.plant.battery.converter.dead = {0, 1}

    @rig.play
    def script():
        yield from rig.until(lambda: "balancer-overworked" in rig.alarms, 6 * 3600, 60)
        yield 1800
        assert not rig.state["balancing"] and rig.plant.load_connected
