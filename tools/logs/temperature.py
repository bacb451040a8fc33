"""Chooses the battery's temperature and its unit. None is better than a wrong one."""

import numpy as np

from .numbers import NumberColumn
from .ranks import OWN, temperature_rank
from .spool import TEMPERATURE, TIME, Spool
from .survey import Survey, find_column
from .wording import quoted

# With no unit, more than the first is as likely in °F. No battery stays above the second.
_MOST_UNNAMED_C, _MOST_C = 36, 70
# A battery is too heavy to swing this far within minutes, again and again. A heat sink is not.
_SWING_C, _SWING_S, _SWINGS = 8, 330, 5


def choose_temperature(
    survey: Survey, given: str | None, voltage: int, notes: list[str]
) -> int | None:
    if given:
        return None if given == "none" else find_column(survey.names, "--temperature-column", given)
    site_words = survey.meanings[voltage].unknown
    best = survey.best_named(
        "temperature",
        lambda m: temperature_rank(m) if m.tags & {*OWN, "cell"} or m.unknown <= site_words else 0,
    )
    # A socket with no probe in it reads one value for ever.
    live = [n for n in best if len(known := survey.known(n)) and np.ptp(known) > 0]
    if not best and (others := [n for n in survey.of("temperature") if survey.cells[n]]):
        notes.append(
            f"No temperature is used: {survey.listed(others, 3)} may not be the battery's "
            "(--temperature-column)."
        )
    return next(iter(live or best), None)


def is_usable(spool: Spool, reader: NumberColumn, given: bool, notes: list[str]) -> bool:
    """`given` is whether a flag named the column or its unit."""
    values, name = spool.sample(TEMPERATURE), quoted(reader.name)
    if not len(values):
        return True
    middle, fault = float(np.median(values)), ""
    if middle > _MOST_C:
        fault = f"about {middle:.0f} is too hot for °C (--temperature-unit)"
    elif middle > _MOST_UNNAMED_C and not reader.unit_stated:
        fault = f"it has no unit, and about {middle:.0f} may be °F (--temperature-unit)"
    elif _swings(spool) >= _SWINGS:
        fault = "it swings faster than a battery's temperature can (--temperature-column)"
    if fault:
        notes.append(f"WARNING: {name}: {fault}." if given else f"{name} is ignored: {fault}.")
    return given or not fault


def _swings(spool: Spool) -> int:
    """Rises or falls that last, so that a probe's glitches do not count."""
    count = 0
    for block in spool.blocks():
        block = block[(block[:, TEMPERATURE] > -60) & (block[:, TEMPERATURE] < 120)]
        if len(block) < 5:
            continue
        windows = np.lib.stride_tricks.sliding_window_view(block[:, TEMPERATURE], 5)
        times, celsius = block[2:-2, TIME], np.median(windows, axis=1)
        earlier = np.searchsorted(times, times - _SWING_S)
        swinging = np.abs(celsius - celsius[earlier]) > _SWING_C
        count += int((np.diff(swinging, prepend=False) & swinging).sum())
    return count
