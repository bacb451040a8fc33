"""Finds every use of each function, constructor and method, as far as names can tell."""

import ast
from collections.abc import Iterator
from dataclasses import dataclass

from .layout import MAIN
from .program import Function, Module, Program, is_global, is_our_import, plain


@dataclass(frozen=True)
class Use:
    # The function, or other top-level statement, that it stands in.
    user: ast.stmt
    node: ast.Name | ast.alias | ast.Call | ast.Attribute
    # It is sure to be this one that is meant, and nothing is done with it but to call it.
    only_called: bool
    # By an import inside a function.
    lazy: bool = False


def units(module: Module) -> Iterator[tuple[ast.stmt, str]]:
    """Each statement that moves or stays as one, with the class that its `self` is of."""
    for line in module.body:
        if isinstance(line, ast.ClassDef):
            yield from ((ast.Expr(base), "") for base in line.bases)
            yield from ((member, line.name) for member in line.body)
        else:
            yield line, ""
    for line in module.passing:
        assert isinstance(line, Function)
        yield line, line.name.rpartition(".")[0] if "." in plain(line.name) else ""


class Calls:
    """A method's symbol is its class's, a dot and its name. `foreign` names may be anyone's."""

    def __init__(self, program: Program, foreign: frozenset[str]) -> None:
        self.uses: dict[str, list[Use]] = {}
        nodes = [node for module in program.values() for node in module.nodes()]
        classes = [node for node in nodes if isinstance(node, ast.ClassDef)]
        bases = {getattr(base, "id", "") for each in classes for base in each.bases}
        self._alone = {each.name for each in classes if not each.bases} - bases
        self._owners: dict[str, list[str]] = {}
        for each in classes:
            for member in each.body:
                if isinstance(member, Function):
                    self._owners.setdefault(plain(member.name), []).append(each.name)
        attributes = [node for node in nodes if isinstance(node, ast.Attribute)]
        self._unsure = foreign | {a.attr for a in attributes if not isinstance(a.ctx, ast.Load)}
        for module in program.values():
            for unit, owner in units(module):
                for symbol, use in self._uses_in(unit, owner, module.name != MAIN):
                    self.uses.setdefault(symbol, []).append(use)

    def _uses_in(self, unit: ast.stmt, owner: str, lazily: bool) -> Iterator[tuple[str, Use]]:
        nodes = list(ast.walk(unit))
        calls = {node.func: node for node in nodes if isinstance(node, ast.Call)}
        kept = {node.id for node in nodes if isinstance(node, ast.Name) and node not in calls}
        for node in nodes:
            if isinstance(node, ast.Name) and is_global(node.id):
                yield node.id, Use(unit, node, node in calls)
            elif isinstance(node, ast.ImportFrom) and is_our_import(node):
                for alias in node.names:
                    yield alias.name, Use(unit, alias, alias.asname not in kept, lazily)
            elif isinstance(node, ast.Attribute):
                owners = self._owners.get(node.attr, [])
                if getattr(node.value, "id", "") == "$self" and owner in self._alone:
                    owners = [owner] if owner in owners else []
                sure = len(owners) == 1 and node.attr not in self._unsure and node in calls
                for each in owners:
                    yield f"{each}.{node.attr}", Use(unit, calls.get(node, node), sure)
