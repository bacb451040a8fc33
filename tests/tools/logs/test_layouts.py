"""The same readings, saved in the ways of loggers and spreadsheets."""

import gzip
import json

import pytest

from tests.tools.logs.made_up import (
    PLAIN,
    READINGS,
    START_S,
    assert_holds,
    notes,
    read,
    refusal,
    text_of,
)
from tools.errors import BadInput
from tools.logs import open_log

DEGREES = text_of("Time (s),Voltage (V),Current (A),Temp (°C)", "{r.s},{r.v},{r.a},{r.c}")
SEMICOLONS = PLAIN.replace(",", ";").replace(".", ",")
LINES = PLAIN.splitlines()

SAVED = {
    "crlf": PLAIN.replace("\n", "\r\n"),
    "cr": PLAIN.replace("\n", "\r"),
    "doubled cr": PLAIN.replace("\n", "\r\r\n"),
    "no last newline": PLAIN.rstrip(),
    "gzip": gzip.compress(PLAIN.encode()),
    "tabs": PLAIN.replace(",", "\t"),
    "spaces": PLAIN.replace(",", " "),
    "spaces after commas": PLAIN.replace(",", " ,  "),
    "commented header": "# " + PLAIN.replace(",", " "),
    "padded": text_of("Run time   Battery voltage   Battery current", "{r.s:8} {r.v:17} {r.a:17}"),
    "markdown": text_of("| t | V | I |\n|---|---|---|", "| {r.s} | {r.v} | {r.a} |"),
    "decimal commas": SEMICOLONS,
    "sep line": "sep=;\n" + SEMICOLONS,
    "quoted decimal commas": '"' + SEMICOLONS.replace(";", '","').replace("\n", '"\n"')[:-1],
    "whole lines quoted": "".join(f'"{line}"\n' for line in LINES),
    "titles": "Battery voltage and current log,,\nCapacity,17,Ah\nVoltage,12,V\n,,\n" + PLAIN,
    "title as wide as the table": "Site,Shed,North\n" + PLAIN,
    "empty rows": PLAIN.replace("\n", "\n\n,,\n"),
    "empty first column": "".join(f",{line},,\n" for line in LINES),
    "trailing separator": text_of("time,V,A", "{r.s},{r.v},{r.a},"),
    "footer": PLAIN + "Average,12.5,-0.7\nEnd of log\n",
    "repeated header": "\n".join([*LINES[:30], LINES[0], "# restarted", *LINES[30:], ""]),
    "nuls of a power cut": PLAIN.replace("\n600,", "\n" + "\0" * 200_000 + "600,"),
    "units row": text_of(
        "Time,Voltage,Current\ns,mV,mA", lambda r: f"{r.s},{r.v * 1e3},{r.a * 1e3}"
    ),
    "units in cells": text_of("Time,Battery,Shunt", lambda r: f"{r.s} s,{r.v}V,{r.a * 1e3:.0f} mA"),
    "units that change": text_of(
        "Time,U,I", lambda r: f"{r.s},{r.v} V," + (f"{r.a} A" if r.a < 0 else f"{r.a * 1e3} mA")
    ),
    "thousands": text_of(
        "t (ms)\tU (mV)\tI (mA)", lambda r: f"{r.s * 1000:,}\t{r.v * 1e3:,.0f}\t{r.a * 1e3:,.0f}"
    ),
    "thousands with points": text_of(
        "t (s);U (mV);I (mA)",
        lambda r: f"{r.s:,};{r.v * 1e3:,.0f};{r.a * 1e3:,.0f}".replace(",", "."),
    ),
    "exponents": text_of("time,voltage,current", "{r.s:E},{r.v:E},{r.a:+e}"),
    "typographic minus": PLAIN.replace("-", "−"),
    "full-width digits": PLAIN.replace("12.6", "１２．６"),
    "accounting": PLAIN.replace("-4.25", "(4.25)"),
    "notes with line breaks": text_of(
        'time,"Voltage\n(V)",current,note', '{r.s},{r.v},{r.a},"one, ""two""\nthree"'
    ),
    "a stray quote": PLAIN.replace("_a\n", "_a,note\n").replace("\n60,", ',"5 inch\n60,'),
    "json lines": text_of(
        "",
        lambda r: (
            "tele/shed " + json.dumps({"Time": f"{r.at}", "INA": {"Voltage": r.v, "Current": r.a}})
        ),
    ),
    "serial monitor's times": text_of("23:29:59.000 -> V,I", "{r.at:%T}.000 -> {r.v},{r.a}"),
    "a row for each quantity": text_of("Time;Voltage;Current", "{r.at};{r.v} V;\n{r.at};;{r.a} A"),
    "units that alone name the quantity": text_of(
        "Time,PV,Battery,Battery\n(s),(V),(V),(A)", "{r.s},18,{r.v},{r.a}"
    ),
    "serial monitor": text_of("Starting", "{r.at:%T}.000 -> Voltage: {r.v} V  Current: {r.a} A"),
}


