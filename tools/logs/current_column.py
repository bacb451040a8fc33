"""Chooses the battery's current: one net column, or a charger's and a load's."""

import re
from collections.abc import Callable

import numpy as np

from ..errors import BadInput
from .doubt import Answer, Doubt, choice_of, each
from .names import Meaning
from .options import LogOptions
from .pack import level_v
from .ranks import OWN, battery_power_rank, net_rank, only, side, solar_rank
from .spool import Array
from .survey import Survey, correlation, find_column
from .wording import quoted

_OTHER_SOURCE = re.compile("grid|mains|utility|shore|generator|alternator|wind", re.I)
_TELLING_ROWS = 12
# Of the correlation between a current and the voltage: none to speak of, and a plain one.
_UNRELATED, _RELATED = 0.25, 0.6
# Of the peak current, and of the charge: what a sensor's offset may give the other way.
_IDLE_SHARE, _STRAY_SHARE = 0.03, 0.1


def flows_one_way(currents: Array) -> bool:
    """A small load all night is no offset, however strong the sun by day."""
    forward = currents if currents.sum() >= 0 else -currents
    if not forward.any():
        return True
    slight = -forward.min() <= _IDLE_SHARE * np.percentile(np.abs(forward[forward != 0]), 99.5)
    return bool(slight and -forward[forward < 0].sum() <= _STRAY_SHARE * forward.sum())


