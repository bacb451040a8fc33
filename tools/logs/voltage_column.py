"""Chooses the battery's voltage: by name, if the readings are a battery's."""

import numpy as np

from .doubt import Doubt, each
from .pack import Pack, level_v, volts
from .ranks import OWN, voltage_rank
from .survey import Survey, find_column
from .wording import listed

_BATTERY_V = (1.5, 100)
# From its cut-off to its charger's voltage, no battery's doubles.
_WIDEST_RATIO = 2.2
_ALIKE = 0.02
_TELLING_ROWS = 10


def choose_voltage(survey: Survey, given: str | None, pack: Pack, notes: list[str]) -> int | None:
    """None means that the cells' sum serves."""
    if given and given != "none":
        index = find_column(survey.names, "--voltage-column", given)
        if fault := _fault(survey, index):
            notes.append(f"WARNING: {survey.listed([index])} {fault} (--voltage-column).")
        elif pack.totals and index not in pack.totals:
            totals = survey.listed(list(pack.totals))
            notes.append(f"WARNING: the cells add up to {totals}, not to {survey.listed([index])}.")
        return index
    if pack.totals and not given:
        meanings = survey.meanings
        return max(pack.totals, key=lambda n: (voltage_rank(meanings[n]), -meanings[n].strangers))
    named = [] if given else survey.best_named("voltage", voltage_rank)
    if pack.are_cells:
        # Such as the cells' mean, or a charger's supply.
        top_v = max(level_v(survey, index) for index in pack.parts)
        named = [
            index
            for index in named
            if survey.meanings[index].tags & OWN
            or abs(level_v(survey, index) / top_v - 1) > 0.1
            or len(pack.parts) == 1
        ]
        if not named:
            return None
    if not named:
        cause = f"none of its columns ({listed(survey.names)}) is named as the battery's voltage"
        raise _doubt(survey, cause, _candidates(survey))
    return _best(survey, named, notes)


def _best(survey: Survey, named: list[int], notes: list[str]) -> int:
    fullest = max(len(survey.cells[index]) for index in named)
    full = [index for index in named if 2 * len(survey.cells[index]) >= fullest]
    sound = [index for index in full if not _fault(survey, index)]
    if not sound:
        cause = f"{survey.listed(full[:1])} {_fault(survey, full[0])}"
        raise _doubt(survey, cause, _candidates(survey), full[0])
    if not all(_are_alike(survey, sound[0], index) for index in sound[1:]):
        answers = each("voltage_column", map(survey.label, sound))
        raise Doubt(
            f"the voltage may be any of {survey.listed(sound)}; give --voltage-column", answers
        )
    best = sound[0]
    others = [n for n in _candidates(survey) if n != best and survey.meanings[n].quantity]
    fuller = [n for n in others if len(survey.cells[n]) > 3 * len(survey.cells[best])]
    if fuller := [n for n in fuller if voltage_rank(survey.meanings[n])]:
        raise _doubt(survey, f"{survey.listed([best])} is mostly empty", fuller, best)
    moving = [n for n in others if voltage_rank(survey.meanings[n]) and _moves(survey, n)]
    if moving and not _moves(survey, best) and not _are_alike(survey, best, moving[0]):
        raise _doubt(survey, f"{survey.listed([best])} never moves", moving, best)
    if passed := [index for index in named if index not in sound]:
        why = _fault(survey, passed[0]) if passed[0] in full else "is mostly empty"
        notes.append(f"{survey.listed(passed[:1])} {why}, and is passed over (--voltage-column).")
    return best


def _fault(survey: Survey, index: int) -> str:
    """Why this is no battery's voltage. A level that fits none is left to the check of units."""
    values = volts(survey, index)[~np.isnan(survey.numbers(index))]
    if len(values) < _TELLING_ROWS or not (values > 0).any():
        return ""
    high = np.percentile(values, 95)
    # A battery's logger writes 0 while it has no reading, or the BMS is off.
    live = values[values > 0] if survey.meanings[index].tags & OWN else values
    low = np.percentile(live, 30)
    if high > _WIDEST_RATIO * low:
        return f"swings from {low:.3g} to {high:.3g}, as a panel's voltage does and no battery's"
    return ""


def _moves(survey: Survey, index: int) -> bool:
    known = survey.known(index)
    return len(known) < _TELLING_ROWS or bool(np.ptp(known) > 0)


def _are_alike(survey: Survey, first: int, second: int) -> bool:
    """As when a charger and a monitor both read one battery."""
    if survey.cells[first] == survey.cells[second]:
        return True
    numbers = {survey.meanings[index].number for index in (first, second)}
    tags = {survey.meanings[index].tags for index in (first, second)}
    # Numbered alike, they are two batteries.
    if len(numbers - {None}) > 1 and len(tags) == 1:
        return False
    gaps = np.abs(volts(survey, first) - volts(survey, second))
    gaps = gaps[~np.isnan(gaps)]
    return bool(len(gaps) and np.percentile(gaps, 90) < _ALIKE * level_v(survey, first))


def _candidates(survey: Survey) -> list[int]:
    """The columns whose readings could be a battery's voltage."""
    return [
        index
        for index in survey.of("voltage", "")
        if _BATTERY_V[0] < level_v(survey, index) < _BATTERY_V[1] and not _fault(survey, index)
    ]


def _doubt(survey: Survey, cause: str, candidates: list[int], *doubted: int) -> Doubt:
    among = f" (perhaps {survey.listed(candidates)})" if candidates else ""
    answers = each("voltage_column", map(survey.label, [*candidates, *doubted]))
    return Doubt(f"{cause}; give --voltage-column{among}", answers)
