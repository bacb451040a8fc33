"""Writes each bundle as Python text, under its new names, and notes where each line came from."""

import ast
import hashlib
from collections.abc import Iterator
from typing import Any

from .bundling import Bundle
from .layout import MAIN
from .linked import PACKAGE, Linked
from .naming import Names
from .program import (
    FOREIGN,
    LOCAL,
    MEMBER,
    Definition,
    Function,
    is_global,
    module_of,
    plain,
    texts_in,
)

_Origin = tuple[str, str, int]
_STAMP_LINES = 1


def write_files(bundles: list[Bundle], names: Names, constants: dict[str, Any]) -> Linked:
    linked = Linked(attributes=names.attributes, constants=constants)
    for bundle in bundles:
        for symbol in _defined_in(bundle):
            # Transient code may be in several files. Its importers get its own module's.
            if symbol not in linked.globals or module_of(symbol) == bundle.job:
                name = names.globals[bundle.name][symbol]
                linked.globals[symbol] = bundle.module_name, name
    for bundle in bundles:
        path = bundle.module_name.replace(".", "/") + ".py"
        if not bundle.transient:
            linked.texts[path] = texts_in(bundle.modules)
        linked.files[path], linked.origins[path] = _Writer(bundle, names, linked).write()
    _stamp(linked)
    return linked


def _defined_in(bundle: Bundle) -> set[str]:
    found = set()
    for node in (node for module in bundle.modules for node in module.nodes()):
        if isinstance(node, Definition):
            found.add(node.name)
        elif isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store):
            found.add(node.id)
    return set(filter(is_global, found))


def _stamp(linked: Linked) -> None:
    """Names differ from build to build, so a file must refuse to load beside another build's."""
    linked.build_id = hashlib.sha256(repr(linked.files).encode()).hexdigest()[:6]
    stamp = f"build_{linked.build_id}"
    for path, text in linked.files.items():
        linked.files[path] = f"from {PACKAGE} import {stamp}\n{text}"
    linked.files[f"{PACKAGE}/__init__.py"] = f"{stamp} = 0\n"


def _statements(node: ast.AST, within: str = "") -> Iterator[tuple[ast.stmt, str]]:
    """Each in the order of the text, with the function that it is in."""
    for child in ast.iter_child_nodes(node):
        if isinstance(child, ast.stmt):
            yield child, within
        inner = f"{within}.{plain(child.name)}" if isinstance(child, Definition) else within
        if not isinstance(child, ast.expr):
            yield from _statements(child, inner.lstrip("."))


