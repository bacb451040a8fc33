"""The pin for a buzzer or a generator's start."""

import pytest

from tests.rig import bundle_of

PIN = 13
PLAIN = {"display": {"type": "none"}, "estimator": {"method": "coulomb"}}


def level_at(rig, soc_pct):
    """For `yield from`. It waits for longer than the warning takes to end."""
    rig.plant.battery.rest(soc_pct)
    rig.command("set_soc", soc_pct=soc_pct)
    yield 320
    return rig.chip.outputs[PIN]


@pytest.mark.parametrize(("active", "on"), [("high", 1), ("low", 0)])
def test_it_follows_the_alarm_and_is_never_on_by_accident(make_rig, active, on):
    rig = make_rig(PLAIN | {"warning_output": {"pin": PIN, "active": active}}).steady(60)
    levels = []
    rig.chip.on_output.append(lambda gpio: gpio == PIN and levels.append(rig.chip.outputs.get(PIN)))

    @rig.play
    def script():
        yield 30
        assert levels == [1 - on]
        for soc_pct, warned in ((31, False), (29, True), (34, True), (37, False), (28, True)):
            assert (yield from level_at(rig, soc_pct)) == (on if warned else 1 - on)
            assert ("low-battery" in rig.alarms) == warned and rig.plant.load_connected
        rig.soon(rig.press_ctrl_c)
        yield 5
        assert levels == [1 - on, on, 1 - on, on, 1 - on]


def test_a_generator_runs_to_its_soc_or_until_the_charge_relay_opens(make_rig):
    rig = make_rig(PLAIN | {"warning_output": {"pin": PIN, "until_pct": 80}}).steady(60)

    @rig.play
    def script():
        yield 3
        for soc_pct, level in ((60, 0), (28, 1), (78, 1), (82, 0), (60, 0), (28, 1), (60, 1)):
            assert (yield from level_at(rig, soc_pct)) == level, soc_pct
        rig.command("override", relay="charge", connected=False, duration_s=600)
        yield 3
        assert rig.chip.outputs[PIN] == 0


def test_it_is_not_loaded_without_a_pin(make_rig):
    rig = make_rig(PLAIN).steady(25)

    @rig.play
    def script():
        yield 40
        assert "low-battery" in rig.alarms
        assert bundle_of("firmware.outputs.warning") not in rig.runtime.modules
