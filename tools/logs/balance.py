"""Tells from the voltage when a log's current misses the charger's or the load's."""

from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from .current_column import flows_one_way
from .dip import unexplained_dip, unseen_discharge
from .log import Log, Outline
from .smoothing import smoothed
from .spool import Array
from .survey import correlation
from .wording import duration

_IDLE_SHARE = 0.03
# Of the voltage. A battery recovers by less than this between two loads of the same size.
_CLIMB, _FALL = 0.06, 0.08
_LONG_REST_S, _MOST_RESTS, _SINKING = 1200, 500, 0.02
# Of the voltage. What went in has gone again if the battery rests no higher than this above.
_NO_GAIN = 0.002
_SUDDEN, _TELLING_STEPS, _UNRELATED = 0.008, 12, 0.35
_CURRENT_BANDS, _SETTLING_S = 8, 300
_LONGEST_COUNTED_STEP_S = 7200


def check_is_whole_current(log: Log) -> None:
    """A current that flows both ways is the battery's. One that flows one way may be a branch's."""
    outline = log.outline
    amps = smoothed(outline.current_a)
    one_way, charges = flows_one_way(amps), amps.sum() > 0
    peak_a = float(np.percentile(np.abs(amps), 99.5))
    fault = ""
    if log.step_s > _LONGEST_COUNTED_STEP_S:
        fault = (
            f"its rows are {duration(log.step_s)} apart, too far to count the charge between them"
        )
    elif one_way and not charges and (climb := _against(outline, -1, peak_a)):
        fault = (
            f"the voltage climbs from {climb[0]:.2f} to {climb[1]:.2f} V while no charge is "
            "logged, so the current misses a charger's"
        )
    elif one_way and charges and _loses_charge(outline, peak_a):
        fault = "the voltage falls while no discharge is logged, so the current misses a load's"
    elif _ignores_steps(outline):
        fault = (
            "the voltage keeps stepping while the current does not, so it may be another circuit's"
        )
    _warn(log, fault or unexplained_dip(outline))


def check_sees_load(log: Log, label_ah: float) -> None:
    """What can be told only once the battery's size is known."""
    if log.has_current and not log.incomplete:
        _warn(log, unseen_discharge(log.outline, label_ah))


def _warn(log: Log, fault: str) -> None:
    if fault:
        log.notes.append(f"WARNING: {fault}. To go by voltage alone, give --current-column none.")
        log.incomplete = True


def _ignores_steps(outline: Outline) -> bool:
    """Only a change of current moves the voltage at once, and it moves it the same way."""
    volts, amps = smoothed(outline.voltage_v), smoothed(outline.current_a)
    moves = np.diff(volts)
    if len(moves) < _TELLING_STEPS:
        return False
    sudden = np.abs(moves) > max(_SUDDEN * np.median(volts), 8 * np.median(np.abs(moves)))
    # At a knee, the voltage runs away over several rows by itself.
    sizes = np.pad(np.abs(moves), 1)
    sudden &= sizes[1:-1] > 3 * np.maximum(sizes[:-2], sizes[2:])
    at = np.flatnonzero(sudden & (np.diff(outline.run) == 0))
    # The two may be read a row apart.
    changes = amps[np.minimum(at + 2, len(amps) - 1)] - amps[np.maximum(at - 1, 0)]
    votes = np.sign(moves[at] * changes)[changes != 0]
    return (
        len(votes) >= _TELLING_STEPS
        and max(abs(votes.mean()), abs(correlation(volts, amps))) < _UNRELATED
    )


def _against(outline: Outline, way: int, peak_a: float) -> tuple[float, float] | None:
    """Two voltages at much the same current, of which the later has moved against that current.

    `way` is 1 for a current that only charges, and -1 for one that only discharges.
    """
    # Under this lies the knee, from which a battery does spring back.
    floor_v = np.percentile(outline.voltage_v, 30) if way < 0 else 0
    bands = np.round(way * outline.current_a / (peak_a or 1) * _CURRENT_BANDS)
    # A charger drops from absorption to float with hardly a change of its small current.
    counts = bands > _CURRENT_BANDS / 4 if way > 0 else np.ones(len(bands), dtype=bool)
    # Brief pulses above the peak are of all sizes.
    counts &= bands <= _CURRENT_BANDS
    groups = np.where(counts, outline.run * (_CURRENT_BANDS + 1) + bands.clip(0), -1)
    for group in np.unique(groups[counts]):
        volts = np.maximum(smoothed(outline.voltage_v[groups == group]), floor_v)
        # Just after a change of current, the voltage has yet to settle.
        times = outline.time_s[groups == group]
        later = volts[np.minimum(np.searchsorted(times, times + _SETTLING_S), len(times) - 1)]
        settled = way * np.minimum(way * volts, way * later)
        earlier = way * np.maximum.accumulate(way * settled)
        moves = way * (1 - volts / earlier)
        if len(volts) >= 5 and moves.max() > (_FALL if way > 0 else _CLIMB):
            return float(earlier[moves.argmax()]), float(volts[moves.argmax()])
    return None


def _loses_charge(outline: Outline, peak_a: float) -> bool:
    idle = smoothed(outline.current_a) <= _IDLE_SHARE * peak_a
    edges = np.flatnonzero(np.diff(idle, prepend=False, append=False))[: 2 * _MOST_RESTS]
    rests = [(first, end - 1) for first, end in edges.reshape(-1, 2).tolist()]
    volts = smoothed(outline.voltage_v)
    return (
        bool(_against(outline, 1, peak_a))
        or any(_keeps_falling(outline, volts, *rest) for rest in rests)
        or _gains_nothing(outline, volts, idle, [last for _, last in rests])
    )


def _keeps_falling(outline: Outline, volts: Array, first: int, last: int) -> bool:
    """At rest the voltage settles, ever more slowly. Under a load it does not."""
    last = first + int(np.argmin(volts[first : last + 1]))
    times = outline.time_s[first : last + 1]
    if last - first < 9 or np.ptp(times) < _LONG_REST_S or outline.run[first] != outline.run[last]:
        return False
    thirds = np.interp(np.linspace(times[0], times[-1], 4), times, volts[first : last + 1])
    _, middle, late = -np.diff(thirds) / thirds[0]
    return bool(late > 0.75 * middle and middle + late > _SINKING and middle > 0.1 * late)


def _gains_nothing(
    outline: Outline, volts: Array, idle: NDArray[np.bool_], ends: list[int]
) -> bool:
    """Whether the battery keeps resting as low as it did before a good part of the charge."""
    lost_ah = 0.0
    for before, after in pairwise(ends):
        if (
            outline.run[before] == outline.run[after]
            and volts[after] < (1 + _NO_GAIN) * volts[before]
        ):
            lost_ah += outline.level_ah[after] - outline.level_ah[before]
    # A full battery takes a little charge for ever, but then rests at its highest.
    sinks = len(ends) > 1 and volts[ends].min() < 0.99 * np.percentile(volts[idle], 90)
    return bool(sinks and lost_ah > 0.25 * outline.level_ah[-1])
