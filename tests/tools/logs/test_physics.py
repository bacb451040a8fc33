"""What a name suggests is held against the readings."""

import math

import pytest

from tests.tools.logs.made_up import (
    PLAIN,
    READINGS,
    assert_holds,
    notes,
    plain,
    read,
    refusal,
    series,
    text_of,
)
from tools.logs.names import meaning_of


def moved_ah(r):
    return sum(abs(each.a) for each in READINGS[: r.s // 60 + 1]) / 60


@pytest.mark.parametrize(
    ("name", "quantity", "scale"),
    [
        ("packMilliAmps", "current", 1e-3),
        ("current milli-amperes", "current", 1e-3),
        ("MILLIAMPS", "current", 1e-3),
        ("battery_milli_volts", "voltage", 1e-3),
        ("upMilliSeconds", "time", 1e-3),
        ("mAH", "charge", 1e-3),
        ("Used mA h", "charge", 1e-3),
        ("Amp-hr", "charge", 1),
        ("ampHours", "charge", 1),
        ("Watt hours", "energy", 1),
        ("kWH", "energy", 1e3),
    ],
)
def test_units_of_several_words(name, quantity, scale):
    assert meaning_of(name).unit[:2] == (quantity, scale)


def test_a_power_column_gives_the_currents_unit(tmp_path):
    text = text_of("time_s,voltage,current,P (W)", lambda r: f"{r.s},{r.v},{r.a * 100},{r.a * r.v}")
    log = read(tmp_path, text)
    assert_holds(log)
    assert '"current" is in 0.01A, as "P (W)" shows' in notes(log)


def test_a_charge_column_gives_the_times_unit(tmp_path):
    text = text_of("time,V,A,Ah", lambda r: f"{r.s // 60},{r.v},{r.a},{moved_ah(r):.2f}")
    assert_holds(read(tmp_path, text))


def test_a_stated_unit_that_the_charge_column_contradicts(tmp_path):
    text = text_of("time_s,V,mA,Ah", lambda r: f"{r.s},{r.v},{r.a},{moved_ah(r)}")
    assert "give --current-unit A or --current-unit mA" in refusal(tmp_path, text)
    log = read(tmp_path, text, current_unit="A")
    assert_holds(log)
    assert "WARNING" not in notes(log)
    assert 'WARNING: "Ah" is 1,000 times' in notes(read(tmp_path, text, current_unit="mA"))


@pytest.mark.parametrize(
    ("name", "cell", "cause"),
    [
        ("mAH", lambda r: 1000 * moved_ah(r), "is named as the time"),
        ("time", moved_ah, "as a count of charge does"),
        ("Cap h", lambda r: r.s, "may be no time"),
        ("t", lambda r: 20 + r.s // 60 % 2, "goes back and forth"),
        ("runtime", lambda r: 4000 - r.s, "counts down"),
    ],
)
def test_what_does_not_run_as_time_is_not_taken_for_it(tmp_path, name, cell, cause):
    text = text_of(f"No,{name},V,A", lambda r: f"{r.s},{cell(r)},{r.v},{r.a}")
    message = refusal(tmp_path, text)
    assert cause in message and '--time-column (perhaps "No"' in message
    assert_holds(read(tmp_path, text, time_column=["No"]))


def test_a_time_that_stands_still_or_restarts_gives_way(tmp_path):
    def row(r):
        return f"2024-02-01 09:00:00,0:{r.s // 60 % 20:02}:00,0:{r.s // 60:02}:00,{r.v},{r.a}"

    assert_holds(read(tmp_path, text_of("Date,Time,Test run time,V,A", row)))


def test_a_daily_summary(tmp_path):
    rows = "".join(f"{n},2024-05-{20 - n},{n}0,12.{n},14.4,3{n}\n" for n in range(9))
    text = "Day,Date,Yield (Wh),Vbat min,Vbat max,Float time (min)\n" + rows
    for flags in ({}, {"voltage_column": "4"}):
        assert "it is a daily summary" in refusal(tmp_path, text, **flags)
    forced = read(tmp_path, text, voltage_column="4", time_column=["Date"])
    assert "WARNING: it is a daily summary" in notes(forced)
    by_hand = "Date,Voltage\n" + "".join(f"2024-05-1{n},12.{9 - n}\n" for n in range(9))
    assert len(read(tmp_path, by_hand)) == 9


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("No,Voltage,Current,Mode", "1,{r.v},{r.a},on,{r.at}"),
        ("time_s,voltage,current", lambda r: f"{r.s // 60},{r.s},{r.v},{r.a}"),
        ("time,voltage,current", "{r.at:%F,%T},{r.v},{r.a}"),
        ("time_s,voltage,current", "{r.s},{r.v},{r.a},7,8"),
    ],
    ids=["the time last", "a count first", "a date and a time", "two more"],
)
def test_a_header_that_is_short_of_the_rows(tmp_path, header, row):
    log = read(tmp_path, text_of(header, row))
    assert_holds(log)
    assert "header is short" in notes(log)


@pytest.mark.parametrize(
    ("cell", "pack", "scale"),
    [
        ("Voltage {}", "Sigma", 1),
        ("bms2_cell_voltage_{}", "bms2_u", 100),
        ("Battery {} voltage (V)", "String", 1000),
        ("cellVoltages[{}]", "Voltage", 1),
        ("{}", "Ganz", 1),
    ],
)
def test_the_packs_voltage_is_the_one_that_the_cells_add_up_to(tmp_path, cell, pack, scale):
    names = [cell.format(n) if cell != "{}" else "wxyz"[n - 1] * 3 for n in (1, 2, 3, 4)]

    def row(r):
        cells = ",".join(f"{r.v / 4 + d:.4f}" for d in (0.01, -0.01, 0.02, -0.02))
        return f"{r.s},{cells},{r.a},{r.v * scale:.6g},12.6"

    log = read(tmp_path, text_of(",".join(["time_s", *names, "current_a", pack, "Design"]), row))
    assert_holds(log)
    assert log.cell_count == 4


def test_voltages_that_are_no_batterys(tmp_path):
    text = text_of("time_s,Voltage,Aku", lambda r: f"{r.s},{19 * (r.a >= 0) + 0.2},{r.v}")
    assert "as a panel's voltage does and no battery's; give --voltage-column (perhaps \"Aku\"" in (
        refusal(tmp_path, text)
    )
    assert "WARNING" in notes(read(tmp_path, text, voltage_column="Voltage"))
    fixed = text_of("time_s,Voltage,Load voltage", lambda r: f"{r.s},12.0,{r.v}")
    assert '"Voltage" never moves' in refusal(tmp_path, fixed)


def test_a_voltage_that_is_mostly_empty(tmp_path):
    text = text_of("time_s,U,U,A", lambda r: f"{r.s},{r.v if r.s < 180 else ''},{r.v},{r.a}")
    assert_holds(read(tmp_path, text))
    log = read(tmp_path, text, voltage_column="2", current_sign="charge")
    assert "WARNING: 57 of 60 rows have no voltage" in notes(log) and log.incomplete


def with_powers(name):
    def row(r):
        load_w = 5 + max(0, -r.a) * r.v
        return f"{r.s},{r.v},{0.2 * (r.a > 0)},{load_w},{5 + max(0, r.a) * r.v},40"

    return text_of(f"time_s,Batt V,{name},Load W,PV W,Inside degC", row)


def test_a_converters_current_gives_way_to_the_powers(tmp_path):
    log = read(tmp_path, with_powers("DC-DC current"))
    assert_holds(log)
    assert next(iter(log)).temperature_c is None and '"Inside degC" may not be' in notes(log)


def test_an_unknown_devices_current_is_asked_about(tmp_path):
    text = with_powers("Hvs A")
    assert "give --charge-column 'PV W' --load-column 'Load W' or" in refusal(tmp_path, text)
    assert_holds(read(tmp_path, text, charge_column="PV W", load_column="Load W"))
    assert "WARNING" in notes(read(tmp_path, text, current_column="Hvs A"))


def test_the_sun_is_not_taken_for_the_only_charger_beside_the_grid(tmp_path):
    text = text_of("time_s,voltage,PV (W),Load (W),Grid (W)", "{r.s},{r.v},{r.s},50,40")
    assert 'only charger, beside "Grid (W)"' in refusal(tmp_path, text)


def test_an_unnamed_current_is_pointed_out(tmp_path):
    log = read(tmp_path, text_of("time_s,voltage,field2,field3", "{r.s},{r.v},{r.a},{r.s}"))
    assert not log.has_current and 'the voltage follows "field2" (' in notes(log)


def test_a_current_that_the_voltage_does_not_follow(tmp_path):
    text = text_of(
        "time_s,voltage_v,current_a,ch2_a", lambda r: f"{r.s},{r.v},{math.sin(r.s**2)},{r.a}"
    )
    assert 'the voltage follows "ch2_a", and not "current_a"' in refusal(tmp_path, text)


def test_a_lone_current_that_ignores_the_voltages_steps(tmp_path):
    pulses = series(*[(6, 12.6, 12.6, 0, 0), (6, 12.3, 12.3, -4, -4)] * 15)
    assert "WARNING" not in notes(read(tmp_path, plain(pulses)))
    other = [r._replace(a=round(math.sin(r.s**2), 2)) for r in pulses]
    assert "another circuit's" in notes(read(tmp_path, plain(other), current_sign="charge"))


def test_a_ups_output_current_is_not_the_batterys(tmp_path):
    text = text_of("time_s,battery.voltage,output.voltage,output.current", "{r.s},{r.v},230,0.9")
    assert not read(tmp_path, text).has_current


def test_a_devices_name_in_front_does_not_hide_the_battery(tmp_path):
    header = "time_s,inverter_battery_voltage,inverter_battery_current,battery_heater_current"
    assert_holds(read(tmp_path, text_of(header, "{r.s},{r.v},{r.a},1")))


REST, LOAD = (10, 12.5, 12.5, 0, 0), (30, 12.3, 12.1, -3, -3)


@pytest.mark.parametrize(
    ("legs", "missing"),
    [
        ([REST, LOAD, (30, 12.8, 14.2, -3, -3)], "a charger's"),
        ([(40, 12.7, 11.9, 0, 0), (30, 12.6, 14.2, 3, 3)], "a load's"),
        ([REST, (30, 12.3, 10.5, -3, -3), (20, 11.5, 11.9, 0, 0), (9, 11.6, 10.5, -3, -3)], ""),
        ([REST, (30, 12.9, 14.4, 3, 3), (5, 13.6, 13.1, 0, 0), (30, 13.0, 12.9, 0, 0)], ""),
        ([(60, 12.6, 12.1, -0.2, -0.2), (9, 12.9, 14.4, 9, 9)], ""),
    ],
    ids=["no charger", "no load", "recovery", "settling", "a small load"],
)
def test_a_current_that_misses_a_branch(tmp_path, legs, missing):
    log = read(tmp_path, plain(series(*legs)), current_sign="charge")
    assert log.incomplete == bool(missing) == ("WARNING" in notes(log))
    assert not missing or f"misses {missing}" in notes(log)


@pytest.mark.parametrize("sign", [1, -1])
def test_a_charge_that_tapers_at_once_keeps_its_sign(tmp_path, sign):
    legs = (40, 13.2, 13.7, 20, 20), (4, 14.2, 14.2, 12, 1), (10, 14.2, 14.2, 0.5, 0.1)
    readings = series(*legs)
    assert_holds(read(tmp_path, plain([r._replace(a=sign * r.a) for r in readings])), readings)


def test_the_loggers_soc_gives_the_sign_on_a_plateau(tmp_path):
    text = text_of("time_s,voltage,current,SOC", lambda r: f"{r.s},13.2,5,{80 - r.s // 400}")
    assert {row.current_a for row in read(tmp_path, text)} == {-5}


def test_a_given_sign_wins_with_a_warning(tmp_path):
    log = read(tmp_path, PLAIN, current_sign="discharge")
    assert [row.current_a for row in log] == [-r.a for r in READINGS]
    assert "WARNING" in notes(log)
    assert "WARNING" not in notes(read(tmp_path, PLAIN, current_sign="charge"))


def test_a_temperature_that_swings_like_a_heat_sinks(tmp_path):
    text = text_of("time_s,V,Temp (C)", lambda r: f"{r.s},{r.v},{25 + 15 * (r.s // 420 % 2)}")
    assert {row.temperature_c for row in read(tmp_path, text)} == {None}
    log = read(tmp_path, text, temperature_column="Temp")
    assert {row.temperature_c for row in log} == {25, 40} and "WARNING" in notes(log)


def test_a_temperature_that_may_be_fahrenheit_is_not_used(tmp_path):
    text = text_of("time_s,V,Temp", "{r.s},{r.v},41")
    assert {row.temperature_c for row in read(tmp_path, text)} == {None}
    assert {row.temperature_c for row in read(tmp_path, text, temperature_unit="C")} == {41}


def test_one_value_to_a_line(tmp_path):
    lines = ("Bus Voltage:  {r.v} V", "Shunt Voltage: 2 mV", "Current:  {r.a} A", "")
    row = "\n".join("{r.at:%T}.000 -> " + line for line in lines)
    assert_holds(read(tmp_path, text_of("Sketch: meter", row)))
