"""The board's program as syntax trees in which each name says what it stands for.

| A name of | Is written |
|---|---|
| one of our globals | `package.module:name` |
| something imported from another's module | `!module` or `!module:name` |
| a function's local, or its argument | `$name` |
| a class's own member, inside the class's body | `.name` |
| a builtin | `name` |

An import inside a function stays there, with such a global's name for each thing that it imports.
"""

import ast
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

from ...errors import Failure

FOREIGN, LOCAL, MEMBER = "!", "$", "."
Function = ast.FunctionDef | ast.AsyncFunctionDef
Definition = Function | ast.ClassDef


class LinkError(Failure):
    def __init__(self, module: str, node: ast.stmt | ast.expr, problem: str) -> None:
        super().__init__(f"{module}, line {node.lineno}: {problem}")


@dataclass
class Module:
    name: str
    body: list[ast.stmt] = field(default_factory=list)
    # It says `TRANSIENT = True`, and the firmware drops it after use.
    transient: bool = False
    # It says `PRECOMPUTED = True`, and the build runs it to find its constants.
    precomputed: bool = False
    # What was taken out of a lasting module's body, since only transient code calls it.
    passing: list[ast.stmt] = field(default_factory=list)

    def nodes(self) -> Iterator[ast.AST]:
        for statement in self.body + self.passing:
            yield from ast.walk(statement)


Program = dict[str, Module]


def is_global(name: str) -> bool:
    return ":" in name and name[0] != FOREIGN


def module_of(symbol: str) -> str:
    return symbol.partition(":")[0]


def plain(name: str) -> str:
    """The name as the source has it."""
    return name.rpartition(":")[2].lstrip(FOREIGN + LOCAL + MEMBER)


def defined_by(line: ast.stmt) -> list[str]:
    """Empty for a statement that is there for its effect."""
    if isinstance(line, Definition):
        return [line.name] if is_global(line.name) else []
    targets = line.targets if isinstance(line, ast.Assign) else []
    leaves = [leaf for target in targets for leaf in getattr(target, "elts", [target])]
    names = [leaf.id for leaf in leaves if isinstance(leaf, ast.Name) and is_global(leaf.id)]
    return names if len(names) == len(leaves) else []


def is_our_import(node: ast.AST) -> bool:
    return isinstance(node, ast.ImportFrom) and node.module is None


def globals_named(tree: ast.AST) -> Iterator[str]:
    """Those that must be loaded for this code to run, apart from what it imports itself."""
    return (n.id for n in ast.walk(tree) if isinstance(n, ast.Name) and is_global(n.id))


def globals_imported(tree: ast.AST) -> Iterator[str]:
    for node in ast.walk(tree):
        if isinstance(node, ast.ImportFrom) and is_our_import(node):
            yield from (alias.name for alias in node.names)


def texts_in(modules: Iterable[Module]) -> set[str]:
    nodes = (node for module in modules for node in module.nodes())
    return {text for n in nodes if isinstance(n, ast.Constant) for text in _texts(n.value)}


def _texts(value: object) -> Iterator[str]:
    if isinstance(value, tuple):
        for item in value:
            yield from _texts(item)
    elif isinstance(value, str):
        yield value


def fill_empty_bodies(tree: ast.AST) -> None:
    for node in ast.walk(tree):
        if isinstance(node, ast.stmt | ast.ExceptHandler) and getattr(node, "body", None) == []:
            node.body = [ast.copy_location(ast.Pass(), node)]  # type: ignore[union-attr]
        if isinstance(node, ast.Try) and not node.handlers and not node.finalbody:
            node.finalbody = [ast.copy_location(ast.Pass(), node)]
