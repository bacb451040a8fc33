"""Settles the units that a log leaves unsaid, and drops values that no battery gives."""

from collections.abc import Iterator

import numpy as np

from ..errors import BadInput
from .columns import Columns
from .doubt import Doubt, choice_of, each
from .numbers import NumberColumn
from .spool import CELLS, CURRENT, LOAD, REFERENCE, TEMPERATURE, VOLTAGE, Array, Spool
from .temperature import is_usable
from .wording import counted, quoted

_VOLTS = {"V": 1, "0.1V": 0.1, "0.01V": 0.01, "mV": 0.001, "uV": 1e-6}
# 24 and 48 V as a controller's registers hold them. As mV, they would fit few batteries.
_BANKS_IN_HUNDREDTHS = ((2200, 2950), (4400, 5900))
_MOST_AMPS = 5000
# With no unit, a larger current is as likely to be in mA.
_MOST_UNNAMED_AMPS = 250


def in_base_units(spool: Spool, columns: Columns, notes: list[str]) -> Spool:
    scales = np.ones(spool.width)
    limits = {TEMPERATURE: (-60.0, 100.0), REFERENCE: (-20.0, 120.0)}
    readers = {TEMPERATURE: columns.temperature, REFERENCE: columns.reference}
    for at, reader in [(VOLTAGE, columns.voltage), *enumerate(columns.cells, CELLS)]:
        if reader:
            readers[at] = reader
            scales[at], limits[at] = _voltage_scale(spool, at, reader, notes)
    for at, reader in ((CURRENT, columns.current), (LOAD, columns.load)):
        if reader and reader.unit.quantity == "current":
            readers[at], limits[at] = reader, (-_MOST_AMPS, _MOST_AMPS)
            scales[at] = _current_scale(spool.sample(at), reader, scales[VOLTAGE] < 1, notes)
    given = bool(columns.options.temperature_column or columns.options.temperature_unit)
    if columns.temperature and not is_usable(spool, columns.temperature, given, notes):
        scales[TEMPERATURE] = np.nan
    references = spool.sample(REFERENCE)
    if (
        columns.reference
        and not columns.reference.unit_stated
        and 0 < references.max(initial=0) < 1.05
    ):
        notes.append(f"{quoted(columns.reference.name)} is taken as a fraction of 1.")
        scales[REFERENCE] = 100
    dropped = dict.fromkeys(limits, 0)
    taps = _are_taps([high for at, (_, high) in limits.items() if at >= CELLS])
    if taps:
        notes.append("The cells' columns add up from the negative end, and are read as taps.")

    def blocks() -> Iterator[Array]:
        for block in spool.blocks():
            block *= scales
            for at, (low, high) in limits.items():
                wild = (block[:, at] < low) | (block[:, at] > high)
                block[wild, at] = np.nan
                dropped[at] += int(wild.sum())
            if taps:
                block[:, CELLS:] = np.diff(block[:, CELLS:], prepend=0)
            if not columns.voltage:
                block[:, VOLTAGE] = block[:, CELLS:].sum(axis=1)
            for at, reader in ((CURRENT, columns.current), (LOAD, columns.load)):
                if reader and reader.unit.quantity == "power":
                    block[:, at] /= block[:, VOLTAGE]
                    block[np.abs(block[:, at]) > _MOST_AMPS, at] = np.nan
            yield block

    scaled = Spool(blocks())
    for at, reader in readers.items():
        if reader and dropped[at]:
            notes.append(
                f"Left out {counted(dropped[at], 'impossible value')} in {quoted(reader.name)}."
            )
    return scaled


def _are_taps(levels: list[float]) -> bool:
    rises = np.diff(levels)
    return len(levels) > 1 and bool((np.abs(rises / levels[0] - 1) < 0.3).all())


def _voltage_scale(
    spool: Spool, at: int, reader: NumberColumn, notes: list[str]
) -> tuple[float, tuple[float, float]]:
    """The factor to volts, and the range outside which a reading is a logger's glitch."""
    values = spool.sample(at)
    values = values[values > 1e-6]
    if not len(values):
        raise BadInput(f"{quoted(reader.name)} holds no voltage above 0; give --voltage-column")
    middle, scale = float(np.median(values)), 1.0
    if not reader.unit_stated and middle > 1500:
        if at == VOLTAGE and any(low < middle < high for low, high in _BANKS_IN_HUNDREDTHS):
            raise choice_of(
                f"{quoted(reader.name)} has no unit and reads about {middle:.0f}",
                each("voltage_unit", ("0.01V", "mV")),
            )
        if at <= CELLS:
            what = f"{quoted(reader.name)} has" if at == VOLTAGE else "Each cell's column has"
            notes.append(f"{what} no unit and is taken as mV (--voltage-unit).")
        scale = 1e-3
    if not 0.5 < middle * scale < 100:
        fitting = [unit for unit, v in _VOLTS.items() if 1.5 < middle / reader.unit.scale * v < 70]
        raise Doubt(
            f"{quoted(reader.name)} reads about {middle * scale:.4g} V, which fits no battery "
            "here; give --voltage-unit (such as mV or 0.01V) or --voltage-column",
            each("voltage_unit", fitting if at == VOLTAGE else ()),
        )
    return scale, (0.3 * middle * scale, 2 * middle * scale)


def _current_scale(values: Array, reader: NumberColumn, in_mv: bool, notes: list[str]) -> float:
    if not values.any():
        return 1
    name, peak = quoted(reader.name), float(np.percentile(np.abs(values), 98))
    if reader.unit_stated:
        # A logger's code for a failed reading is one value, or a few.
        wild = values[np.abs(values) > _MOST_AMPS]
        if len(wild) > max(3, len(values) / 10) or len(set(wild)) > max(5, len(values) / 100):
            raise Doubt(
                f"{name} reaches {np.abs(wild).max():,.0f} A, which fits no battery here; "
                "give --current-unit",
                each("current_unit", ("mA", "0.01A")),
            )
        return 1
    if in_mv and peak > _MOST_UNNAMED_AMPS:
        notes.append(f"{name} has no unit and is taken as mA (--current-unit).")
        return 1e-3
    if peak > _MOST_UNNAMED_AMPS or (in_mv and (values == values.round()).all()):
        raise Doubt(
            f"{name} has no unit and reaches {peak:.0f}; give --current-unit A or mA",
            each("current_unit", ("mA", "A", "0.01A", "0.1A")),
        )
    notes.append(f"{name} has no unit and is taken as A (--current-unit).")
    return 1
