"""Holds the units of time and current against the log's own power, charge and SoC columns."""

from math import log
from typing import NamedTuple

import numpy as np

from .columns import Columns
from .doubt import choice_of, each
from .pack import volts
from .spool import Array
from .survey import Survey
from .table import Batch
from .times import NumberTimes, TimeReader
from .wording import quoted

_AMPS = {1.0: "A", 1e-3: "mA", 1e-2: "0.01A", 0.1: "0.1A"}
_SECONDS = {1.0: "s", 1e-3: "ms", 60.0: "min", 3600.0: "h"}
# What a wrong label puts a figure out by. Ten times might be another circuit's.
_SLIPS = (1e3, 1e-3, 60, 1 / 60, 3600, 1 / 3600)
_TOLERANCE = 0.12
_LEAST_CHANGES = 4


class _Witness(NamedTuple):
    name: str
    # What it says, over what the time and the current say.
    ratio: float

    def near(self, factors: "tuple[float, ...] | dict[float, str]") -> float | None:
        return next((f for f in factors if abs(log(self.ratio / f)) < _TOLERANCE), None)


class Witnesses:
    def __init__(self, columns: Columns, clock: TimeReader) -> None:
        self.columns, self.clock, self.survey = columns, clock, columns.survey
        self.times = _times(self.survey, clock)

    def settle_units(self, notes: list[str]) -> None:
        """Gives a unit to a column that states none, and questions one that they contradict."""
        current = self.columns.current
        if not current or current.unit.quantity != "current" or self.columns.table.signed:
            return
        powers = self._powers()
        if not current.unit_stated:
            for witness in powers:
                if scale := witness.near(_AMPS):
                    self._settle_current(scale, witness, notes)
                    break
        elif not any(witness.near((1,)) for witness in powers):
            self._question(powers, "the current and the voltage", notes)
        counters = self._counters()
        if agreeing := [witness for witness in counters if witness.near((1,))]:
            counters = agreeing
        if current.unit_stated and not self.clock.unit_guessed:
            self._question(counters, "the current and the time", notes)
            return
        for witness in counters:
            seconds, amps = witness.near(_SECONDS), witness.near(_AMPS)
            if not self.clock.unit_guessed:
                seconds = None
            elif current.unit_stated:
                amps = None
            elif seconds == 1e-3 or not seconds:
                # It may be the time or the current that is in thousandths.
                continue
            else:
                amps = 1.0
            if seconds and isinstance(self.clock, NumberTimes):
                self.clock.settle(seconds, f"in {_SECONDS[seconds]}, as {witness.name} shows")
            if amps:
                self._settle_current(amps, witness, notes)
            if seconds or amps:
                return

    def positive_charges(self) -> tuple[bool, str] | None:
        """What the logger's own SoC says of the current's sign, and that column's name."""
        survey, current = self.survey, self.columns.current
        if not current:
            return None
        for index in survey.of("soc"):
            if "reference" in survey.meanings[index].tags:
                continue
            changes = np.diff(survey.held(index)) * np.sign(np.diff(self.times))
            votes = np.sign(changes) * np.sign(survey.held(current.index)[1:])
            votes = votes[np.abs(votes) > 0]
            if len(votes) >= _LEAST_CHANGES and abs(votes.mean()) > 0.8:
                return bool(votes.mean() > 0), survey.listed([index])
        return None

    def _settle_current(self, scale: float, witness: _Witness, notes: list[str]) -> None:
        columns = self.columns
        assert columns.current
        notes.append(
            f"{quoted(columns.current.name)} is in {_AMPS[scale]}, as {witness.name} shows."
        )
        for reader in (columns.current, columns.load):
            if reader and not reader.unit_stated and reader.unit.quantity == "current":
                reader.settle(scale)

    def _question(self, witnesses: list[_Witness], what: str, notes: list[str]) -> None:
        current, options = self.columns.current, self.columns.options
        assert current
        for witness in witnesses:
            if not (slip := witness.near(_SLIPS if "time" in what else _SLIPS[:2])):
                continue
            how = f"{slip:,.0f} times" if slip > 1 else f"1/{1 / slip:,.0f} of"
            cause = f"{witness.name} is {how} what {what} give, so one of their units is wrong"
            answers = each("current_unit", _either(_AMPS, current.unit.scale, slip))
            if "time" in what and isinstance(self.clock, NumberTimes) and not self.clock.absolute:
                answers += each("time_unit", _either(_SECONDS, self.clock.column.unit.scale, slip))
            if options.current_unit or options.time_unit or not answers:
                notes.append(f"WARNING: {cause}.")
                return
            raise choice_of(cause, answers)

    def _amps(self) -> Array:
        assert self.columns.current
        index = self.columns.current.index
        written = self.survey.meanings[index].unit
        scale = self.columns.current.unit.scale / (written.scale if written else 1)
        return self.survey.held(index) * scale

    def _volts(self) -> Array | None:
        """None while their own unit is in doubt."""
        reader = self.columns.voltage
        if not reader:
            return None
        written = self.survey.meanings[reader.index].unit
        if reader.unit_stated:
            scale = reader.unit.scale / (written.scale if written else 1)
            return self.survey.held(reader.index) * scale
        values = volts(self.survey, reader.index)
        return values if (values < 100).any() else None

    def _stated(self, quantity: str) -> list[int]:
        survey = self.survey
        return [n for n in survey.of(quantity) if survey.meanings[n].unit]

    def _powers(self) -> list[_Witness]:
        found, voltage = [], self._volts()
        if voltage is None:
            return []
        watts = np.abs(self._amps() * voltage)
        flowing = watts > 0.1 * np.fmax.reduce(watts, initial=0)
        for index in self._stated("power") if flowing.sum() >= _LEAST_CHANGES else ():
            ratios = np.abs(self.survey.held(index)[flowing]) / watts[flowing]
            low, middle, high = np.percentile(np.nan_to_num(ratios), (15, 50, 85))
            if low > 0 and high < (1 + _TOLERANCE) * low:
                found.append(_Witness(self.survey.listed([index]), middle))
        return found

    def _counters(self) -> list[_Witness]:
        found, voltage = [], self._volts()
        flows = {"charge": self._amps()}
        if voltage is not None:
            flows["energy"] = self._amps() * voltage
        hours = np.diff(self.times, prepend=self.times[0]) / 3600
        for quantity, flow in flows.items():
            counted = np.nancumsum(flow * hours)
            for index in self._stated(quantity):
                if ratio := _ratio(self.survey.held(index), counted):
                    found.append(_Witness(self.survey.listed([index]), ratio))
        return found


def _either(units: dict[float, str], scale: float, slip: float) -> list[str]:
    """The unit that would mend the slip, and the one as written; or none if there is no such."""
    names = [
        n for wanted in (scale * slip, scale) for s, n in units.items() if np.isclose(s, wanted)
    ]
    return names if len(names) == 2 else []


def _times(survey: Survey, clock: TimeReader) -> Array:
    if not clock.indexes:
        return np.multiply(survey.ordinals, clock.interval_s, dtype=float)
    return clock.read(Batch(survey.ordinals, survey.rows))


def _ratio(counter: Array, counted: Array) -> float | None:
    """Taken between the counter's changes, so that its resets and its rests do no harm."""
    changed = np.flatnonzero(np.abs(np.diff(counter)) > 0) + 1
    theirs, ours = np.abs(np.diff(counter[changed])), np.abs(np.diff(counted[changed]))
    if np.count_nonzero(ours) < _LEAST_CHANGES:
        return None
    middle = np.median(theirs[ours > 0] / ours[ours > 0])
    agreeing = (theirs < 2.5 * middle * ours) & (middle * ours < 2.5 * theirs)
    return theirs[agreeing].sum() / ours[agreeing].sum() if agreeing.mean() > 0.7 else None
