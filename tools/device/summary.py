"""A checked config in a few lines, to hold against the bench. It shows no secret."""

import math
from collections.abc import Iterable, Iterator
from typing import Any

from leadline.config import declared
from leadline.current_sensors import has_two_sensors, highest_input_v, is_shunt, rating_a
from leadline.limits import make_protection
from leadline.settings.battery import has_bms
from leadline.settings.pins import pins_in_use
from leadline.settings.wiring import i2c_chips
from leadline.stock_dividers import battery_top_ohm, midpoint_top_ohm

from ..configs.advice import warnings
from ..configs.config_file import CheckedConfig
from ..configs.drain import drain_lines
from ..configs.labels import nominal_v
from ..configs.ratings import highest_v
from ..configs.reach import reach_lines
from ..configs.relay_levels import level_lines
from ..terminal.wrapping import print_wrapped


def pin_name(pin: int | str) -> str:
    return f"GPIO {pin}" if isinstance(pin, int) else f"ADS1115 A{pin[3]}"


def print_summary(checked: CheckedConfig) -> None:
    config, profile = checked.settings, checked.profile
    bms = ", with its own BMS" * has_bms(config)
    print_wrapped(
        f"  {nominal_v(profile):g} V, {profile.capacity_ah:g} Ah {profile.battery}, "
        f"{profile.cells} cells{bms}; method {config['estimator']['method']}; "
        f"policy {config['protection']['policy']}"
    )
    _print_part(f"Wiring of the {config['node']['board'].upper()}", _wiring(checked))
    _print_part("Limits", _limits(checked))
    _print_part("Levels", level_lines(config, profile))
    _print_part("Drain", drain_lines(config, profile))
    _print_part("With no cable", reach_lines(config))
    print()
    print_warnings(checked)


def print_warnings(checked: CheckedConfig) -> None:
    for warning in warnings(checked.settings, checked.profile):
        print_wrapped(f"Warning: {warning}")


def _print_part(title: str, lines: Iterable[str]) -> None:
    print(f"\n{title}")
    for line in lines:
        print_wrapped(f"  {line}".rstrip())


def _wiring(checked: CheckedConfig) -> Iterator[str]:
    uses = pins_in_use(checked.settings, declared())
    for key, kind, pin, _ in sorted(uses, key=lambda use: (use[1] != "analog", use[0])):
        divider = _divider(checked, key, pin) if kind == "analog" else ""
        yield f"{pin_name(pin):<11} {key:<25} {divider}"
    for chip, _, address in i2c_chips(checked.settings):
        yield f"{f'I2C {address:#04x}':<11} {chip}"


def _divider(checked: CheckedConfig, key: str, pin: Any) -> str:
    name = key.partition(".")[0]
    section = checked.settings[name]
    if "top_ohm" not in section:
        return ""
    top_ohm = section["top_ohm"]
    if name in ("voltage", "midpoint"):
        stock = battery_top_ohm if name == "voltage" else midpoint_top_ohm
        top_ohm = stock(checked.settings, checked.profile.cells)
    elif name == "taps":
        top_ohm = top_ohm[section["pins"].index(pin)]
    return f"through {top_ohm / 1000:g} k / {section['bottom_ohm'] / 1000:g} k"


def _limits(checked: CheckedConfig) -> Iterator[str]:
    config, profile = checked.settings, checked.profile
    current, most_v = config["current"], math.ceil(highest_v(config, profile))
    name, rated_a = current["sensor"].upper().replace("HALL", "Hall sensor"), rating_a(current)
    if rated_a is None:
        yield "With no current sensor, the SoC comes from the voltage alone."
    else:
        watts = float(f"{rated_a * nominal_v(profile):.2g}")
        reach = f"up to {rated_a:.4g} A, or about {watts:,g} W"
        if is_shunt(current):
            yield (
                f"The shunt ({rated_a:.4g}A/{1000 * rated_a * current['shunt_ohm']:.3g}mV, in the "
                f"{current['side']} lead) carries {reach}. "
                f"Its {name} stands {highest_input_v(current)} V."
            )
        else:
            yield f"{'Each' if has_two_sensors(current) else 'The'} {name} carries {reach}."
        yield from _relay_limits(checked, most_v)
    if config["power"]["regulator"] != "separate":
        yield f"The node's converter and fuses must stand {most_v} V DC."


def _relay_limits(checked: CheckedConfig, most_v: int) -> Iterator[str]:
    config = checked.settings
    guards = make_protection(checked.profile, config).guards
    for side in ("charge", "load"):
        relay = config[f"{side}_relay"]
        if relay["pin"] is not None and relay["kind"] != "remote":
            on_panel = side == "charge" and config["battery"]["charger"] == "solar"
            volts = "the panel's open-circuit voltage" if on_panel else f"{most_v} V DC"
            amps = guards[f"{side}_current"].set_level
            yield f"The {side} {relay['kind']} must break {amps:.4g} A at {volts}."
