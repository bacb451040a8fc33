"""Joins the modules that are always in the heap together, so that each group is one file."""

import ast
from collections.abc import Iterable
from dataclasses import dataclass
from graphlib import CycleError, TopologicalSorter

from ...errors import Failure
from .board_names import BOARD_NAMES
from .jobs import Jobs
from .layout import BUILT_ONCE, CALLED_BY_HOST, KNOWN_TO_HOST, MAIN, SERVICE, TOGETHER
from .linked import PACKAGE, is_packed
from .moving import move_to_callers
from .outside import outside_names
from .paging import page_out
from .program import (
    Module,
    Program,
    globals_imported,
    globals_named,
    is_global,
    module_of,
    texts_in,
)
from .spare_names import SPARE_NAMES


@dataclass
class Bundle:
    name: str
    # Each after those that it needs.
    modules: list[Module]
    # For a transient bundle: the module whose importers get this file.
    job: str = ""

    @property
    def transient(self) -> bool:
        return bool(self.job)

    @property
    def module_name(self) -> str:
        """As it is imported."""
        return self.name if self.name == MAIN or is_packed(self.name) else f"{PACKAGE}.{self.name}"


def bundle(program: Program, libraries: list[str]) -> list[Bundle]:
    """No import loads a lasting module that it does not need, beyond what `TOGETHER` allows."""
    needs = {name: _needs(module.body) - {name} for name, module in program.items()}
    order = _in_order(needs)
    needed: dict[str, set[str]] = {}
    for name in order:
        needed[name] = {name}.union(*(needed[other] for other in needs[name]))
    rows = {name: _row(name, needed) for name in order if not program[name].transient}
    loaded = {name for name, row in rows.items() if row and row != MAIN}
    loaded |= {name for paged in page_out(program) for name in needed[paged]} & rows.keys()
    built_once = {name for name, row in rows.items() if row in BUILT_ONCE}
    move_to_callers(program, loaded, built_once, _reached_by_name(program, libraries))
    jobs = Jobs(program)
    for name in rows:
        _provide_jobs(program[name], jobs)
    lines = [line for module in program.values() for line in module.body + module.passing]
    imported = {module_of(s) for line in lines for s in globals_imported(line) if is_global(s)}
    entries = sorted((imported | {SERVICE[0]}) & program.keys())
    groups: dict[object, list[Module]] = {}
    for name, row in rows.items():
        users = tuple(entry for entry in entries if name in needed[entry])
        if program[name].body:
            groups.setdefault(row or users, []).append(Module(name, program[name].body))
    bundles = [Bundle(key if isinstance(key, str) else "", each) for key, each in groups.items()]
    bundles += [Bundle("", jobs.modules(job, order), job) for job in sorted(jobs.files)]
    _name(bundles)
    return bundles


def _reached_by_name(program: Program, libraries: list[str]) -> frozenset[str]:
    return outside_names(libraries) | CALLED_BY_HOST | texts_in(program.values())


def _needs(lines: list[ast.stmt]) -> set[str]:
    return {module_of(symbol) for line in lines for symbol in globals_named(line)}


def _in_order(needs: dict[str, set[str]]) -> list[str]:
    try:
        return list(TopologicalSorter({n: sorted(on) for n, on in needs.items()}).static_order())
    except CycleError as error:
        raise Failure("these modules import each other: " + ", ".join(error.args[1])) from None


def _row(name: str, needed: dict[str, set[str]]) -> str:
    def has(roots: Iterable[str]) -> bool:
        return any(name in needed.get(root, ()) for root in roots)

    return MAIN if name == MAIN else next((row for row in TOGETHER if has(TOGETHER[row])), "")


def _provide_jobs(module: Module, jobs: Jobs) -> None:
    for line in module.body:
        for symbol in filter(jobs.is_transient, globals_named(line)):
            raise Failure(
                f"{module.name} would keep the transient {module_of(symbol)} in the heap; "
                "import it later"
            )
        for symbol in globals_imported(line):
            jobs.provide(symbol)


def _name(bundles: list[Bundle]) -> None:
    """A word that MicroPython holds already costs nothing. No real module's is in capitals."""
    for each in bundles:
        if (module := each.job or each.modules[-1].name) in KNOWN_TO_HOST:
            each.name = module.rpartition(".")[2]
    # The path of each that has loaded stays in the heap, so the shortest go first.
    spare = iter(sorted(sorted({w for w in BOARD_NAMES + SPARE_NAMES if w.isupper()}), key=len))
    for each in bundles:
        each.name = each.name or next(spare)
