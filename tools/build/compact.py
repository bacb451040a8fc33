"""Shrinks the firmware on its way to .mpy. Its behaviour and its public names stay as they are.

On the board each distinct name stays in the heap for good, and each global takes a slot. So
private constants are inlined, and every module takes its private names from one short list.
"""

import ast
from collections.abc import Iterator
from itertools import product
from string import ascii_letters

_Function = ast.FunctionDef | ast.AsyncFunctionDef
_NAME_FIELDS = ("id", "attr", "name", "arg")


def compact(sources: dict[str, str]) -> dict[str, str]:
    """Takes and gives each module's source by its path. They must be the whole program."""
    trees = {path: ast.parse(source) for path, source in sources.items()}
    shared = {name for tree in trees.values() for name in _names_known_outside(tree)}
    for tree in trees.values():
        tree.body = [line for line in tree.body if not _is_for_type_checker(line)]
        _inline_constants(tree, shared)
        _shorten(tree, shared)
        _unbracket_pairs(tree)
    return {path: ast.unparse(tree) + "\n" for path, tree in trees.items()}


def _private_names(tree: ast.Module) -> Iterator[tuple[ast.AST, str, str]]:
    for node in ast.walk(tree):
        for field in _NAME_FIELDS:
            name = getattr(node, field, None)
            if isinstance(name, str) and name[0] == "_" and name[1:2].isalpha():
                yield node, field, name


def _names_known_outside(tree: ast.Module) -> Iterator[str]:
    """The private names that may mean the same thing in another module."""
    nodes = list(ast.walk(tree))
    bases = {ast.unparse(base) for n in nodes if isinstance(n, ast.ClassDef) for base in n.bases}
    inherits = any(isinstance(n, ast.alias) and (n.asname or n.name) in bases for n in nodes)
    yield from (n.value for n in nodes if isinstance(n, ast.Constant) and isinstance(n.value, str))
    for node, _, name in _private_names(tree):
        if isinstance(node, ast.Attribute):
            if inherits or ast.unparse(node.value) != "self":
                yield name
        elif isinstance(node, ast.alias | ast.keyword) or (
            inherits and isinstance(node, _Function)
        ):
            yield name


def _is_for_type_checker(line: ast.stmt) -> bool:
    return ast.unparse(line).startswith(("TYPE_CHECKING = False", "if TYPE_CHECKING:"))


def _inline_constants(tree: ast.Module, shared: set[str]) -> None:
    """MicroPython's compiler stores no private global that is marked `const`."""
    stored = [n.id for n in ast.walk(tree) if isinstance(n, ast.Name) and type(n.ctx) is ast.Store]
    for line in tree.body:
        match line:
            case ast.Assign(targets=[ast.Name(id=name)], value=ast.Constant() as value):
                private = name[0] == "_" and name[1] != "_" and name not in shared
                if private and stored.count(name) == 1:
                    line.value = ast.Call(ast.Name("const"), [value], [])


def _shorten(tree: ast.Module, shared: set[str]) -> None:
    uses = list(_private_names(tree))
    names = {name for _, _, name in uses}
    fresh = (
        "_" + "".join(letters) for size in (1, 2) for letters in product(ascii_letters, repeat=size)
    )
    short = dict(zip(sorted(names - shared), (n for n in fresh if n not in shared), strict=False))
    for node, field, name in uses:
        setattr(node, field, short.get(name, name))


def _unbracket_pairs(tree: ast.Module) -> None:
    """`ast.unparse` writes `a, b = (x, y)`, and for the brackets MicroPython builds a tuple."""
    for node in ast.walk(tree):
        match node:
            case ast.Assign(targets=[ast.Tuple()], value=ast.Tuple(elts=[_, _, *_] as values)):
                node.value = ast.Name(", ".join(map(ast.unparse, values)))
