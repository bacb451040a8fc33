"""Joins the modules that are always in the heap together, so that each group is one file."""

from collections import Counter
from dataclasses import dataclass
from graphlib import CycleError, TopologicalSorter

from ...errors import Failure
from .layout import MAIN, SERVICE, TOGETHER
from .program import Module, Program, globals_imported, globals_named, is_global, module_of

# LittleFS takes longer to open a file the more its folder holds, and seconds to add a thirtieth.
_FILES_FOR_A_FOLDER = 4


@dataclass
class Bundle:
    name: str
    # Each after those that it needs.
    modules: list[Module]

    @property
    def transient(self) -> bool:
        return self.modules[0].transient


def bundle(program: Program) -> list[Bundle]:
    """No import loads a module that it does not need, beyond what `TOGETHER` allows."""
    needs = {name: _needs(module) for name, module in program.items()}
    order = _in_order(needs)
    needed: dict[str, set[str]] = {}
    for name in order:
        needed[name] = {name}.union(*(needed[other] for other in needs[name]))
    entries = sorted(_imported_in_functions(program) | ({SERVICE[0]} & program.keys()))
    groups: dict[object, list[Module]] = {}
    for name in order:
        module = program[name]
        if not module.transient and any(program[other].transient for other in needs[name]):
            held = ", ".join(sorted(other for other in needs[name] if program[other].transient))
            raise Failure(f"{name} would keep the transient {held} in the heap; import it later")
        rows = [
            row
            for row, roots in TOGETHER.items()
            if not module.transient and any(name in needed.get(root, ()) for root in roots)
        ]
        users = tuple(entry for entry in entries if name in needed[entry])
        key = MAIN if name == MAIN else rows[0] if rows else (module.transient, users)
        groups.setdefault(key, []).append(module)
    return _named(groups)


def _needs(module: Module) -> list[str]:
    used = {module_of(symbol) for line in module.body for symbol in globals_named(line)}
    return sorted(used - {module.name})


def _imported_in_functions(program: Program) -> set[str]:
    lines = [line for module in program.values() for line in module.body]
    return {module_of(name) for line in lines for name in globals_imported(line) if is_global(name)}


def _in_order(needs: dict[str, list[str]]) -> list[str]:
    try:
        return list(TopologicalSorter(needs).static_order())
    except CycleError as error:
        raise Failure("these modules import each other: " + ", ".join(error.args[1])) from None


def _named(groups: dict[object, list[Module]]) -> list[Bundle]:
    """After the module that needs the others, with as much of its path as tells it apart."""
    bundles = [Bundle(key, modules) for key, modules in groups.items() if isinstance(key, str)]
    others = [modules for key, modules in groups.items() if not isinstance(key, str)]
    paths = [modules[-1].name.split(".")[1:] or [modules[-1].name] for modules in others]
    crowds = Counter(words[0] for words in paths)
    for modules, words in zip(others, paths, strict=True):
        folder = words[0] + "." if crowds[words[0]] >= _FILES_FOR_A_FOLDER else ""
        names = [folder + "_".join(words[-count:]) for count in range(1, len(words) + 1)]
        taken = [other.name for other in bundles]
        free = [name for name in [*names, names[-1] + "_"] if name not in taken]
        bundles.append(Bundle(free[0], modules))
    return bundles
