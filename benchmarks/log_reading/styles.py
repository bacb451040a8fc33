"""Sound logs, laid out after the column names of many loggers. None is a logger's own file."""

import json
from collections.abc import Callable
from datetime import UTC
from typing import NamedTuple

from .runs import DUTIES, Reading, Run

LEAD = ("agm", "gel", "flooded")
BANKS = (*LEAD, "lifepo4")
LITHIUM = ("lifepo4", "li-ion", "lipo")
ANY = (*LEAD, *LITHIUM)
BENCH = ("cycle", "discharge", "charge", "pulses")

# A column's cell is a format with the reading as `r`, or a function of it.
Cell = str | Callable[[Reading], object]


class Style(NamedTuple):
    write: Callable[[Run], str]
    batteries: tuple[str, ...] = ANY
    duties: tuple[str, ...] = tuple(DUTIES)
    has_current: bool = True


def text(cell: Cell, reading: Reading) -> str:
    value = cell.format(r=reading) if isinstance(cell, str) else cell(reading)
    return f"{value:.4f}" if isinstance(value, float) else str(value)


def table(
    columns: dict[str, Cell],
    separator: str = ",",
    above: str = "",
    cells: tuple[str, int] = ("", 0),
) -> Callable[[Run], str]:
    """`cells` is the format of a cell's name, and what its volts are multiplied by."""

    def write(run: Run) -> str:
        names = [cells[0].format(n + 1) for n in range(run.cells)] if cells[0] else []
        lines = [separator.join([*names, *columns])]
        for r in run.readings:
            volts = [f"{round(v, 3) * cells[1]:.5g}" for v in r.cells_v[: len(names)]]
            lines.append(separator.join([*volts, *(text(cell, r) for cell in columns.values())]))
        return above + "\n".join(lines) + "\n"

    return write


def panel_v(r: Reading) -> float:
    return 1.45 * r.v if r.charger_a > 1e-3 else 0.3


def unix(r: Reading) -> int:
    return int(r.at.replace(tzinfo=UTC).timestamp())


def clock(seconds: int) -> str:
    return f"{seconds // 3600:02}:{seconds // 60 % 60:02}:{seconds % 60:02}"


def mode(r: Reading, words: str) -> str:
    return words.split(",")[0 if r.charger_a > r.load_a else 1 if r.load_a else 2]


def _vrm(run: Run) -> str:
    devices = "timestamp" + ",Solar Charger [256]" * 5 + ",Battery Monitor [279]" * 6
    names = ",Voltage,Current,PV voltage,PV power,Yield today,Voltage,Starter battery voltage,"
    names += "Current,Consumed Amphours,State of charge,Time to go"
    rows = [
        f"{r.at},{r.v * 1.003:.2f},{r.charger_a:.1f},{panel_v(r):.2f},{r.charger_a * r.v:.0f},"
        f"{r.in_ah * 0.013:.2f},{r.v:.2f},12.61,{r.a:.3f},{r.in_ah - r.out_ah:.1f},{r.soc:.1f},240"
        for r in reversed(run.readings)
    ]
    return "\n".join([devices, "UTC (+00:00)" + names, ",V,A,V,W,kWh,V,V,A,Ah,%,h", *rows, ""])


def _by_sensor(header: str, row: str, sensors: dict[str, Cell]) -> Callable[[Run], str]:
    def write(run: Run) -> str:
        lines = [header]
        for name, cell in sensors.items():
            last = ""
            for r in run.readings:
                if (value := text(cell, r)) != last or r.s % 600 == 0 or r is run.readings[-1]:
                    lines.append(row.format(name=name, value=value, r=r))
                last = value
        return "\n".join([*lines, ""])

    return write


def _printed(form: Cell, first: str = "") -> Callable[[Run], str]:
    return lambda run: first + "".join(text(form, r) + "\n" for r in run.readings)


def _ina219(r: Reading) -> str:
    lines = (
        f"Bus Voltage:   {r.v:.2f} V",
        f"Shunt Voltage: {-r.a * 10:.2f} mV",
        f"Load Voltage:  {r.v - r.a / 1000:.2f} V",
        f"Current:       {-r.a * 1000:.2f} mA",
        f"Power:         {abs(r.a) * r.v * 1000:.2f} mW",
        "",
    )
    return "\n".join(f"{r.at:%T}.000 -> {line}" for line in lines)


def _bms_json(r: Reading) -> str:
    cells = {f"cell_{n + 1}": round(v, 3) for n, v in enumerate(r.cells_v)}
    soc = {"total_voltage": round(r.v, 2), "current": round(r.a, 3), "soc_percent": round(r.soc)}
    return json.dumps({"timestamp": unix(r), "soc": soc, "cell_voltages": cells})


_ENTITIES: dict[str, Cell] = {
    "shed_inverter_battery_voltage": "{r.v:.2f}",
    "shed_inverter_battery_current": "{r.a:.3f}",
    "shed_inverter_grid_voltage": lambda r: 228 + r.n % 5,
    "shed_inverter_temperature": lambda r: round(r.c + 20),
    "shed_pv_voltage": panel_v,
}

