"""Keeps a transient file's short texts out of MicroPython's table of names, which never shrinks.

The compiler puts each short text into that table, unless it stands in a tuple.
"""

import ast
from typing import Any

from .bundling import Bundle
from .layout import BUILT_ONCE
from .program import Module, texts_in

_LONGEST_INTERNED = 10


def set_texts_aside(bundles: list[Bundle]) -> None:
    known = {text for each in bundles if each.name in BUILT_ONCE for text in texts_in(each.modules)}
    for each in bundles:
        if each.transient:
            table = _Table(each.modules[0].name + ":TEXTS.", known)
            for module in each.modules:
                table.visit(ast.Module(module.body, []))
            table.put_into(each.modules[0])


class _Table(ast.NodeTransformer):
    def __init__(self, symbol: str, known: set[str]) -> None:
        self._symbol = symbol
        self._known = known
        self._texts: dict[str, int] = {}

    def visit_Constant(self, node: ast.Constant) -> ast.AST:
        text = node.value
        if not isinstance(text, str) or len(text) > _LONGEST_INTERNED or text in self._known:
            return node
        place = ast.Constant(self._texts.setdefault(text, len(self._texts)))
        return ast.Subscript(ast.Name(self._symbol, ast.Load()), place, ast.Load())

    def put_into(self, module: Module) -> None:
        if self._texts:
            texts: Any = tuple(self._texts)
            line = ast.Assign([ast.Name(self._symbol, ast.Store())], ast.Constant(texts))
            module.body.insert(0, ast.copy_location(line, module.body[0]))
