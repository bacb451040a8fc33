"""Runs a module that says `PRECOMPUTED = True` on the host, for the plain values that it makes."""

import ast
import builtins
from types import ModuleType
from typing import Any


def precomputed_values(name: str, sources: dict[str, str]) -> dict[str, Any]:
    values = vars(_Importer(sources).load(name))
    return {name: value for name, value in values.items() if _is_literal(value)}


def _is_literal(value: Any) -> bool:
    try:
        return bool(ast.literal_eval(repr(value)) == value)
    except (ValueError, SyntaxError):
        return False


class _Importer:
    """Imports from these sources, and not from whatever the host has installed."""

    def __init__(self, sources: dict[str, str]) -> None:
        self._sources = sources
        self._modules: dict[str, ModuleType] = {}

    def load(self, name: str) -> ModuleType:
        if name not in self._modules:
            module = self._modules[name] = ModuleType(name)
            vars(module)["__builtins__"] = vars(builtins) | {"__import__": self._import}
            exec(self._sources[name], vars(module))
        return self._modules[name]

    def _import(
        self, name: str, scope: Any = None, local: Any = None, names: Any = (), level: int = 0
    ) -> ModuleType:
        if name not in self._sources:
            return builtins.__import__(name, scope, local, names, level)
        module = self.load(name)
        for child in names:
            if f"{name}.{child}" in self._sources:
                setattr(module, child, self.load(f"{name}.{child}"))
        return module
