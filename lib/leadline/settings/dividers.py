"""Checks that each divider keeps its signal inside its input's range."""

from leadline.current_sensors import ACS712_V_PER_A, has_two_sensors, rating_a
from leadline.settings import Group

TRANSIENT = True

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator
    from typing import Any

    from leadline.battery import Profile
    from leadline.settings import Config

# The end of the ESP32's linear range, and the ADS1115's supply.
_ADC_V = 2.45
_ADS1115_V = 3.3
# Below this, the firmware takes an input for unplugged.
_LEAST_V = 0.165
_INA226_V = 36
_RAIL_V = 4.75, 5.25
# The ACS712's output at its rated current, and at most on any overload that it can show.
_ACS712_V = 4.5
# The over-voltage backstop rises by this much at -10 °C.
_COLD_V_PER_CELL = 0.1225


def battery_top_ohm(config: "Config", cells: int) -> float:
    top_ohm: float | None = config["voltage"]["top_ohm"]
    if top_ohm is None:
        return 150_000 if cells > 6 else 68_000
    return top_ohm


def battery_conflicts(config: "Config", profile: "Profile") -> "Iterator[str]":
    cells = profile.cells
    # The backstop can act only on a voltage that can be measured.
    cell_v = (config["protection"]["over_voltage_v"] or 0) / cells
    cell_v = max(cell_v, profile.over_voltage_v) + (0 if profile.lithium else _COLD_V_PER_CELL)
    voltage, current, taps = config["voltage"], config["current"], config["taps"]
    if voltage["pin"] is not None:
        span_v = profile.end_v * cells, cell_v * cells
        top_ohm = battery_top_ohm(config, cells)
        yield from _check("voltage", "the battery", span_v, voltage["pin"], top_ohm, voltage)
    elif current["sensor"] == "ina226" and cell_v * cells > _INA226_V:
        yield f"voltage.pin: the INA226 measures at most {_INA226_V} V; fit a divider"
    if current["sensor"] in ACS712_V_PER_A:
        yield from _check_acs712s(current, config["rail"])
    for n, (pin, top_ohm) in enumerate(zip(taps["pins"] or (), taps["top_ohm"] or ()), 1):
        yield from _check("taps", f"tap {n}", (profile.end_v * n, cell_v * n), pin, top_ohm, taps)


def _check_acs712s(current: "dict[str, Any]", rail: "dict[str, Any]") -> "Iterator[str]":
    pins = [current["charge_pin"]]
    lowest_v = 2.5 - (rating_a(current) or 0) * ACS712_V_PER_A[current["sensor"]]
    if has_two_sensors(current):
        pins, lowest_v = pins + [current["load_pin"]], 2.0
    # The two share one divider's values, so the narrower input decides.
    pin = ([pin for pin in pins if isinstance(pin, int)] + pins)[0]
    span_v = lowest_v, _ACS712_V
    yield from _check("current", "the ACS712", span_v, pin, current["top_ohm"], current)
    if rail["pin"] is not None:
        yield from _check("rail", "the 5 V rail", _RAIL_V, rail["pin"], rail["top_ohm"], rail)


def _check(
    section: str,
    signal: str,
    span_v: tuple[float, float],
    pin: int | str,
    top_ohm: float,
    settings: "dict[str, Any]",
) -> "Iterator[str]":
    low_v, high_v = span_v
    bottom_ohm = settings["bottom_ohm"]
    share = bottom_ohm / (top_ohm + bottom_ohm)
    name, limit_v = ("ADC", _ADC_V) if isinstance(pin, int) else ("ADS1115", _ADS1115_V)
    if high_v * share > limit_v:
        yield (
            f"{section}.top_ohm: {signal} at {high_v:.1f} V would put {high_v * share:.2f} V on "
            f"the pin, and the {name} reads up to {limit_v:g} V. Fit a divider whose top_ohm is at "
            f"least {int(bottom_ohm * (high_v / limit_v - 1) / 100 + 1) * 100}"
        )
    elif low_v * share < _LEAST_V:
        yield (
            f"{section}.top_ohm: {signal} at {low_v:.1f} V would put only {low_v * share:.2f} V "
            f"on the pin, too little to measure. Fit a divider whose top_ohm is at most "
            f"{int(bottom_ohm * (low_v / _LEAST_V - 1) / 100) * 100}"
        )


GROUP = Group({}, battery_conflicts=battery_conflicts)
