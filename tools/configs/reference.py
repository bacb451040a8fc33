"""Prints docs/config.md, from the settings' declarations and the protection's own levels."""

import json
import sys
from itertools import groupby
from typing import Any

from leadline.config import LARGEST_BYTES, VERSION, declared
from leadline.limits import make_protection
from leadline.settings import Setting
from leadline.settings.pins import chip_named

from .config_file import check_content

_INTRODUCTION = f"""\
# Settings

<!-- Generated: python -m tools.configs.reference > docs/config.md -->

A node's settings are in `config.json`, which is plain JSON of up to {LARGEST_BYTES // 1024} KB.
Give only the keys that you change. With none, it is
[the reference node](guide.md#the-reference-node).

```json
{{
  "version": {VERSION},
  "battery": {{"type": "gel", "cells": 12, "capacity_ah": 55}},
  "protection": {{"load_off_pct": 35, "load_on_pct": 55}}
}}
```

Each key below is followed by its default, and by what it takes. Where no default is shown, it is
`null`. Voltages are the whole battery's, and numbers are decimal, so I2C address 0x3C is `60`. The
profile is what the node knows in advance of your type of battery.
"""
_LEVELS = """\
## Each battery's limits

These are the [backstops](protection.md#backstops) that a profile gives, at 25 °C.
1C is the capacity in amps: 100 A for 100 Ah.

| Battery | Volts | Charging, °C | Discharging, °C | Most current in, out |
|---|---|---|---|---|"""
_BATTERIES: dict[str, dict[str, Any]] = {
    "12 V AGM": {"type": "agm"},
    "12 V gel": {"type": "gel"},
    "12 V flooded": {"type": "flooded"},
    "12.8 V LiFePO4": {"type": "lifepo4"},
    "The same with no BMS": {"type": "lifepo4", "bms": False},
    "One Li-ion cell": {"type": "li-ion", "cells": 1},
    "One LiPo cell": {"type": "lipo", "cells": 1},
}
_PINS = """\
## Pins

The defaults above are the ESP32's; `leadline check` prints an S3's or a C3's. No pin may serve
twice.

{table}

On the ESP32, GPIO 16 and 17 are free only on a WROOM. On the S3, octal PSRAM takes GPIO 33 to 37.
Keep relays off the pins that are pulled up during a reset: 14 on the ESP32, 39 on the S3 and 6 on
the C3.
"""
_BOARDS = ("esp32", "esp32-s3", "esp32-c3")
_PIN_KINDS = ("analog", "output", "bus", "signal", "input")
# Any real resistor is within their limits.
_DIVIDERS = ("top_ohm", "bottom_ohm")


def reference() -> str:
    parts = [_INTRODUCTION]
    for name, settings in declared().items():
        parts += [f"## `{name}`\n", _section(name, settings)]
    levels = [_level_row(*battery) for battery in _BATTERIES.items()]
    parts += ["\n".join([_LEVELS, *levels, ""]), _PINS.format(table=_pin_table())]
    return "\n".join(parts)


def _section(name: str, settings: tuple[Setting, ...]) -> str:
    lines = list(map(_line, settings))
    if name != "load_relay":
        return "".join(lines)
    shared = set(map(_line, declared()["charge_relay"]))
    own = [line for line in lines if line not in shared]
    return "".join(own) + "\nIts other keys are as in `charge_relay`.\n"


def _line(setting: Setting) -> str:
    default = "" if setting.default is None else f" = `{_default(setting)}`"
    takes = f" ({_takes(setting)})" if _takes(setting) else ""
    secret = " Never shown or logged." if setting.secret else ""
    return (
        f"- **`{setting.key}`**{default}{takes}. {setting.meaning}{_exceptions(setting)}{secret}\n"
    )


def _level_row(name: str, battery: dict[str, Any]) -> str:
    # With 1 Ah, amps are C-rates, and the sensor's rating limits nothing.
    written = {"battery": battery | {"capacity_ah": 1}}
    config = check_content(json.dumps(written).encode(), None)
    guards = make_protection(config.profile, config.settings).guards
    level = {key: f"{guard.set_level:.4g}".replace("-", "−") for key, guard in guards.items()}
    return (
        "| {0} | {under_voltage} to {over_voltage} | {charge_cold} to {charge_hot} "
        "| {load_cold} to {load_hot} | {charge_current}C, {load_current}C |"
    ).format(name, **level)


def _pin_table() -> str:
    chips = [chip_named(board) for board in _BOARDS]
    rows = [["Kind", *(chip.name for chip in chips)], ["---"] * (1 + len(chips))]
    for kind in _PIN_KINDS:
        fit = [[n for n in range(chip.last + 1) if not chip.unfitness(n, kind)] for chip in chips]
        rows.append([f"{kind} pin", *map(_runs, fit)])
    return "\n".join(f"| {' | '.join(row)} |" for row in rows)


def _runs(gpios: list[int]) -> str:
    """Such as "4, 13, 14, 16 to 19"."""
    runs = [list(run) for _, run in groupby(gpios, lambda gpio: gpio - gpios.index(gpio))]
    return ", ".join(
        f"{run[0]} to {run[-1]}" if len(run) > 2 else ", ".join(map(str, run)) for run in runs
    )


def _exceptions(setting: Setting) -> str:
    """The defaults that another setting brings. `check` prints those of the pins."""
    others = setting.unless[1] if setting.unless and not setting.pin else {}
    return "".join(
        f" With {' or '.join(f'`{case}`' for case in cases)}, the default is `{default}`."
        for default, cases in groupby(others, lambda case: json.dumps(others[case]))
    )


def _default(setting: Setting) -> str:
    if isinstance(setting.default, list):
        return f"[{', '.join(map(_number, setting.default))}]"
    return (
        _number(setting.default) if type(setting.default) is float else json.dumps(setting.default)
    )


def _number(value: float) -> str:
    return f"{value:f}".rstrip("0").rstrip(".")


def _takes(setting: Setting) -> str:
    """Empty where the default says enough."""
    if setting.choices:
        others = [f"`{json.dumps(it)}`" for it in setting.choices if it != setting.default]
        takes = "or " + ", ".join(others)
    elif setting.pin:
        takes = f"{setting.pin} pin" + "s" * setting.many
    elif setting.key in _DIVIDERS:
        takes = "Ω"
    elif setting.limits and setting.kind is not str:
        takes = " to ".join(map(_number, setting.limits)) + f" {setting.unit}".rstrip()
    elif setting.default is None:
        takes = "`true` or `false`" if setting.kind is bool else "text"
    else:
        takes = ""
    if setting.many and setting.default is None:
        takes = "a list of " + takes
    nullable = setting.optional and setting.default is not None
    return f"{takes}, or `null`".removeprefix(", ") if nullable else takes


if __name__ == "__main__":
    sys.stdout.buffer.write(reference().encode())
