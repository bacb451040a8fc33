"""Parses the modules, and follows each name to where it is defined. `program` shows the result."""

import ast
from collections.abc import Iterator
from dataclasses import dataclass

from .layout import MAIN
from .program import FOREIGN, LOCAL, MEMBER, Definition, Function, LinkError, Module, Program, plain
from .stripping import Stripper, has_mark

_Comprehension = ast.ListComp | ast.SetComp | ast.DictComp | ast.GeneratorExp
_Import = ast.Import | ast.ImportFrom


@dataclass(frozen=True)
class _OurModule:
    name: str


_Meaning = str | _OurModule


def read_program(sources: dict[str, str]) -> Program:
    trees = {name: ast.parse(source) for name, source in sources.items()}
    program = {
        name: Module(name, [], has_mark(tree, "TRANSIENT"), has_mark(tree, "PRECOMPUTED"))
        for name, tree in trees.items()
    }
    globals_ = _Globals({name: Stripper().visit(tree).body for name, tree in trees.items()})
    for name, module in program.items():
        module.body = _Resolver(name, globals_).resolve(trees[name].body)
    return program


def _in_scope(nodes: list[ast.AST]) -> Iterator[ast.AST]:
    """These nodes and all below them, short of the insides of any scope that they open."""
    for node in nodes:
        yield node
        if isinstance(node, _Comprehension):
            yield from (n.target for n in ast.walk(node) if isinstance(n, ast.NamedExpr))
        elif not isinstance(node, Definition | ast.Lambda):
            yield from _in_scope(list(ast.iter_child_nodes(node)))


def _assigned(nodes: list[ast.AST]) -> Iterator[str]:
    for node in _in_scope(nodes):
        if isinstance(node, ast.Name) and not isinstance(node.ctx, ast.Load):
            yield node.id
        elif isinstance(node, Definition | ast.ExceptHandler) and node.name:
            yield node.name


def _bound_by(alias: ast.alias) -> str:
    return alias.asname or alias.name.partition(".")[0]


class _Globals:
    """What each module's global names stand for."""

    def __init__(self, bodies: dict[str, list[ast.stmt]]) -> None:
        self.modules = set(bodies)
        self._own = {name: set(_assigned(list(body))) for name, body in bodies.items()}
        self._imported: dict[str, dict[str, tuple[_Import, ast.alias]]] = {}
        for name, body in bodies.items():
            self._imported[name] = {}
            for node in _in_scope(list(body)):
                for alias in node.names if isinstance(node, _Import) else ():
                    assert isinstance(node, _Import)
                    if name == MAIN:
                        continue  # it imports as a function does
                    if node not in body:
                        raise LinkError(name, node, "import at the very top, or in a function")
                    self._imported[name][_bound_by(alias)] = node, alias

    def find(self, module: str, name: str) -> _Meaning | None:
        if name in self._own[module]:
            return f"{module}:{name}"
        if name in self._imported[module]:
            return self.imported(module, *self._imported[module][name])
        return None

    def imported(self, importer: str, node: _Import, alias: ast.alias) -> _Meaning:
        source = node.module or "" if isinstance(node, ast.ImportFrom) else alias.name
        if source not in self.modules and source.partition(".")[0] not in self.modules:
            if isinstance(node, ast.ImportFrom) and not node.level and alias.name != "*":
                return f"{FOREIGN}{source}:{alias.name}"
            if isinstance(node, ast.Import) and "." not in source:
                return FOREIGN + source
        if isinstance(node, ast.Import) or source not in self.modules:
            raise LinkError(importer, node, "write this as `from package.module import name`")
        return self.member(importer, node, source, alias.name)

    def member(self, user: str, node: ast.stmt | ast.expr, module: str, name: str) -> _Meaning:
        if f"{module}.{name}" in self.modules:
            return _OurModule(f"{module}.{name}")
        meaning = self.find(module, name)
        if meaning is None:
            raise LinkError(user, node, f"{module} has no {name}")
        return meaning


class _Scope:
    def __init__(self, prefix: str, names: set[str]) -> None:
        self.prefix = prefix
        self.meanings: dict[str, _Meaning] = {name: prefix + name for name in names}
        # For each of our modules that is imported here: what is used of it, and the imports.
        self.used: dict[str, set[str]] = {}
        self.imports: list[tuple[ast.ImportFrom, str]] = []


