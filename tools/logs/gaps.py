"""Fills empty cells from the rows before them, and finds where the logger was off."""

from collections.abc import Iterator

import numpy as np

from .current import peak_a
from .spool import CELLS, CURRENT, GAP, TEMPERATURE, TIME, VOLTAGE, Array, Spool
from .wording import counted, duration

# Loggers slow down to a row in 10 or 15 minutes when little happens.
_SHORTEST_GAP_S = 930
_LONGEST_REST_STEP_S = 3700
_TEMPERATURE_LASTS_S = 7200
_MUCH_MISSING = 0.2


def filled(spool: Spool, notes: list[str]) -> tuple[Spool, bool]:
    """Only the rows with a voltage or a current, and whether many still lack one of the two.

    A value stands in for a few steps.
    """
    usual_s = spool.usual_step_s()
    lasts_s = max(60, 3 * usual_s)
    limits = dict.fromkeys([VOLTAGE, CURRENT, *range(CELLS, spool.width)], lasts_s)
    limits[TEMPERATURE] = max(lasts_s, _TEMPERATURE_LASTS_S)
    count = 0
    lacking, unfilled = np.zeros((2, 2), dtype=int)

    def blocks() -> Iterator[Array]:
        nonlocal count
        gap_waits = False
        latest = dict.fromkeys(limits, (-np.inf, np.nan))
        for block in spool.blocks():
            empty = np.isnan(block[:, [VOLTAGE, CURRENT]])
            readings = empty.sum(axis=1) < 2
            # A voltage and a current in rows of their own, at one time, are one reading.
            halves = (empty[:-1] == empty[1:, ::-1]).all(axis=1) & (empty[:-1].sum(axis=1) == 1)
            halves &= np.diff(block[:, TIME]) <= usual_s / 10
            readings[:-1] &= ~halves
            empty[1:] &= ~halves[:, None]
            for at, limit_s in limits.items():
                times = np.concatenate([[latest[at][0]], block[:, TIME]])
                values = np.concatenate([[latest[at][1]], block[:, at]])
                source = np.maximum.accumulate(np.arange(len(values)) * ~np.isnan(values))[1:]
                fresh = block[:, TIME] - times[source] <= limit_s
                block[:, at] = np.where(fresh, values[source], np.nan)
                latest[at] = times[source[-1]], values[source[-1]]
            count += int((empty & ~np.isnan(block[:, [VOLTAGE, CURRENT]]))[readings].sum())
            lacking[:] += empty[readings].sum(axis=0)
            unfilled[:] += np.isnan(block[readings][:, [VOLTAGE, CURRENT]]).sum(axis=0)
            # A gap before a row that goes passes to the next that stays.
            gaps = gap_waits + np.cumsum(block[:, GAP])
            passed = np.concatenate([[0], gaps[readings]])
            gap_waits = gaps[-1] > passed[-1]
            block[readings, GAP] = np.diff(passed) > 0
            yield block[readings]

    result = Spool(blocks())
    if count:
        notes.append(
            f"Filled {counted(count, 'empty cell')} of voltage or current from the row before."
        )
    incomplete = False
    for what, empty, left in zip(("voltage", "current"), lacking, unfilled, strict=True):
        if left and empty < result.rows:
            many = bool(left > _MUCH_MISSING * result.rows)
            incomplete |= many
            notes.append(
                f"{'WARNING: ' * many}{empty:,} of {result.rows:,} rows have no {what}, and for "
                f"{left:,} of them no earlier one is near enough to stand in (--{what}-column)."
            )
    return result, incomplete


def with_gaps_marked(spool: Spool, max_gap_s: float | None, notes: list[str]) -> Spool:
    usual_s = spool.usual_step_s()
    limit_s = max_gap_s or max(_SHORTEST_GAP_S, 5 * usual_s)
    idle_a = max(0.02, 0.1 * peak_a(spool))
    gaps, bridged = _Steps(), _Steps()

    def blocks() -> Iterator[Array]:
        first = next(spool.blocks())[:1]
        yield first
        for before, after in spool.pairs():
            steps = after[:, TIME] - before[:, TIME]
            idle = ~(np.fmax(np.abs(before[:, CURRENT]), np.abs(after[:, CURRENT])) > idle_a)
            level = np.abs(after[:, VOLTAGE] / before[:, VOLTAGE] - 1) < 0.01
            resting = idle & level & (steps <= _LONGEST_REST_STEP_S) & (max_gap_s is None)
            lost = (steps > limit_s) & ~resting
            since_start = before[:, TIME] - first[0, TIME]
            gaps.add(steps, since_start, lost)
            bridged.add(steps, since_start, (steps > max(60, 5 * usual_s)) & ~idle & ~lost)
            after[lost, GAP] = 1
            yield after

    result = Spool(blocks())
    if gaps.count:
        notes.append(f"{gaps.told('gap')}; nothing is counted across a gap (--max-gap-s).")
    if bridged.count:
        notes.append(f"{bridged.told('long step')}; the current is taken to go on (--max-gap-s).")
    return result


class _Steps:
    def __init__(self) -> None:
        self.count, self.total_s, self.first_s = 0, 0.0, 0.0

    def add(self, steps: Array, since_start: Array, chosen: "np.typing.NDArray[np.bool_]") -> None:
        if chosen.any() and not self.count:
            self.first_s = since_start[chosen][0]
        self.count += int(chosen.sum())
        self.total_s += steps[chosen].sum()

    def told(self, noun: str) -> str:
        total, first = duration(self.total_s), duration(self.first_s)
        if self.count == 1:
            return f"A {noun} of {total} comes {first} into the log"
        return f"{counted(self.count, noun)} add up to {total}, the first {first} into the log"
