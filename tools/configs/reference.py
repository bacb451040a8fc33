"""Prints docs/config.md, from the settings' declarations."""

import json
import sys

from leadline.config import LARGEST_BYTES, VERSION, declared
from leadline.settings import Setting

_INTRODUCTION = f"""\
# Config reference

<!-- Generated: .venv/bin/python -m tools.configs.reference > docs/config.md -->

A node's settings are in `config.json`, by section. Every key is optional, and with no file the
node is the [reference build](hardware.md#the-reference-node). [Setup](setup.md) shows how to
write, check and send one, and [examples/](../examples) has one for each system.

```json
{{
  "version": {VERSION},
  "battery": {{"type": "gel", "cells": 12, "capacity_ah": 55}},
  "protection": {{"load_off_pct": 35, "load_on_pct": 55}}
}}
```

The file is plain JSON of up to {LARGEST_BYTES // 1024} KB, in UTF-8 or UTF-16, with or without a
byte-order mark. Numbers are decimal, so I2C address 0x3C is `60`. Voltages are the whole
battery's.

## Pins

Only the pins of parts that are fitted count, and none may serve twice.

| Kind | Takes |
|---|---|
| analog pin | GPIO 32 to 39, or an ADS1115's input, `"ads0"` to `"ads3"` |
| output pin | GPIO 4, 13, 14, 16 to 19, 21 to 23, 25 to 27, 32 or 33 |
| bus pin | an output pin, or GPIO 5 or 15 |
| signal pin | a bus pin, or GPIO 2 |
| input pin | a bus pin, or GPIO 34 to 39 |

GPIO 16 and 17 are free only on a WROOM module, and GPIO 14 is pulled up during a reset.
"""
_KINDS = {bool: "`true`, `false`", str: "text", int: "whole number", float: "number"}


def reference() -> str:
    lines = [_INTRODUCTION]
    for name, settings in declared().items():
        lines += [f"## `{name}`", "", "| Key | Default | Takes | Meaning |", "|---|---|---|---|"]
        for setting in settings:
            meaning = setting.meaning + (" Never shown or logged." if setting.secret else "")
            cells = f"`{setting.key}`", f"`{_default(setting)}`", _takes(setting), meaning
            lines.append(f"| {' | '.join(cells)} |")
        lines.append("")
    return "\n".join(lines)


def _default(setting: Setting) -> str:
    if isinstance(setting.default, list):
        return f"[{', '.join(map(_number, setting.default))}]"
    return (
        _number(setting.default) if type(setting.default) is float else json.dumps(setting.default)
    )


def _number(value: float) -> str:
    return f"{value:f}".rstrip("0").rstrip(".")


def _takes(setting: Setting) -> str:
    if setting.choices:
        takes = ", ".join(f"`{json.dumps(choice)}`" for choice in setting.choices)
    elif setting.pin:
        takes = f"{setting.pin} pin"
    elif setting.limits:
        unit = "characters" if setting.kind is str else setting.unit
        takes = f"{_number(setting.limits[0])} to {_number(setting.limits[1])} {unit}".rstrip()
        takes += ", whole" if setting.kind is int else ""
    else:
        takes = _KINDS[setting.kind]
    return (
        ("a list, each " if setting.many else "") + takes + ("; `null`" if setting.optional else "")
    )


if __name__ == "__main__":
    sys.stdout.buffer.write(reference().encode())
