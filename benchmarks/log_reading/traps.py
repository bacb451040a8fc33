"""Logs whose names mislead: a wrong or missing unit, or a decoy in the place of a reading."""

import math
from collections.abc import Callable

from .runs import Reading, Run
from .styles import ANY, BANKS, LITHIUM, Cell, Style, panel_v, table

_WORKING = ("solar", "cycle", "outage", "discharge", "charge", "pulses")
_BOTH_WAYS = ("solar", "cycle", "outage")
_TIME: dict[str, Cell] = {"time": "{r.at}"}
_VOLTAGE: dict[str, Cell] = {"voltage": "{r.v:.3f}"}
_CURRENT: dict[str, Cell] = {"current (A)": "{r.a:.4f}"}


def _trap(
    *parts: dict[str, Cell], batteries: tuple[str, ...] = ANY, duties: tuple[str, ...] = _WORKING
) -> Style:
    columns = {name: cell for part in parts for name, cell in part.items()}
    return Style(table(columns), batteries, duties)


def _milliamps(r: Reading) -> float:
    return r.a * 1000


def _counter(r: Reading) -> float:
    return r.in_ah + r.out_ah


def _without_first_name(write: Callable[[Run], str]) -> Callable[[Run], str]:
    return lambda run: write(run).partition(",")[2]


TRAPS: dict[str, Style] = {
    "mA with no unit": _trap(_TIME, _VOLTAGE, {"current": _milliamps}),
    "small mA with no unit": _trap(
        _TIME, _VOLTAGE, {"current": _milliamps}, batteries=("lipo",), duties=("solar",)
    ),
    "mA named as A": _trap(_TIME, _VOLTAGE, {"current (A)": _milliamps}),
    "A named as mA": _trap(_TIME, _VOLTAGE, {"current (mA)": "{r.a:.4f}"}),
    "mA with no unit, beside watts": _trap(
        _TIME, _VOLTAGE, {"current": _milliamps, "power (W)": lambda r: r.a * r.v}
    ),
    "raw registers": _trap(
        _TIME, {"voltage": lambda r: round(r.v * 100), "current": lambda r: round(r.a * 100)}
    ),
    "tenths of an amp": _trap(
        _TIME, _VOLTAGE, {"current": lambda r: round(r.a * 10)}, batteries=BANKS
    ),
    "minutes with no unit": _trap({"time": lambda r: r.s / 60}, _VOLTAGE, _CURRENT),
    "minutes with no unit, beside Ah": _trap(
        {"time": lambda r: r.s / 60}, _VOLTAGE, _CURRENT, {"Ah": _counter}
    ),
    "ms named as s": _trap({"time (s)": lambda r: r.s * 1000}, _VOLTAGE, _CURRENT),
    "a count of rows named time": _trap({"time": "{r.n}"}, _VOLTAGE, _CURRENT),
    "a charge in the place of a time": _trap({"Cap h": _counter}, _VOLTAGE, _CURRENT),
    "a time to go in the place of a time": _trap(
        {"runtime": lambda r: round(r.soc * 30)}, _VOLTAGE, _CURRENT
    ),
    "a charger's current alone": _trap(
        _TIME, _VOLTAGE, {"current (A)": "{r.charger_a:.3f}"}, duties=_BOTH_WAYS
    ),
    "a load's current alone": _trap(
        _TIME, _VOLTAGE, {"current (A)": "{r.load_a:.3f}"}, duties=_BOTH_WAYS
    ),
    "a current with no sign": _trap(
        _TIME, _VOLTAGE, {"current (A)": lambda r: abs(r.a)}, duties=_BOTH_WAYS
    ),
    "an unknown device's current": _trap(
        _TIME,
        _VOLTAGE,
        {"Hs_A": lambda r: r.charger_a / 1.4, "Load_W": lambda r: r.load_a * r.v},
        duties=_BOTH_WAYS,
    ),
    "another circuit's current": _trap(
        _TIME,
        _VOLTAGE,
        {"current_a": lambda r: 0.4 * math.sin(r.n * r.n), "ch2_a": "{r.a:.3f}"},
        duties=(*_BOTH_WAYS, "pulses"),
    ),
    "another circuit's current alone": _trap(
        _TIME,
        _VOLTAGE,
        {"current_a": lambda r: 0.3 + 0.2 * math.sin(r.n * r.n)},
        duties=(*_BOTH_WAYS, "pulses"),
    ),
    "the sign turned": _trap(_TIME, _VOLTAGE, {"current_a": lambda r: -r.a}),
    "a panel's voltage": _trap(
        _TIME, {"voltage": panel_v, "Akk": "{r.v:.2f}"}, _CURRENT, duties=("solar",)
    ),
    "a regulator's voltage": _trap(
        _TIME, {"voltage": "12.00", "output voltage": "{r.v:.2f}"}, _CURRENT
    ),
    "a voltage that soon stops": _trap(
        _TIME, {"voltage": lambda r: r.v if r.n < 9 else ""}, _CURRENT
    ),
    "a heat sink's temperature": _trap(
        _TIME,
        _VOLTAGE,
        _CURRENT,
        {"temperature": lambda r: r.c + 14 * (r.load_a > 0)},
        batteries=LITHIUM,
        duties=("pulses",),
    ),
    "°F with no unit": _trap(_TIME, _VOLTAGE, _CURRENT, {"temp": lambda r: 32 + 1.8 * r.c}),
    "no name for the rows' numbers": Style(
        _without_first_name(table({"n": "{r.n}", "time_s": "{r.s}"} | _VOLTAGE | _CURRENT))
    ),
}
