"""Chooses the column, or the columns, that hold a log's times."""

import re

import numpy as np

from .dates import ORDERS, day_number, split_stamp
from .doubt import Doubt, each
from .names import Meaning, meaning_of
from .numbers import is_missing, split_number
from .options import LogOptions
from .spool import Array
from .survey import Survey, correlation, find_column
from .times import NumberTimes, StampTimes, TimeReader, is_packed_clock
from .wording import listed

_SAMPLED_CELLS = 50
_COMPACT = re.compile(r"(19|20)\d\d[01]\d[0-3]\d([0-2]\d[0-5]\d[0-5]\d)?")
_FROM_START = re.compile(r"^min$|since.?(start|boot|power|reset|epoch|1970)")
# A battery tester's "step time" starts again at each step.
_RESTARTING = re.compile(r"step|cycle|phase")
# What is left of these counts down.
_REMAINING = re.compile(r"run.?time|autonom|backup|batt")
_RUNNING_SHARE = 0.8
_TELLING_ROWS = 8
_CALENDAR_PARTS = ("year", "month", "day", "hour", "minute", "second")


def _kind(name: str, cells: list[str]) -> str:
    """What most of these cells are: "number", "dated", "date", "clock" or ""."""
    if not meaning_of(name).unit and meaning_of(name).quantity == "time" and is_packed_clock(cells):
        return "clock"
    kinds = []
    for cell in [cell for cell in cells if not is_missing(cell)][:_SAMPLED_CELLS]:
        stamp, number = split_stamp(cell), split_number(cell)
        dated = stamp and any(day_number(stamp.date, order) is not None for order in ORDERS)
        if stamp and stamp.seconds is not None and (stamp.seconds or not dated):
            kinds.append("dated" if dated else "" if stamp.date else "clock")
        elif dated and (not cell.isdecimal() or _COMPACT.fullmatch(cell)) and cell[-1] not in "d.":
            kinds.append("date")
        else:
            kinds.append("number" if number else "")
    return max(kinds, key=kinds.count, default="")


def time_reader(
    survey: Survey,
    options: LogOptions,
    file_mark: str | None = None,
    readings: tuple[int | None, int | None] = (None, None),
) -> TimeReader:
    """`readings` are the columns of the voltage and the current, to hold a time against."""
    table, warning = survey.table, ""
    if options.interval_s is not None:
        return TimeReader([], options.interval_s)
    if options.time_column:
        indexes = [find_column(table.names, "--time-column", name) for name in options.time_column]
        warning = _fault(survey, indexes[0], *readings) if len(indexes) == 1 else ""
    else:
        indexes = _likeliest_columns(survey, readings)
    clock: TimeReader
    if len(indexes) == 1 and _kind(table.names[indexes[0]], table.head[indexes[0]]) == "number":
        clock = NumberTimes(table, indexes[0], options, file_mark)
    else:
        clock = StampTimes(table, indexes, options)
    if warning:
        clock.notes.append(f"WARNING: {survey.listed(indexes)} {warning} (--time-column).")
    return clock


def _likeliest_columns(survey: Survey, readings: tuple[int | None, int | None]) -> list[int]:
    table = survey.table
    lowered = [name.lower().removesuffix("s") for name in table.names]
    if set(_CALENDAR_PARTS[:5]) <= set(lowered):
        return [lowered.index(part) for part in _CALENDAR_PARTS if part in lowered]
    found: dict[str, list[int]] = {"dated": [], "date": [], "clock": [], "number": [], "": []}
    faults = {}
    meanings = [meaning_of(name) for name in table.names]
    for index, meaning in enumerate(meanings):
        kind = _kind(table.names[index], table.head[index])
        # "Time since start" is a time; "time to go" and "time since full" are not.
        related = "unrelated" not in meaning.tags or bool(_FROM_START.search(lowered[index]))
        related |= kind == "dated" and "elsewhere" in meaning.tags
        if related and kind and (meaning.quantity == "time" or kind != "number"):
            if kind == "number" and (fault := _fault(survey, index, *readings)):
                faults[index] = f"is no time: it {fault}"
            elif kind == "number" and _ends_like_a_time(table.names[index], meaning):
                faults[index] = "may be no time, though its name ends like one"
            else:
                found[kind].append(index)
    for indexes in found.values():
        # Those that keep moving come first; then those named as times, and that never restart.
        indexes.sort(
            key=lambda n: (
                _stands_still(survey, n),
                "time" not in meanings[n].tags,
                bool(_RESTARTING.search(lowered[n])),
                -len(table.head[n]) // 20,
                _restarts(survey, n),
                meanings[n].strangers,
            )
        )
    if found["number"] or found["clock"]:
        # Such as the time at which the test began, on every row.
        found["dated"] = [n for n in found["dated"] if not _stands_still(survey, n)]
    if found["date"] and found["clock"] and not found["dated"]:
        return [found["date"][0], found["clock"][0]]
    # A date alone serves only for a row a day.
    found["date"] = [n for n in found["date"] if len(set(table.head[n])) == len(table.head[n])]
    if found["clock"] and found["number"] and _is_poor(survey, found["number"][0]):
        found["number"] = []
    for kind in ("dated", "number", "clock", "date"):
        if found[kind]:
            return found[kind][:1]
    raise _doubt(survey, faults, readings)


