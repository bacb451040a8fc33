"""Works out each constant on the host, and puts its value where its name stood."""

import ast
import operator
from collections import Counter
from collections.abc import Callable
from typing import Any

from .layout import HOST_ONLY_ARGUMENTS
from .precomputing import precomputed_values
from .program import Module, Program, is_global, is_our_import, plain

_OPERATORS: dict[type, Callable[..., Any]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.FloorDiv: operator.floordiv,
    ast.Pow: operator.pow,
    ast.LShift: operator.lshift,
    ast.RShift: operator.rshift,
    ast.BitOr: operator.or_,
    ast.BitAnd: operator.and_,
    ast.USub: operator.neg,
}
_HOST_ONLY = {":".join(symbol): position for symbol, position in HOST_ONLY_ARGUMENTS.items()}


def fold_constants(program: Program, sources: dict[str, str]) -> dict[str, Any]:
    """Gives the value of each global that was a constant."""
    for module in program.values():
        if module.precomputed:
            _precompute(module, precomputed_values(module.name, sources))
        module.body = [part for line in module.body for part in _one_by_one(line)]
    stores = Counter(
        node.id
        for module in program.values()
        for node in module.nodes()
        if isinstance(node, ast.Name) and not isinstance(node.ctx, ast.Load)
    )
    candidates = {
        line.targets[0].id: line
        for module in program.values()
        for line in module.body
        if isinstance(line, ast.Assign) and isinstance(line.targets[0], ast.Name)
        if len(line.targets) == 1 and is_global(line.targets[0].id)
        if stores[line.targets[0].id] == 1
    }
    folder = _Folder(candidates)
    for module in program.values():
        module.body = folder.visit(ast.Module(module.body, [])).body
    return {name: value.value for name in candidates if (value := folder.constant(name))}


def _precompute(module: Module, values: dict[str, Any]) -> None:
    """Whatever only served to work these out is then unused, and goes."""
    kept: list[ast.stmt] = []
    for line in module.body:
        nodes = [] if isinstance(line, ast.FunctionDef | ast.ClassDef) else list(ast.walk(line))
        names = [n.id for n in nodes if isinstance(n, ast.Name) and isinstance(n.ctx, ast.Store)]
        known = [name for name in names if is_global(name) and plain(name) in values]
        if not known and isinstance(line, ast.Assign | ast.FunctionDef | ast.ClassDef):
            kept.append(line)
        for name in known:
            value = ast.parse(repr(values.pop(plain(name))), mode="eval").body
            kept.append(ast.copy_location(ast.Assign([ast.Name(name, ast.Store())], value), line))
    module.body = kept


def _one_by_one(line: ast.stmt) -> list[ast.stmt]:
    match line:
        case ast.Assign(targets=[ast.Tuple(elts=targets)], value=ast.Tuple(elts=values)):
            named = all(isinstance(target, ast.Name) for target in targets)
            if not named or _names_in(targets) & _names_in(values):
                return [line]
            pairs = zip(targets, values, strict=True)
            return [ast.copy_location(ast.Assign([name], value), line) for name, value in pairs]
    return [line]


def _names_in(expressions: list[ast.expr]) -> set[str]:
    return {node.id for one in expressions for node in ast.walk(one) if isinstance(node, ast.Name)}


class _Folder(ast.NodeTransformer):
    def __init__(self, candidates: dict[str, ast.Assign]) -> None:
        self._candidates = candidates
        self._constants: dict[str, ast.Constant | None] = {}

    def constant(self, name: str) -> ast.Constant | None:
        if name in self._candidates and name not in self._constants:
            self._constants[name] = None
            line = self._candidates[name]
            line.value = self.visit(line.value)
            self._constants[name] = line.value if isinstance(line.value, ast.Constant) else None
        return self._constants.get(name)

    def visit_Assign(self, node: ast.Assign) -> ast.AST | None:
        target = node.targets[0]
        if isinstance(target, ast.Name) and self.constant(target.id):
            return None
        return self.generic_visit(node)

    def visit_Name(self, node: ast.Name) -> ast.AST:
        found = self.constant(node.id)
        return ast.Constant(found.value) if found else node

    def visit_ImportFrom(self, node: ast.ImportFrom) -> list[ast.stmt]:
        assert is_our_import(node)
        lines: list[ast.stmt] = []
        for alias in node.names[:]:
            if found := self.constant(alias.name):
                node.names.remove(alias)
                local = ast.Name(str(alias.asname), ast.Store())
                lines.append(
                    ast.copy_location(ast.Assign([local], ast.Constant(found.value)), node)
                )
        return [*lines, node] if node.names else lines

    def visit_Tuple(self, node: ast.Tuple) -> ast.AST:
        self.generic_visit(node)
        loaded = isinstance(node.ctx, ast.Load)
        return self._worked_out(node, lambda *items: items, *node.elts) if loaded else node

    def visit_BinOp(self, node: ast.BinOp) -> ast.AST:
        self.generic_visit(node)
        return self._worked_out(node, _OPERATORS.get(type(node.op)), node.left, node.right)

    def visit_UnaryOp(self, node: ast.UnaryOp) -> ast.AST:
        self.generic_visit(node)
        return self._worked_out(node, _OPERATORS.get(type(node.op)), node.operand)

    def visit_Subscript(self, node: ast.Subscript) -> ast.AST:
        self.generic_visit(node)
        return self._worked_out(node, operator.getitem, node.value, node.slice)

    def visit_Call(self, node: ast.Call) -> ast.AST:
        position = _HOST_ONLY.get(node.func.id) if isinstance(node.func, ast.Name) else None
        if position is not None and position < len(node.args):
            node.args[position] = ast.Constant("")
        return self.generic_visit(node)

    def _worked_out(
        self, node: ast.expr, operation: Callable[..., Any] | None, *operands: ast.expr
    ) -> ast.expr:
        values = [operand.value for operand in operands if isinstance(operand, ast.Constant)]
        if operation is None or len(values) < len(operands):
            return node
        return ast.Constant(operation(*values))