@pytest.mark.parametrize("name", SAVED)
def test_reads_the_same(tmp_path, name):
    assert_holds(read(tmp_path, SAVED[name]))


@pytest.mark.parametrize(
    "encoding",
    [
        "utf-8",
        "utf-8-sig",
        "utf-16",
        "utf-16-le",
        "utf-16-be",
        "utf-32",
        "cp1252",
        "mac_roman",
        "cp437",
    ],
)
def test_encodings(tmp_path, encoding):
    fahrenheit = DEGREES.replace("°C", "°F").replace(",21.5", ",68")
    log = read(tmp_path, fahrenheit.encode(encoding))
    assert_holds(log)
    assert next(iter(log)).temperature_c == pytest.approx(20)


@pytest.mark.parametrize(
    ("header", "encoding"),
    [
        ("时间,电压(V),电流(A)", "gbk"),
        ("Время,Напряжение,Ток", "cp1251"),
        ("時刻,電圧,電流", "shift_jis"),
    ],
)
def test_code_page_is_the_one_that_gives_names(tmp_path, header, encoding):
    assert_holds(read(tmp_path, text_of(header, "{r.s},{r.v},{r.a}").encode(encoding)))


def test_victron_portal_export_with_three_header_rows_newest_first(tmp_path):
    header = (
        "timestamp,Solar Charger [256],,Battery Monitor [279],Battery Monitor [279],\n"
        "Europe/Amsterdam (+01:00),Voltage,Current,Voltage,Current,State of charge\n"
        ",V,A,V,A,%"
    )
    log = read(tmp_path, text_of(header, "{r.at},13.1,0.5,{r.v},{r.a},80", READINGS[::-1]))
    assert_holds(log, start_s=START_S)
    assert "newest row comes first" in notes(log)
    assert not log.has_reference


def test_home_assistant_history_with_a_sensor_to_a_row(tmp_path):
    lines = ["entity_id,state,last_changed"]
    for sensor, field in (("shed_battery_current", "a"), ("shed_battery_voltage", "v")):
        last = None
        for r in READINGS:
            if (value := getattr(r, field)) != last or field == "v":
                lines.append(f"sensor.{sensor},{value},{r.at.isoformat()}.000Z")
            last = value
    lines.append("sensor.shed_pv_voltage,unavailable,2024-02-01T23:30:00.100Z\n")
    assert_holds(read(tmp_path, "\n".join(lines)), start_s=START_S)


def test_influxdb_annotated_export(tmp_path):
    header = "#group,false,false,false,false,true\n,result,_start,_time,_value,_field"
    text = text_of(header, ",,2024-01-01T00:00:00Z,{r.at:%FT%T}Z,{r.v},voltage")
    text += text_of("", ",,2024-01-01T00:00:00Z,{r.at:%FT%T}Z,{r.a},current")
    assert_holds(read(tmp_path, text), start_s=START_S)


def test_a_file_with_no_header_needs_its_columns_by_number(tmp_path):
    bare = PLAIN.partition("\n")[2]
    assert "--voltage-column" in refusal(tmp_path, bare)
    assert_holds(read(tmp_path, bare, time_column=["1"], voltage_column="2", current_column="3"))


def test_a_comma_that_may_be_either_mark(tmp_path):
    text = text_of("time_s;voltage_v;current_a", "{r.s};12;-1,500")
    assert "--decimal" in refusal(tmp_path, text)
    assert next(iter(read(tmp_path, text, decimal="comma"))).current_a == -1.5


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "empty"),
        (LINES[0] + "\n", "no rows of readings"),
        ("Dear diary,\nthe battery is flat.\n", "no rows of readings"),
        (b"PK\x03\x04 workbook", "damaged or cut short"),
        (json.dumps([r._asdict() for r in READINGS], indent=1), "to a line"),
        (bytes(range(256)) * 9, "not text"),
        (gzip.compress(PLAIN.encode())[:-20], "gzip"),
        (SEMICOLONS.replace(";", ","), "the header's 3 cells"),
        (
            PLAIN + PLAIN.replace("voltage_v,current_a", "current_a,voltage_v"),
            "line 62 starts a table",
        ),
        (PLAIN + PLAIN.replace("current_a", "current_ma"), "line 62 starts a table"),
        ("# leadline log 2\n" + PLAIN, "upgrade"),
        (PLAIN + "1," * 100_000, "line 62 is over 65,536 characters"),
    ],
    ids=lambda value: value if len(value) < 40 and isinstance(value, str) else "",
)
def test_refusals_name_the_file_and_the_cause(tmp_path, content, cause):
    message = refusal(tmp_path, content)
    assert "log.csv: " in message and cause in message


def test_an_endless_line_is_refused_from_its_first_piece(tmp_path):
    bomb = gzip.compress(b"9" * 1_000_000)
    # Reading on would end in another message, about the damaged end.
    assert "line 1 is over" in refusal(tmp_path, bomb * 50 + b"junk")


def test_an_endless_stream_is_refused():
    with pytest.raises(BadInput, match="is over 65,536 characters"):
        open_log("/dev/zero")