def _doubt(survey: Survey, faults: dict[int, str], readings: tuple[int | None, ...]) -> Doubt:
    cause = f"none of its columns ({listed(survey.names)}) is named as the time"
    for index, fault in list(faults.items())[:1]:
        cause = f"{survey.listed([index])} {fault}"
    rising = [
        index
        for index in survey.of("", "temperature", "time")
        if index not in readings and len(steps := np.diff(survey.known(index))) > 0
        if (steps > 0).mean() > _RUNNING_SHARE
    ]
    perhaps = f" (perhaps {survey.listed(rising, 4)})" if rising else ""
    return Doubt(
        f"{cause}; give --time-column{perhaps}, or --interval-s for evenly spaced rows",
        each("time_column", ([survey.label(index)] for index in rising)),
    )


def _ends_like_a_time(name: str, meaning: Meaning) -> bool:
    """A last "h", "d" or "min" is as often "high", a label or a minimum."""
    bare = re.search(r"(h|d|min)\s*$", name, re.I)
    return bool(bare and meaning.unknown) and "time" not in meaning.tags


def _seconds(survey: Survey, index: int) -> Array:
    """A number for each row, good enough to tell which way the column runs."""
    if len(survey.known(index)) > len(survey.cells[index]) / 2:
        return survey.known(index)
    stamps = filter(None, map(split_stamp, survey.cells[index][::3]))
    return np.array([stamp.seconds or 0 for stamp in stamps if not stamp.date])


def _restarts(survey: Survey, index: int) -> int:
    steps = np.diff(_seconds(survey, index))
    return int(min((steps < 0).sum(), (steps > 0).sum()))


def _stands_still(survey: Survey, index: int) -> bool:
    cells = survey.cells[index]
    return len(cells) >= _TELLING_ROWS and len(set(cells)) < len(cells) / 3


def _is_poor(survey: Survey, index: int) -> bool:
    return _stands_still(survey, index) or _restarts(survey, index) > 0


def _fault(survey: Survey, index: int, voltage: int | None, current: int | None) -> str:
    """How a column of numbers fails to run as time does."""
    times, meaning = survey.numbers(index), survey.meanings[index]
    steps = np.diff(survey.known(index))
    moves = steps[steps != 0]
    if len(steps) < _TELLING_ROWS or not len(moves) or np.nanmedian(times) > 1e9:
        return ""
    forward = (moves > 0).mean()
    if forward < 0.5 and _REMAINING.search(survey.names[index].lower()):
        return "counts down"
    if 1 - _RUNNING_SHARE < forward < _RUNNING_SHARE and voltage is not None:
        # Rows that were shuffled give a smoother voltage once they are sorted.
        volts = survey.held(voltage)
        as_written, as_sorted = (
            np.nansum(np.abs(np.diff(each))) for each in (volts, volts[np.argsort(times)])
        )
        if as_sorted > 0.8 * as_written > 0:
            return "goes back and forth"
    if current is not None:
        amps, gains = np.abs(survey.held(current))[1:], np.abs(np.diff(times))
        gains = np.where(np.sign(np.diff(times)) == -np.sign(np.median(moves)), np.nan, gains)
        varied = np.nanstd(amps) > 0.2 * np.nanmean(amps) if (amps > 0).any() else False
        if varied and correlation(amps, gains / np.diff(survey.ordinals)) > 0.9:
            return "runs faster as the current rises, as a count of charge does"
    if meaning.unknown and "time" not in meaning.tags and len(moves) < len(steps) / 2:
        return "stands still in most rows"
    return ""