class _Resolver(ast.NodeTransformer):
    def __init__(self, module: str, globals_: _Globals) -> None:
        self._module = module
        self._globals = globals_
        self._scopes: list[_Scope] = []

    def resolve(self, body: list[ast.stmt]) -> list[ast.stmt]:
        holder = ast.Module(body, [])
        if self._module == MAIN:
            self._visit_scope(holder, list(body), LOCAL)
        else:
            holder.body = [line for line in body if not isinstance(line, _Import)]
            self.generic_visit(holder)
        return holder.body

    def _visit_scope(self, node: ast.AST, binding: list[ast.AST], prefix: str) -> None:
        inside = list(_in_scope(binding))
        outer = {n for line in inside if isinstance(line, ast.Global) for n in line.names}
        shared = {n for line in inside if isinstance(line, ast.Nonlocal) for n in line.names}
        names = set(_assigned(binding)) | {n.arg for n in inside if isinstance(n, ast.arg)}
        scope = _Scope(prefix, names - shared)
        scope.meanings |= {name: f"{self._module}:{name}" for name in outer}
        for line in inside:
            for alias in line.names if isinstance(line, _Import) else ():
                assert isinstance(line, _Import)
                meaning = self._globals.imported(self._module, line, alias)
                ours = isinstance(meaning, _OurModule)
                scope.meanings[_bound_by(alias)] = meaning if ours else LOCAL + _bound_by(alias)
        self._scopes.append(scope)
        for field in ("body", "elt", "key", "value", "generators"):
            if hasattr(node, field):
                holder = ast.Module(getattr(node, field), [])
                setattr(node, field, self.generic_visit(holder).body)  # type: ignore[attr-defined]
        self._scopes.pop()
        for line, module in scope.imports:
            used = sorted(scope.used.get(module, ()))
            line.names += [ast.alias(symbol, self._local_for(symbol)) for symbol in used]

    def _local_for(self, symbol: str) -> str:
        return LOCAL + symbol.replace(".", "_").replace(":", "_").replace(FOREIGN, "")

    def _find(self, name: str) -> tuple[_Meaning, _Scope | None]:
        for depth, scope in enumerate(reversed(self._scopes)):
            if name in scope.meanings and (scope.prefix == LOCAL or not depth):
                return scope.meanings[name], scope
        return self._globals.find(self._module, name) or name, None

    def _named(self, name: str) -> str:
        return str(self._find(name)[0])

    def visit_Name(self, node: ast.Name) -> ast.AST:
        meaning = self._find(node.id)[0]
        if isinstance(meaning, _OurModule):
            raise LinkError(self._module, node, f"the build cannot follow this use of {node.id}")
        node.id = meaning
        return node

    def visit_Attribute(self, node: ast.Attribute) -> ast.AST:
        meaning, scope = (
            self._find(node.value.id) if isinstance(node.value, ast.Name) else ("", None)
        )
        if not isinstance(meaning, _OurModule):
            return self.generic_visit(node)
        symbol = self._globals.member(self._module, node, meaning.name, node.attr)
        if isinstance(symbol, _OurModule) or not isinstance(node.ctx, ast.Load):
            raise LinkError(self._module, node, f"the build cannot follow this use of {node.attr}")
        if scope:
            scope.used.setdefault(meaning.name, set()).add(symbol)
            symbol = self._local_for(symbol)
        return ast.copy_location(ast.Name(symbol, ast.Load()), node)

    def visit_Import(self, node: _Import) -> ast.AST:
        resolved = ast.copy_location(ast.ImportFrom(None, [], 0), node)
        for alias in node.names:
            meaning = self._globals.imported(self._module, node, alias)
            if isinstance(meaning, _OurModule):
                self._scopes[-1].imports.append((resolved, meaning.name))
            else:
                resolved.names.append(ast.alias(meaning, LOCAL + _bound_by(alias)))
        return resolved

    visit_ImportFrom = visit_Import

    def visit_Global(self, node: ast.Global | ast.Nonlocal) -> ast.AST:
        node.names = [self._named(name) for name in node.names]
        return node

    visit_Nonlocal = visit_Global

    def visit_ExceptHandler(self, node: ast.ExceptHandler) -> ast.AST:
        node.name = node.name and self._named(node.name)
        return self.generic_visit(node)

    def visit_Lambda(self, node: Function | ast.Lambda) -> ast.AST:
        self.generic_visit(node.args)
        arguments = [n for n in ast.iter_child_nodes(node.args) if isinstance(n, ast.arg)]
        body = node.body if isinstance(node.body, list) else [node.body]
        self._visit_scope(node, [*arguments, *body], LOCAL)
        for argument in arguments:
            argument.arg = LOCAL + plain(argument.arg)
        return node

    def visit_FunctionDef(self, node: Function) -> ast.AST:
        node.name = self._named(node.name)
        node.decorator_list = [self.visit(decorator) for decorator in node.decorator_list]
        return self.visit_Lambda(node)

    visit_AsyncFunctionDef = visit_FunctionDef

    def visit_ClassDef(self, node: ast.ClassDef) -> ast.AST:
        node.name = self._named(node.name)
        node.bases = [self.visit(base) for base in node.bases]
        self._visit_scope(node, list(node.body), MEMBER)
        return node

    def visit_ListComp(self, node: _Comprehension) -> ast.AST:
        # The first sequence is worked out in the scope around it.
        first = node.generators[0]
        sequence, first.iter = self.visit(first.iter), ast.Constant(None)
        self._visit_scope(node, [generator.target for generator in node.generators], LOCAL)
        first.iter = sequence
        return node

    visit_SetComp = visit_DictComp = visit_GeneratorExp = visit_ListComp
