"""Rewrites Python source so that it computes with the ESP32's 32-bit floats on any host."""

import ast

# Runs on MicroPython too. It returns at once for anything but a float.
_PRELUDE = """
from array import array as _f32_array
def _f32(value, cell=_f32_array("f", [0]), float=float, type=type):
    if type(value) is float:
        cell[0] = value
        return cell[0]
    return value
"""


def _rounded(node: ast.expr) -> ast.expr:
    return ast.Call(ast.Name("_f32", ast.Load()), [node], [])


class _Rounder(ast.NodeTransformer):
    def visit_Constant(self, node: ast.Constant) -> ast.expr:
        return _rounded(node) if isinstance(node.value, float) else node

    def visit_BinOp(self, node: ast.BinOp) -> ast.expr:
        self.generic_visit(node)
        return _rounded(node)

    def visit_Call(self, node: ast.Call) -> ast.expr:
        self.generic_visit(node)
        # MicroPython's compiler must see these two calls bare.
        bare = isinstance(node.func, ast.Name) and node.func.id in ("const", "super")
        return node if bare else _rounded(node)

    def visit_AugAssign(self, node: ast.AugAssign) -> list[ast.stmt]:
        self.generic_visit(node)
        return [node, ast.Assign([node.target], _rounded(node.target), lineno=node.lineno)]

    def visit_JoinedStr(self, node: ast.JoinedStr) -> ast.expr:
        return node


def in_single_precision(source: str) -> str:
    """Round every float literal, arithmetic result and call result to 32 bits."""
    return _PRELUDE + ast.unparse(_Rounder().visit(ast.parse(source)))
