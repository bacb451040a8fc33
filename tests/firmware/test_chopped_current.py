"""A PWM controller switches a 14 A panel on and off, and the node reads the mean."""

import subprocess
from pathlib import Path
from statistics import mean

import pytest

from tools.simulator.board.adc import noise_mv
from tools.simulator.board.chopping import Chopped
from tools.simulator.world.dice import Dice

ROOT = Path(__file__).parents[2]
PANEL_A = 14
ON_ADS1115 = {"current": {"charge_pin": "ads1"}}


def chopping_rig(make_rig, changes=None):
    """With Wi-Fi's spikes. The controller lets through the supply that the test sets."""
    rig = make_rig({"display": {"type": "none"}, **(changes or {})}).steady(40, load_a=1)
    rig.machine.ADC.noise[:] = noise_mv(Dice(2), 0.02)
    step = rig.plant.step

    def step_in_full_sun(seconds):
        step(seconds)
        rig.plant.available_a = PANEL_A

    rig.plant.step = step_in_full_sun
    return rig


def readings(rig, seconds):
    """Each second's net current, and its voltage's error."""
    amps, errors_v = [], []
    for _ in range(seconds):
        yield 1
        sample = rig.node.monitor.sample
        amps.append(sample.current_a if sample.load_a is None else sample.charge_a - sample.load_a)
        errors_v.append(sample.voltage_v - rig.plant.battery.voltage_v)
    return amps, errors_v


def errors(rig, hz, duty):
    """Beside the same current unchopped, which takes out the sensors' own errors."""
    rig.steady(None, duty * PANEL_A, 1).plant.charger.chop_hz = 0
    yield 4
    steady_a, steady_v = map(mean, (yield from readings(rig, 25)))
    rig.plant.charger.chop_hz = hz
    # It takes more looks to come upon a narrow pulse.
    yield 10 if 0.05 < duty < 0.95 else 30
    amps, errors_v = yield from readings(rig, 15)
    return [each - steady_a for each in amps], mean(errors_v) - steady_v


# Whole hertz keep step with the node's second, which is the hardest case.
@pytest.mark.parametrize(
    ("hz", "pin_f", "read_us"),
    [(25, 0, 100), (30, 100e-9, 75), (37, 0, 50), (61.3, 0, 75), (100, 0, 100), (1000, 100e-9, 75)],
)
def test_any_duty_reads_within_a_quarter_of_an_amp(make_rig, hz, pin_f, read_us):
    rig = chopping_rig(make_rig)
    rig.harness.pin_f, rig.machine.ADC.read_us = pin_f, read_us

    @rig.play
    def script():
        for duty in (0.02, 0.1, 0.25, 0.5, 0.8, 0.97):
            errors_a, error_v = yield from errors(rig, hz, duty)
            assert abs(mean(errors_a)) < 0.25, duty
            assert sum(abs(each) < 0.25 for each in errors_a) >= 11, (duty, errors_a)
            assert abs(error_v) < 0.015, duty
        assert not rig.alarms
        assert not rig.events("relay")


@pytest.mark.parametrize(
    ("changes", "pin_f"),
    [
        ({"current": {"load_pin": None}}, 100e-9),
        ({"current": {"sensor": "ina226"}}, 100e-9),
        (ON_ADS1115, 100e-6),
    ],
)
def test_each_way_of_sensing_reads_it(make_rig, changes, pin_f):
    rig = chopping_rig(make_rig, changes)
    rig.harness.pin_f = pin_f

    @rig.play
    def script():
        for hz, duty in ((25, 0.1), (30, 0.5), (100, 0.8)):
            errors_a, error_v = yield from errors(rig, hz, duty)
            assert abs(mean(errors_a)) < 0.25, hz
            assert abs(error_v) < 0.015, hz


def test_an_ads1115_without_its_large_capacitor_is_amps_out(make_rig):
    """The limit that docs/hardware.md states."""
    rig = chopping_rig(make_rig, ON_ADS1115)

    @rig.play
    def script():
        errors_a, _ = yield from errors(rig, 30.1, 0.5)
        assert max(map(abs, errors_a)) > 4


def test_dense_spikes_stay_rejected_while_it_is_chopped(make_rig):
    rig = chopping_rig(make_rig)
    noise = rig.machine.ADC.noise
    noise[:] = noise_mv(Dice(2), 0)
    noise[::7] = [1200] * len(noise[::7])

    @rig.play
    def script():
        errors_a, error_v = yield from errors(rig, 50, 0.1)
        assert abs(mean(errors_a)) < 0.25
        assert abs(error_v) < 0.015


def test_a_look_is_short_and_the_steps_are_even_again_once_the_chopping_ends(make_rig):
    rig = chopping_rig(make_rig)
    rig.machine.ADC.noise[:], rig.machine.ADC.read_us = noise_mv(Dice(2), 0), 100
    looks_us = []

    @rig.play
    def script():
        yield 3
        read = rig.node.sensors.bank.refresh

        def timed():
            start_us = rig.clock.now_us
            delay_ms = read()
            looks_us.append(rig.clock.now_us - start_us)
            return delay_ms

        rig.node.sensors.bank.refresh = timed
        yield from errors(rig, 30, 0.5)
        assert 44_000 <= max(looks_us) <= 45_000
        rig.plant.charger.chop_hz = 0
        yield 8
        for _ in range(60):
            assert rig.node.monitor.sample.elapsed_ms == pytest.approx(1000, abs=1)
            yield 1


def test_a_look_allocates_nothing_on_micropython(micropython):
    script = ROOT / "tests" / "micropython" / "chopped_look.py"
    done = subprocess.run(
        [micropython, script, ROOT / "firmware" / "sensors"], capture_output=True, check=False
    )
    assert done.returncode == 0, done.stdout + done.stderr
    assert float(done.stdout) == pytest.approx(1.25 + 0.7 / 4, abs=0.0125)


@pytest.mark.parametrize("lag_s", [0, 0.0005, 0.5])
def test_the_simulated_filter_keeps_the_mean_and_rounds_the_edges(lag_s):
    wave = Chopped(1, 2, 0.25, 50, lag_s)
    assert wave.mean(1234, 41_234) == pytest.approx(1.25)
    points_v = [wave.at(time_us) for time_us in range(4001, 6001, 2)]
    assert wave.mean(4000, 6000) == pytest.approx(mean(points_v))
    swing_v = wave.at(4999) - wave.at(19_999)
    assert swing_v == pytest.approx(0.0075 if lag_s == 0.5 else 1, rel=0.01)