class CurrentChoice:
    """`current` is the net current, unless `load` is still to be taken from it."""

    def __init__(
        self, survey: Survey, options: LogOptions, voltage: int | None, notes: list[str]
    ) -> None:
        self.survey, self.options, self.voltage = survey, options, voltage
        self.given = bool(options.current_column or options.charge_column or options.load_column)
        self.current, self.load = self._by_name()
        if self.current is None or survey.table.signed or voltage is None:
            return
        if cause := self._contradiction(self.current):
            if not self.given:
                raise choice_of(cause, self.answers())
            notes.append(f"WARNING: {cause} (--current-column).")

    def answers(self) -> list[Answer]:
        """Each way in which the file's columns could give the battery's current."""
        survey = self.survey
        flows = self._flows()
        sources = [n for n in flows if side(survey.meanings[n]) & {"charge", "solar"}]
        loads = [n for n in flows if side(survey.meanings[n]) == {"load"}]
        pairs = [
            {"charge_column": survey.label(source), "load_column": survey.label(load)}
            for source in sources[:2]
            for load in loads[:2]
        ]
        singles = [survey.label(n) for n in flows if not (pairs and n in sources + loads)]
        return [*pairs, *each("current_column", [*singles[:6], "none"])]

    def unnamed_rivals(self) -> list[int]:
        """The columns with no telling name that the voltage follows as it would a current."""
        survey = self.survey
        return [
            index
            for index in survey.of("")
            if len(known := survey.known(index)) >= _TELLING_ROWS
            and index != self.voltage
            # Another voltage would follow too, but stays far from zero.
            and np.abs(known).min() < 0.3 * np.abs(known).max()
            and self._bond(survey.held(index)) > _RELATED
        ]

    def _flows(self) -> list[int]:
        survey = self.survey
        return [
            index
            for index in survey.of("current", "power")
            if survey.known(index).any() or index == self.current
        ]

    def _choose(
        self, role: str, given: str | None, quantity: str, rank: Callable[[Meaning], int]
    ) -> int | None:
        survey = self.survey
        if given:
            return None if given == "none" else find_column(survey.names, f"--{role}-column", given)
        best = survey.best_named(quantity, rank)
        # A register's upper half, or an input with nothing on it, stays at zero.
        best = [index for index in best if survey.known(index).any()] or best
        if any(survey.cells[index] != survey.cells[best[0]] for index in best):
            raise Doubt(
                f"the {role} may be any of {survey.listed(best)}; give --{role}-column",
                each(f"{role}_column", map(survey.label, best)),
            )
        return best[0] if best else None

    def _power(self, *ranks: Callable[[Meaning], int]) -> int | None:
        """A branch's power, if one column is plainly that and states its unit."""
        for rank in ranks:
            best = self.survey.best_named("power", rank)
            if len(best) == 1 and self.survey.meanings[best[0]].unit:
                return best[0]
        return None

    def _by_name(self) -> tuple[int | None, int | None]:
        options, survey = self.options, self.survey
        branches_given = options.charge_column or options.load_column
        if options.current_column and branches_given:
            raise BadInput("give either --current-column, or --charge-column and --load-column")
        if options.current_column:
            return self._choose("current", options.current_column, "current", net_rank), None
        net = None if options.charge_column else self._choose("current", None, "current", net_rank)
        if net is not None and not survey.cells[net] and survey.names[net] != "current_a":
            net = None
        if net is not None and not branches_given and self._is_surely_net(net):
            return net, None
        load = self._choose("load", options.load_column, "current", only("load"))
        if load is not None and not options.load_column and self._is_behind_a_converter(load):
            load = None
        if net is not None:
            if load is None and not options.load_column and self._flows_one_way(net):
                load = self._power(only("load"))
                load = None if load is None or self._are_one_flow(net, load) else load
            return net, load
        charge = self._choose("charge", options.charge_column, "current", only("charge"))
        if None in (charge, load) and not branches_given:
            whole = self._choose("current", None, "power", battery_power_rank)
            if whole is not None and (charge == load or not self._flows_one_way(whole)):
                return whole, None
        return self._branches(charge, load)

    def _branches(self, charge: int | None, load: int | None) -> tuple[int | None, int | None]:
        """Where a branch has no current, its power serves; but never one power alone."""
        options = self.options
        by_power = [
            self._power(only("charge"), solar_rank) if charge is None else charge,
            self._power(only("load")) if load is None else load,
        ]
        if None not in by_power and "none" not in (options.charge_column, options.load_column):
            return by_power[0], by_power[1]
        if charge is None and not options.charge_column:
            charge = self._solar_current()
        if charge is not None and load is None and not options.load_column:
            load = by_power[1]
        if charge is None or load is None:
            self._check_is_only_current(charge if load is None else load)
        return (load, None) if charge is None else (charge, load)

    def _check_is_only_current(self, branch: int | None) -> None:
        """An "input current" may be the charger's, or that of the mains before it."""
        survey = self.survey
        others = [n for n in survey.of("current") if "input" in survey.names[n].lower()]
        others = [index for index in others if index != branch]
        if branch is not None and others and not self.given:
            both = {"charge_column": survey.label(others[0]), "load_column": survey.label(branch)}
            raise Doubt(
                f"{quoted(survey.names[branch])} may be only one side of the current, "
                f"beside {survey.listed(others, 3)}; give --charge-column and --load-column, or "
                "--current-column if it is the whole",
                [both, {"current_column": survey.label(branch)}],
            )

    def _is_surely_net(self, index: int) -> bool:
        survey = self.survey
        return survey.names[index] == "current_a" or "total" in survey.meanings[index].tags

    def _solar_current(self) -> int | None:
        survey = self.survey
        solar = self._choose("charge", None, "current", solar_rank)
        at_panel = any("solar" in survey.meanings[n].tags for n in survey.of("voltage"))
        if solar is not None and at_panel:
            raise Doubt(
                f"{quoted(survey.names[solar])} is the panel's current, which an MPPT "
                "controller changes; give it as --charge-column if it does reach the battery, "
                "or give --current-column none",
                [{"charge_column": survey.label(solar)}, {"current_column": "none"}],
            )
        return solar

    def _flows_one_way(self, index: int) -> bool:
        return flows_one_way(self.survey.known(index))

    def _is_behind_a_converter(self, branch: int) -> bool:
        """As a UPS's output is: the branch has a voltage of its own, far from the battery's."""
        survey, meaning = self.survey, self.survey.meanings[branch]
        if self.voltage is None or meaning.tags & OWN:
            return False
        battery_v = level_v(survey, self.voltage)
        levels = [
            level_v(survey, index)
            for index in survey.of("voltage")
            if side(survey.meanings[index]) == side(meaning)
            and "unrelated" not in survey.meanings[index].tags
        ]
        # A cell stands in for the pack where no column has the whole voltage.
        whole = "cell" not in survey.meanings[self.voltage].tags
        return whole and any(levels) and all(abs(v - battery_v) > 0.2 * battery_v for v in levels)

    def _are_one_flow(self, first: int, second: int) -> bool:
        """As a discharge's current is with the power that was worked out from it."""
        sizes = [np.abs(self.survey.held(index)) for index in (first, second)]
        return correlation(*sizes) > 0.97

    def _contradiction(self, current: int) -> str:
        """Why the readings say that this is not the battery's current."""
        survey, name = self.survey, self.survey.listed([current])
        assert self.voltage is not None
        if len(survey.rows) < _TELLING_ROWS:
            return ""
        rivals = [index for index in self._flows() if index not in (current, self.load)]
        meaning = survey.meanings[current]
        # Words that the voltage's name has too are the site's or the logger's.
        foreign = meaning.unknown - survey.meanings[self.voltage].unknown
        if (foreign or "elsewhere" in meaning.tags) and not (meaning.tags & OWN or side(meaning)):
            others = [n for n in self._flows() if not self._are_one_flow(current, n)]
            if self._flows_one_way(current) and (others := [n for n in others if n != current]):
                return (
                    f"{name} flows one way only, and may be one device's current "
                    f"beside {survey.listed(others, 3)}"
                )
        sources = [index for index in rivals if _OTHER_SOURCE.search(survey.names[index])]
        if sources and "solar" in side(meaning) and not meaning.tags & OWN:
            return f"{name} may not be the only charger, beside {survey.listed(sources, 3)}"
        used = [index for index in (current, self.load) if index is not None]
        if rivals and max(self._bond(survey.held(index)) for index in used) < _UNRELATED:
            best = max(rivals, key=lambda index: self._bond(survey.held(index)))
            # A steady current has no bond with the voltage, though its power has one.
            known = survey.known(current)
            steady = known.any() and known.std() < 0.1 * abs(known.mean())
            own = steady or self._are_one_flow(current, best)
            if self._bond(survey.held(best)) > _RELATED and not own:
                return f"the voltage follows {survey.listed([best])}, and not {name}"
        return ""

    def _bond(self, flow: Array) -> float:
        """How closely the voltage moves with this flow, at once or within a few rows."""
        assert self.voltage is not None
        voltage = self.survey.held(self.voltage)
        level = np.median(self.survey.known(self.voltage)) if (voltage > 0).any() else 0
        voltage = np.where(np.abs(voltage - level) < 0.4 * level, voltage, np.nan)
        return max(
            abs(correlation(flow[rows:] - flow[:-rows], voltage[rows:] - voltage[:-rows]))
            for rows in (1, 4)
        )
