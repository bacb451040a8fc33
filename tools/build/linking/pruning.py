"""Drops the functions, classes, methods and tables that nothing on the board can reach."""

import ast

from .layout import CALLED_BY_HOST, MAIN, SERVICE
from .outside import outside_names
from .program import (
    Function,
    LinkError,
    Program,
    defined_by,
    fill_empty_bodies,
    globals_imported,
    globals_named,
    is_global,
    module_of,
    plain,
)

_BY_NAME = ("__import__", "globals", "locals", "vars", "eval", "exec")


def prune(program: Program, libraries: list[str]) -> None:
    """A global's value is taken to be made without side effects."""
    reach = _Reach(program, outside_names(libraries) | CALLED_BY_HOST)
    reach.use_module(MAIN)
    if SERVICE[0] in program:
        reach.use_global(":".join(SERVICE))
    for name, module in list(program.items()):
        module.body = [line for line in module.body if line in reach.live]
        for line in module.body:
            if isinstance(line, ast.ClassDef):
                line.body = [member for member in line.body if member in reach.live]
            fill_empty_bodies(line)
        for node in module.nodes():
            if isinstance(node, ast.Name) and node.id in _BY_NAME:
                raise LinkError(name, node, f"the build cannot follow {node.id}")
        if not module.body:
            del program[name]


class _Reach:
    def __init__(self, program: Program, attributes: frozenset[str]) -> None:
        self.live: set[ast.stmt] = set()
        self._program = program
        self._attributes = set(attributes)
        self._modules: set[str] = set()
        self._definitions: dict[str, list[ast.stmt]] = {}
        # The methods of live classes, by a name that nothing has used yet.
        self._waiting: dict[str, list[ast.stmt]] = {}
        for module in program.values():
            for line in module.body:
                for name in defined_by(line):
                    self._definitions.setdefault(name, []).append(line)

    def use_module(self, name: str) -> None:
        if name not in self._modules:
            self._modules.add(name)
            self._follow([line for line in self._program[name].body if not defined_by(line)])

    def use_global(self, symbol: str) -> None:
        self._follow(self._definitions.pop(symbol, []))
        self.use_module(module_of(symbol))

    def _follow(self, lines: list[ast.stmt]) -> None:
        for line in lines:
            if line not in self.live:
                self.live.add(line)
                if isinstance(line, ast.ClassDef):
                    self._follow_class(line)
                else:
                    self._use_all_in(line)

    def _follow_class(self, line: ast.ClassDef) -> None:
        for base in line.bases:
            self._use_all_in(base)
        for member in line.body:
            name = plain(member.name) if isinstance(member, Function) else "__"
            if name.startswith("__") or name in self._attributes:
                self._follow([member])
            else:
                self._waiting.setdefault(name, []).append(member)

    def _use_all_in(self, tree: ast.AST) -> None:
        for node in ast.walk(tree):
            name = getattr(node, "attr", None) or getattr(node, "value", None)
            if isinstance(node, ast.Name) and node.id[0] == ".":
                name = plain(node.id)
            if isinstance(name, str) and name not in self._attributes:
                self._attributes.add(name)
                self._follow(self._waiting.pop(name, []))
        for symbol in [*globals_named(tree), *globals_imported(tree)]:
            if is_global(symbol):
                self.use_global(symbol)
