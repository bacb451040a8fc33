"""The names that MicroPython and others' libraries have too. The build leaves them as they are."""

import ast
from functools import cache

from .board_names import BOARD_NAMES, PROTOCOL_NAMES


def outside_names(libraries: list[str]) -> frozenset[str]:
    return frozenset(BOARD_NAMES + PROTOCOL_NAMES).union(*map(_attributes_of, libraries))


@cache
def _attributes_of(source: str) -> set[str]:
    nodes = list(ast.walk(ast.parse(source)))
    methods = {node.name for node in nodes if isinstance(node, ast.FunctionDef)}
    return methods | {node.attr for node in nodes if isinstance(node, ast.Attribute)}
