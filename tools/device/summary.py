"""A checked config in a few lines, to hold against the bench. It shows no secret."""

from typing import Any

from leadline.config import declared
from leadline.settings.dividers import battery_top_ohm
from leadline.settings.pins import pins_in_use
from leadline.settings.wiring import i2c_chips

from ..configs.advice import warnings
from ..configs.config_file import CheckedConfig


def pin_name(pin: int | str) -> str:
    return f"GPIO {pin}" if isinstance(pin, int) else f"ADS1115 A{pin[3]}"


def print_summary(checked: CheckedConfig) -> None:
    config, profile = checked.settings, checked.profile
    print(
        f"  {profile.capacity_ah:g} Ah {profile.battery}, {profile.cells} cells; "
        f"current sensor {config['current']['sensor']}; method {config['estimator']['method']}; "
        f"policy {config['protection']['policy']}"
    )
    uses = pins_in_use(config, declared())
    for key, kind, pin, _ in sorted(uses, key=lambda use: (use[1] != "analog", use[0])):
        divider = _divider(checked, key, pin) if kind == "analog" else ""
        print(f"  {pin_name(pin):<11} {key:<25} {divider}".rstrip())
    for chip, _, address in i2c_chips(config):
        print(f"  {f'I2C {address:#04x}':<11} {chip}")
    print_warnings(checked)


def print_warnings(checked: CheckedConfig) -> None:
    for warning in warnings(checked.settings, checked.profile):
        print(f"Warning: {warning}")


def _divider(checked: CheckedConfig, key: str, pin: Any) -> str:
    name = key.partition(".")[0]
    section = checked.settings[name]
    if "top_ohm" not in section:
        return ""
    top_ohm = section["top_ohm"]
    if name == "voltage":
        top_ohm = battery_top_ohm(checked.settings, checked.profile.cells)
    elif name == "taps":
        top_ohm = top_ohm[section["pins"].index(pin)]
    return f"through {top_ohm / 1000:g} k / {section['bottom_ohm'] / 1000:g} k"