class _Writer(ast.NodeTransformer):
    def __init__(self, bundle: Bundle, names: Names, linked: Linked) -> None:
        self._bundle = bundle
        self._names = names
        self._linked = linked
        self._globals = names.globals[bundle.name]
        self._own = _defined_in(bundle)
        # The arguments of the outermost function that is being written, and of those in it.
        self._arguments: dict[str, str] | None = None
        self._origins: dict[ast.stmt, _Origin] = {}

    def write(self) -> tuple[str, dict[int, _Origin]]:
        body = self._imports([(s, n) for s, n in self._globals.items() if s not in self._own])
        if self._bundle.transient:
            body += ast.parse("TRANSIENT = True").body
        for module in self._bundle.modules:
            tree = ast.Module(module.body, [])
            for line, within in _statements(tree):
                self._origins[line] = module.name, within or "<module>", line.lineno
            body += self.visit(tree).body
        tree = ast.fix_missing_locations(ast.Module(body, []))
        text = ast.unparse(tree) + "\n"
        pairs = zip(_statements(tree), _statements(ast.parse(text)), strict=True)
        return text, {
            written.lineno + _STAMP_LINES: self._origins[line]
            for (line, _), (written, _) in pairs
            if line in self._origins
        }

    def _imports(self, wanted: list[tuple[str, str]]) -> list[ast.stmt]:
        """`wanted` holds each global, and the name that it is to have."""
        lines: list[ast.stmt] = []
        by_module: dict[str, list[ast.alias]] = {}
        for symbol, name in wanted:
            if symbol in self._own:
                value = ast.Name(self._globals[symbol], ast.Load())
                lines.append(ast.Assign([ast.Name(name, ast.Store())], value))
            elif symbol[0] != FOREIGN:
                module, there = self._linked.globals[symbol]
                by_module.setdefault(module, []).append(ast.alias(there, name))
            elif ":" in symbol:
                by_module.setdefault(module_of(symbol)[1:], []).append(
                    ast.alias(plain(symbol), name)
                )
            else:
                lines.append(ast.Import([ast.alias(symbol[1:], name)]))
        return lines + [ast.ImportFrom(module, names, 0) for module, names in by_module.items()]

    def _renamed(self, name: str) -> str:
        if name[0] == MEMBER:
            return self._names.attributes.get(plain(name), plain(name))
        if name[0] != LOCAL:
            return self._globals.get(name, name)
        if self._bundle.name == MAIN:
            return plain(name)
        # A local's name is not kept in a compiled file. It need only differ from every global's.
        return (self._arguments or {}).get(name, plain(name) + "_")

    def visit_Name(self, node: ast.Name) -> ast.AST:
        return ast.Name(self._renamed(node.id), node.ctx)

    def visit_arg(self, node: ast.arg) -> ast.AST:
        return ast.arg(self._renamed(node.arg))

    def visit_Attribute(self, node: ast.Attribute) -> ast.AST:
        foreign = isinstance(node.value, ast.Name) and node.value.id[0] == FOREIGN
        name = node.attr if foreign else self._names.attributes.get(node.attr, node.attr)
        return ast.Attribute(self.visit(node.value), name, node.ctx)

    def visit_Constant(self, node: ast.Constant) -> ast.AST:
        """As the parser would give it, so that a sign gets its brackets."""
        if isinstance(node.value, tuple):
            return ast.Tuple([self.visit(ast.Constant(item)) for item in node.value], ast.Load())
        if isinstance(node.value, int | float) and repr(node.value)[0] == "-":
            return ast.UnaryOp(ast.USub(), ast.Constant(-node.value))
        return node

    def visit_Assign(self, node: ast.Assign) -> ast.AST:
        self.generic_visit(node)
        match node:
            # `ast.unparse` writes `a, b = (x, y)`, and for the brackets MicroPython builds a tuple.
            case ast.Assign(targets=[ast.Tuple()], value=ast.Tuple(elts=[_, _, *_] as values)):
                node.value = ast.Name(", ".join(map(ast.unparse, values)))
        return node

    def visit_ImportFrom(self, node: ast.ImportFrom) -> list[ast.stmt]:
        lines = self._imports([(a.name, self._renamed(str(a.asname))) for a in node.names])
        self._origins |= dict.fromkeys(lines, self._origins[node])
        return lines

    def visit_Global(self, node: ast.Global | ast.Nonlocal) -> ast.AST:
        node.names = [self._renamed(name) for name in node.names]
        return node

    visit_Nonlocal = visit_Global

    def visit_ClassDef(self, node: ast.ClassDef | ast.ExceptHandler) -> ast.AST:
        node.name = node.name and self._renamed(node.name)
        return self.generic_visit(node)

    visit_ExceptHandler = visit_ClassDef

    def visit_Lambda(self, node: Function | ast.Lambda) -> ast.AST:
        if self._arguments is not None:
            return self.generic_visit(node)
        words = iter(self._names.argument_words)
        arguments = dict.fromkeys(n.arg for n in ast.walk(node) if isinstance(n, ast.arg))
        kept = self._names.keywords | {"self"}
        self._arguments = {n: plain(n) if plain(n) in kept else next(words) for n in arguments}
        self.generic_visit(node)
        self._arguments = None
        return node

    def visit_FunctionDef(self, node: Function) -> ast.AST:
        node.name = self._renamed(node.name)
        return self.visit_Lambda(node)

    visit_AsyncFunctionDef = visit_FunctionDef
