"""Gives each job that is imported for a while one file, with all the transient code that it needs.

Opening a file takes as long as reading 8 KB. So code that two jobs need is copied into both.
"""

import ast
import pickle
from fnmatch import fnmatchcase

from .layout import COPIED_INTO_JOBS
from .program import Module, Program, defined_by, globals_imported, globals_named, module_of


class Jobs:
    def __init__(self, program: Program) -> None:
        self._program = program
        self._lines: dict[str, list[ast.stmt]] = {}
        for module in program.values():
            for line in module.body if module.transient else module.passing:
                for symbol in defined_by(line):
                    self._lines.setdefault(symbol, []).append(line)
        # By the module that is imported: the statements of its file.
        self.files: dict[str, set[ast.stmt]] = {}

    def is_transient(self, symbol: str) -> bool:
        module = self._program.get(module_of(symbol))
        return symbol in self._lines or bool(module and module.transient)

    def provide(self, symbol: str) -> None:
        """For an import inside a function."""
        if self.is_transient(symbol):
            self._add(self.files.setdefault(module_of(symbol), set()), symbol)

    def modules(self, job: str, order: list[str]) -> list[Module]:
        """Copies, since each file's are renamed in their own way."""
        found = []
        for module in (self._program[name] for name in order):
            if body := [line for line in module.body + module.passing if line in self.files[job]]:
                found.append(Module(module.name, pickle.loads(pickle.dumps(body)), transient=True))
        return found

    def _add(self, file: set[ast.stmt], symbol: str) -> None:
        module = self._program[module_of(symbol)]
        effects = [line for line in module.body if module.transient and not defined_by(line)]
        for line in self._lines.get(symbol, []) + effects:
            if line not in file:
                file.add(line)
                for needed in filter(self.is_transient, globals_named(line)):
                    self._add(file, needed)
                for later in filter(self.is_transient, globals_imported(line)):
                    if any(fnmatchcase(module_of(later), name) for name in COPIED_INTO_JOBS):
                        self._add(file, later)
                    else:
                        self.provide(later)
