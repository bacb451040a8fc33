"""Units as logs spell them."""

import re
from typing import NamedTuple

from ..errors import BadInput
from .wording import quoted


class Unit(NamedTuple):
    """value x scale + offset is in s, V, A, W, Ah, Wh, °C or %."""

    quantity: str
    scale: float = 1.0
    offset: float = 0.0


_SPELLINGS = {
    Unit("time"): "s sec secs second seconds sek",
    Unit("time", 1e-3): "ms msec millis millisecond milliseconds",
    Unit("time", 1e-6): "us μs usec micros microseconds",
    Unit("time", 1e-9): "ns nanoseconds",
    Unit("time", 60): "min mins minute minutes minuten",
    Unit("time", 3600): "h hr hrs hour hours std",
    Unit("time", 86_400): "d day days",
    Unit("voltage"): "v volt volts vdc в",
    Unit("voltage", 1e-3): "mv millivolt millivolts мв",
    Unit("voltage", 1e-2): "cv centivolts",
    Unit("voltage", 0.1): "decivolts",
    Unit("voltage", 1e-6): "uv μv",
    Unit("current"): "a amp amps ampere amperes а",
    Unit("current", 1e-3): "ma milliamp milliamps milliampere milliamperes ма",
    Unit("current", 1e-2): "centiamps",
    Unit("current", 0.1): "deciamps",
    Unit("current", 1e-6): "ua μa microamps",
    Unit("power"): "w watt watts",
    Unit("power", 1e-3): "mw milliwatts",
    Unit("power", 1e3): "kw",
    Unit("temperature"): "c degc celsius oc с",
    Unit("temperature", 5 / 9, -160 / 9): "f degf fahrenheit",
    Unit("temperature", 1, -273.15): "k kelvin",
    Unit("percent"): "% pct percent percentage",
    Unit("charge"): "ah ahr amphours amp-hr",
    Unit("charge", 1e-3): "mah mahr",
    Unit("energy"): "wh whr watthours watt-hr",
    Unit("energy", 1e-3): "mwh",
    Unit("energy", 1e3): "kwh",
    Unit("other"): "ohm ohms mohm ω mω hz va coulombs",
}
_UNITS = {word: unit for unit, words in _SPELLINGS.items() for word in words.split()}
_SIGNS = str.maketrans({"µ": "μ", "℃": "c", "℉": "f"} | dict.fromkeys(" .·°º˚Ââ�¡ø?"))
_STEP = re.compile(r"\s*(0[.,]0{0,5}1|10{1,3})?(.*)", re.DOTALL)


def parse_unit(text: str) -> Unit | None:
    """A unit such as "mV" or "°F", or a step such as "0.01 V"."""
    step, word = _STEP.fullmatch(text).groups()  # type: ignore[union-attr]
    unit = _UNITS.get(word.translate(_SIGNS).lower())
    if unit and step:
        return unit._replace(scale=unit.scale * float(step.replace(",", ".")))
    return unit


def given_unit(quantity: str, text: str | None) -> Unit | None:
    unit = parse_unit(text) if text else None
    if text and (unit is None or unit.quantity != quantity):
        raise BadInput(f"--{quantity}-unit: {quoted(text)} is not a unit of {quantity}")
    return unit
