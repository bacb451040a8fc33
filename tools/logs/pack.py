"""Finds the cells of a pack, and the column that is their sum, whatever it is called."""

import re
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from .spool import Array
from .survey import Survey

_CELL_V = (1.0, 4.6)
_SUM_TOLERANCE = 0.02
# What one of a column's units may be in volts, where it states none.
_SCALES = (1, 1e-3, 1e-2, 0.1)
_DIGITS = re.compile(r"\d{1,9}")


class Pack(NamedTuple):
    # In their order. Blocks of 12 V are parts, but no cells.
    parts: list[int]
    are_cells: bool
    # The columns that are the parts' sum, each with the volts of one of its units.
    totals: dict[int, float]


def volts(survey: Survey, index: int) -> Array:
    """A column as a voltage, in which thousands with no unit are mV."""
    known = survey.known(index)
    in_mv = not survey.meanings[index].unit and len(known) and np.median(known) > 1500
    return survey.held(index) * (1e-3 if in_mv else 1)


def level_v(survey: Survey, index: int) -> float:
    values = volts(survey, index)
    return float(np.median(values[values > 0])) if (values > 0).any() else 0.0


def find_pack(survey: Survey) -> Pack:
    usable = [
        index
        for index in survey.of("voltage", "")
        if not survey.meanings[index].tags & {"unrelated", "soc"} and level_v(survey, index)
    ]
    families = sorted(_families(survey, usable), key=len, reverse=True)
    named = [parts for parts in families if _are_named_cells(survey, parts)]
    for parts in [*named, *families, *_neighbours(survey, usable)]:
        levels = [level_v(survey, index) for index in parts]
        alike = len(parts) > 1 and max(levels) < 1.5 * min(levels)
        if alike and (totals := _totals(survey, parts, usable)):
            return Pack(parts, _CELL_V[0] < max(levels) < _CELL_V[1], totals)
    return Pack(named[0] if named else [], bool(named), {})


def _families(survey: Survey, usable: list[int]) -> list[list[int]]:
    """Columns whose names differ in one number, in the order of that number."""
    families: dict[tuple[str, str], dict[int, int]] = defaultdict(dict)
    for index in usable:
        name = survey.names[index].casefold()
        for digits in _DIGITS.finditer(name):
            around = name[: digits.start()].strip(), name[digits.end() :].strip()
            families[around][int(digits[0])] = index
    return [[family[number] for number in sorted(family)] for family in families.values()]


def _neighbours(survey: Survey, usable: list[int]) -> Iterator[list[int]]:
    """Runs of columns that read alike, as cells do, under any names or none."""
    run: list[int] = []
    for index in [*usable, None]:
        if run and (
            index is None or abs(level_v(survey, index) / level_v(survey, run[0]) - 1) > 0.1
        ):
            yield run
            run = []
        if index is not None:
            run.append(index)


def _are_named_cells(survey: Survey, parts: list[int]) -> bool:
    meaning = survey.meanings[parts[0]]
    as_voltage = meaning.quantity == "voltage" or meaning.strangers == 1
    return "cell" in meaning.tags and as_voltage


def _totals(survey: Survey, parts: list[int], usable: list[int]) -> dict[int, float]:
    summed = np.sum([volts(survey, index) for index in parts], axis=0)
    totals = {}
    for index in set(usable) - set(parts):
        values = survey.held(index)
        both = (summed > 0) & (values > 0)
        for scale in _SCALES[: 1 if survey.meanings[index].unit else None] if both.any() else ():
            errors = np.abs(scale * values[both] / summed[both] - 1)
            # A setting, such as the nominal voltage, may lie near the sum without following it.
            follows = np.ptp(values[both]) > 0 or np.ptp(summed[both]) < 0.01 * summed[both].max()
            if follows and np.percentile(errors, 80) < _SUM_TOLERANCE:
                totals[index] = scale
    return dict(sorted(totals.items()))
