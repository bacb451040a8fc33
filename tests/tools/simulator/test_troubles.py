"""What ails real batteries, chargers and wiring does so in the simulator too."""

import pytest

from tests.tools.simulator.test_world import delivered_ah, hold
from tools.simulator.world import days
from tools.simulator.world.ailing import AilingLeadAcid
from tools.simulator.world.casing import Casing
from tools.simulator.world.charger import Charger
from tools.simulator.world.dice import Dice
from tools.simulator.world.plant import Plant


def plant_of(battery, supply_a=0.0, load_a=0.0, celsius=25, limit_v=13.6):
    charger = Charger(limit_v, limit_v, 0)
    return Plant(battery, charger, lambda _: supply_a, lambda _: load_a, lambda _: celsius, 0)


def live(plant, hours, step_s=600):
    for _ in range(int(hours * 3600 / step_s)):
        plant.step(step_s)
    return plant


@pytest.mark.parametrize("trouble", ["shed", "hardened", "weakness"])
def test_each_ailment_takes_its_share_of_what_is_delivered(trouble):
    battery = AilingLeadAcid(100, 100, **{trouble: 0.4})
    assert battery.capacity_ah == pytest.approx(60)
    assert delivered_ah(battery, 3) == pytest.approx(60, abs=3.5)


def test_a_weak_cell_hides_behind_the_others_until_it_collapses():
    weak = AilingLeadAcid(100, 5, weakness=0.5)
    assert weak.voltage_v == pytest.approx(AilingLeadAcid(100, 45).voltage_v, abs=0.05)
    assert hold(weak, 0.5, -3).voltage_v > 11.9
    assert hold(weak, 0.65, -3).voltage_v < 11.3
    assert hold(weak, 0.1, 0).voltage_v > 11.9


def test_a_flooded_battery_loses_more_to_a_high_rate():
    assert delivered_ah(AilingLeadAcid(100, 100, battery="flooded"), 5) == pytest.approx(100, abs=2)
    flooded_ah = delivered_ah(AilingLeadAcid(100, 100, battery="flooded"), 20)
    assert 80 < flooded_ah < delivered_ah(AilingLeadAcid(100, 100), 20) - 5


def test_lying_discharged_hardens_the_plates_and_a_long_absorption_undoes_some():
    low, full = (hold(AilingLeadAcid(100, pct), 60 * 24, 0, step_s=3600) for pct in (40, 100))
    assert full.hardened < 0.003
    hardened = low.hardened
    assert 0.05 < hardened < 0.12
    assert hold(low, 200, 10, 13.6, 1800).hardened == pytest.approx(hardened, rel=0.02)
    assert 0.7 * hardened < hold(low, 200, 10, 14.4, 1800).hardened < 0.9 * hardened


def test_a_sulphated_battery_rests_lower_and_takes_less():
    sound, sulphated = AilingLeadAcid(100, 100), AilingLeadAcid(100, 100, hardened=0.3)
    assert sulphated.voltage_v < sound.voltage_v - 0.3
    for battery in (sound, sulphated):
        battery.rest(80)
        hold(battery, 0.1, 50, 14.4)
    assert sulphated.current_a < 0.7 * sound.current_a


def test_acid_freezes_by_its_strength():
    battery = AilingLeadAcid(100, 100)
    assert battery.ice_at(30, -24) > 0 == battery.ice_at(55, -24)
    assert battery.ice_at(0, -12) > 0 == battery.ice_at(0, -5)
    assert battery.ice_at(100, -50) == 0


def test_ice_does_lasting_damage():
    frozen, liquid = (live(plant_of(AilingLeadAcid(100, pct), celsius=-24), 72) for pct in (10, 70))
    assert frozen.battery.capacity_ah < 90 < 99.9 < liquid.battery.capacity_ah


def test_a_shorted_cell_makes_a_floating_battery_take_current_and_heat():
    plant = plant_of(AilingLeadAcid(100, 100), supply_a=10)
    plant.casing = Casing(100, 6, 25)
    assert live(plant, 24).battery.current_a < 0.2
    assert plant.temperature_c < 26
    plant.battery.short_c = 0.1
    assert live(plant, 24).battery.current_a > 5
    assert plant.temperature_c > 50
    plant.charge_connected = False
    assert live(plant, 48).battery.voltage_v == pytest.approx(10.7, abs=0.2)
    assert plant.temperature_c < 26


@pytest.mark.parametrize(("kind", "heat_share"), [("agm", 1), ("flooded", 1 - 1.48 / 2.4)])
def test_an_overcharge_is_all_heat_unless_the_gas_escapes(kind, heat_share):
    battery = AilingLeadAcid(100, 100, battery=kind)
    for _ in range(60):
        battery.step(60, 20, 0, 14.4, 25)
    assert battery.heat_w == pytest.approx(heat_share * 14.4 * battery.current_a, rel=0.01)


def test_a_large_battery_lags_the_air_for_longer():
    small, large = Casing(7, 6, 25), Casing(400, 6, 25)
    for _ in range(120):
        small.follow(60, 0, 0)
        large.follow(60, 0, 0)
    assert 5 < small.celsius < 10 < 15 < large.celsius < 20


def test_a_low_float_fills_a_battery_far_more_slowly_than_an_absorption():
    low, high = (plant_of(AilingLeadAcid(100, 50), 15, limit_v=volts) for volts in (13.3, 14.4))
    assert live(high, 7).battery.soc_pct > 99
    assert live(low, 7).battery.soc_pct < 94
    assert live(low, 24).battery.soc_pct > 99


def test_an_inverter_draws_more_from_a_lower_battery_and_stops_on_a_flat_one():
    full, low = (plant_of(AilingLeadAcid(100, pct)) for pct in (100, 25))
    for plant in (full, low):
        plant.inverter_w = lambda _: 300
        live(plant, 0.1, 60)
        assert plant.load_a * plant.battery.voltage_v == pytest.approx(300, rel=0.01)
    assert low.load_a > 1.07 * full.load_a
    assert min(live(low, 1 / 60, 60).load_a for _ in range(70)) == 0


def test_a_drain_and_a_second_source_pass_the_sensors_and_the_relays():
    plant = plant_of(AilingLeadAcid(100, 50))
    plant.charge_connected = plant.load_connected = False
    plant.drain_a = 1.0
    assert live(plant, 10).battery.soc_pct == pytest.approx(40, abs=0.2)
    assert plant.charge_a == pytest.approx(0) == plant.load_a
    plant.bypass_a = lambda _: 3.0
    assert live(plant, 10).battery.soc_pct == pytest.approx(60, abs=0.3)
    assert plant.charge_a == pytest.approx(0) == plant.load_a


def test_an_engine_runs_on_most_days_and_for_long_once_a_week():
    engine = days.engine(Dice(1), 30, 2)
    hours = [sum(engine(day * days.DAY_S + 360 * n) for n in range(240)) / 300 for day in range(63)]
    assert min(hours[6::7]) > 4.8
    del hours[6::7]
    assert max(hours) < 3.2
    assert 2 <= hours.count(0) <= 16