STYLES: dict[str, Style] = {
    "Victron VRM": Style(_vrm, BANKS, ("solar",)),
    "VictronConnect trends": Style(
        table({
            "Date": "{r.at:%d/%m/%Y %H:%M:%S}", "Battery voltage (V)": "{r.v:.2f}",
            "Battery current (A)": "{r.a:.3f}", "Battery power (W)": lambda r: round(r.a * r.v),
            "Consumed Ah (Ah)": lambda r: round(r.in_ah - r.out_ah, 1), "SOC (%)": "{r.soc:.0f}",
        }),
        BANKS,
    ),
    "EPEver": Style(
        table({
            "Record Num.": "{r.n}", "Array Current(A)": lambda r: r.charger_a / 1.4,
            "Array Voltage(V)": panel_v, "Array Power(W)": lambda r: 1.03 * r.charger_a * r.v,
            "Load Current(A)": "{r.load_a:.2f}", "Load Voltage(V)": "{r.v:.2f}",
            "Load Power(W)": lambda r: r.load_a * r.v, "Battery Current(A)": "{r.charger_a:.2f}",
            "Battery Voltage(V)": "{r.v:.2f}", "Battery Temp.(℃)": "{r.c:.2f}",
            "Battery Max. Voltage(V)": "14.6", "Battery SOC(%)": "{r.soc:.0f}",
            "Device Temp.(℃)": lambda r: r.c + 9, "Total Energy Generated(kWh)": "12.31",
            "Charging Status": lambda r: mode(r, "RaisingCharge,NotCharging,NotCharging"),
            "Time": "{r.at:%Y/%m/%d  %H:%M:%S}",
        }),
        BANKS, ("solar",),
    ),
    "Renogy": Style(
        table({
            "timestamp": unix, "battery_percentage": "{r.soc:.0f}", "battery_voltage": "{r.v:.1f}",
            "battery_current": "{r.charger_a:.2f}", "controller_temperature": lambda r: r.c + 12,
            "battery_temperature": "{r.c:.0f}", "load_voltage": "{r.v:.1f}",
            "load_current": "{r.load_a:.2f}", "load_power": lambda r: round(r.load_a * r.v),
            "pv_voltage": panel_v, "pv_current": lambda r: r.charger_a / 1.4,
            "charging_amp_hours_today": "{r.in_ah:.0f}",
        }),
        BANKS, ("solar",),
    ),
    "controller with powers": Style(
        table({
            "Time_s": unix, "Bat_V": "{r.v:.2f}", "Solar_V": panel_v,
            "Solar_W": lambda r: -r.charger_a * r.v, "Load_W": lambda r: r.load_a * r.v,
            "Dcdc_A": lambda r: r.charger_a / 7, "Int_degC": lambda r: r.c + 11,
        }),
        BANKS, ("solar",),
    ),
    "JK BMS": Style(
        table({
            "Date Time": "{r.at}", "Max Cell Voltage(V)": lambda r: max(r.cells_v),
            "Avg Cell Voltage(V)": lambda r: r.v / len(r.cells_v),
            "Battery Voltage(V)": "{r.v:.2f}",
            "Battery Current(A)": "{r.a:.3f}", "Balance Current(A)": lambda r: r.n % 7 / 10,
            "Remain Capacity(Ah)": lambda r: 50 + r.in_ah - r.out_ah, "SOC(%)": "{r.soc:.0f}",
            "MOS Temp(℃)": lambda r: r.c + 9, "Battery T1(℃)": "{r.c:.1f}",
        }, cells=("Cell Voltage {}(V)", 1)),
        LITHIUM,
    ),
    "JBD BMS": Style(
        table({
            "Time": "{r.at:%m/%d/%Y %I:%M:%S %p}", "PackVol": "{r.v:.2f}", "Current": "{r.a:.3f}",
            "RemainCap": lambda r: 50 + r.in_ah - r.out_ah, "RSOC": "{r.soc:.0f}%",
            "Temp1": "{r.c:.1f}", "Temp2": "{r.c:.0f}",
        }, cells=("Cell{}", 1000)),
        LITHIUM,
    ),
    "Daly BMS": Style(_printed(_bms_json), LITHIUM),
    "BMS with bare names": Style(
        table({"ts": unix, "U_ges": "{r.v:.2f}", "I": "{r.a:.3f}", "SoC": "{r.soc:.0f}"},
              cells=("V{}", 1)),
        LITHIUM,
    ),
    "NUT upslog": Style(
        table({
            "time": "{r.at:%Y%m%d %H%M%S}", "battery.charge": "{r.soc:.0f}",
            "battery.runtime": lambda r: round(r.soc * 30), "battery.voltage": "{r.v:.1f}",
            "battery.voltage.nominal": "24.0", "input.voltage": lambda r: 230 * (r.charger_a > 0),
            "output.voltage": "230.1", "output.current": "0.8", "ups.load": "22",
            "ups.status": lambda r: mode(r, "OL,OB,OL"), "ups.temperature": lambda r: r.c + 12,
        }, ";"),
        LEAD, ("outage", "float"), has_current=False,
    ),
    "apcupsd": Style(
        _printed(
            "APC      : 001,036,0871\nDATE     : {r.at} +0000\n"
            "STARTTIME: 2024-01-01 08:00:00 +0000\n"
            "STATUS   : ONLINE\nLINEV    : 231.0 Volts\nLOADPCT  : 22.0 Percent\n"
            "BCHARGE  : {r.soc:.1f} Percent\nTIMELEFT : 31.0 Minutes\nMAXTIME  : 0 Seconds\n"
            "ITEMP    : 41.2 C\nBATTV    : {r.v:.1f} Volts\nTONBATT  : 0 Seconds\n"
            "LOTRANS  : 180.0 Volts\nNOMBATTV : 24.0 Volts\nEND APC  : {r.at} +0000"
        ),
        LEAD, ("outage", "float"), has_current=False,
    ),
    "Home Assistant": Style(
        _by_sensor(
            "entity_id,state,last_changed", "sensor.{name},{value},{r.at:%FT%T}.000Z", _ENTITIES
        ),
        BANKS,
    ),
    "InfluxDB": Style(
        _by_sensor(
            "#group,false,false,true,false,false,true\n"
            "#datatype,string,long,dateTime:RFC3339,dateTime:RFC3339,double,string\n"
            ",result,table,_start,_time,_value,_field",
            ",,0,2024-01-01T00:00:00Z,{r.at:%FT%T}Z,{value},{name}",
            {"voltage": "{r.v:.3f}", "current": "{r.a:.3f}", "temperature": "{r.c:.1f}"},
        )
    ),
    "Arbin": Style(
        table({
            "Data_Point": "{r.n}", "Test_Time(s)": "{r.s}", "Date_Time": "{r.at:%m/%d/%Y %H:%M:%S}",
            "Step_Time(s)": lambda r: r.s % 3000, "Current(A)": "{r.a:.5f}",
            "Voltage(V)": "{r.v:.4f}",
            "Charge_Capacity(Ah)": "{r.in_ah:.5f}", "Discharge_Capacity(Ah)": "{r.out_ah:.5f}",
            "dV/dt(V/s)": lambda r: (r.n % 5 - 2) / 1e4, "Aux_Temperature_1(C)": "{r.c:.2f}",
        }),
        duties=BENCH,
    ),
    "Neware": Style(
        table({
            "DataPoint": "{r.n}", "Step Type": lambda r: mode(r, "CC Chg,CC DChg,Rest"),
            "Time": lambda r: clock(r.s % 3000), "Total Time": lambda r: clock(r.s),
            "Current(mA)": lambda r: r.a * 1e3, "Voltage(V)": "{r.v:.4f}",
            "Capacity(mAh)": lambda r: 1e3 * (r.in_ah or r.out_ah),
            "Power(W)": lambda r: abs(r.a) * r.v, "T1(℃)": "{r.c:.1f}",
        }),
        duties=BENCH,
    ),
    "Maccor": Style(
        table({
            "Rec#": "{r.n}", "Cyc#": "0", "Test (Min)": lambda r: r.s / 60,
            "Step (Min)": lambda r: r.s % 3000 / 60, "Amp-hr": lambda r: r.in_ah or r.out_ah,
            "Watt-hr": lambda r: (r.in_ah or r.out_ah) * 3.6, "Amps": lambda r: abs(r.a),
            "Volts": "{r.v:.4f}", "State": lambda r: mode(r, "C,D,R"),
        }, "\t", "Today's Date\t01/02/2024\nProcedure:\tcycle.000\n"),
        duties=BENCH,
    ),
    "hobby charger": Style(
        table({
            "Time [s]": "{r.s}", "Input voltage [V]": lambda r: 13.8 - 0.01 * abs(r.a),
            "Voltage [V]": "{r.v:.3f}", "Current [A]": lambda r: abs(r.a),
            "Capacity [mAh]": lambda r: round(1e3 * (r.in_ah + r.out_ah)),
            "Int. Temp [°C]": lambda r: r.c + 15, "Ext. Temp [°C]": "{r.c:.1f}",
        }, ";", cells=("Cell {} [V]", 1)),
        LITHIUM, ("charge", "discharge"),
    ),
    "Arduino INA219": Style(
        _printed(_ina219, "Hello!\n"), duties=("discharge", "pulses", "glimpse")
    ),
    "Arduino, one line": Style(
        _printed(lambda r: f"millis={r.s}007 Vbat={r.v:.2f}V I={r.a * 1e3:.0f}mA T={r.c:.1f}C")
    ),
    "Arduino, camel case": Style(
        table({
            "elapsedMillis": lambda r: r.s * 1000, "batteryMilliVolts": lambda r: round(r.v * 1e3),
            "batteryMilliAmps": lambda r: round(r.a * -1e3), "mAH": lambda r: round(r.out_ah * 1e3),
        })
    ),
    "bare names": Style(table({"time": "{r.at}", "voltage": "{r.v:.2f}", "current": "{r.a:.3f}"})),
}  # fmt: skip
