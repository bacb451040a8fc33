"""Takes out of the lasting code what only transient code calls, so that it leaves the heap too.

That is the constructors, since the node's parts are built once, and all that serves rare work.
"""

import ast
from collections.abc import Iterator

from .calls import Calls, Use, units
from .layout import MAIN, SERVICE
from .program import Function, Module, Program, fill_empty_bodies, module_of, plain

# A function that is made at run time could outlive the call, and would keep its whole file.
_OUTLIVING = (ast.Lambda, ast.FunctionDef, ast.AsyncFunctionDef, ast.Yield, ast.YieldFrom)
_CONSTRUCTOR = ".__init__"


def move_to_callers(
    program: Program, loaded: set[str], built_once: set[str], foreign: frozenset[str]
) -> None:
    """Adds to each lasting module's `passing`.

    The modules of `loaded` are in the heap whenever their objects are used. In those of
    `built_once`, an import inside a function counts as transient, wherever it stands.
    """
    uses = Calls(program, foreign).uses
    passing = {line for module in program.values() for line in module.passing}
    passing |= {unit for each in program.values() if each.transient for unit, _ in units(each)}
    waiting = dict(_candidates(program, foreign))
    homes = {unit: module.name for module in program.values() for unit, _ in units(module)}

    def allows(use: Use, symbol: str) -> bool:
        home = module_of(symbol)
        if use.lazy:
            return use.only_called and (home in built_once or use.user in passing)
        # A method's caller may never have imported its module, and must not come to load it.
        at_hand = isinstance(use.node, ast.Name) or home in (*loaded, homes.get(use.user))
        return use.only_called and at_hand and use.user in passing

    moved: dict[Function, str] = {}
    while ready := [s for s in waiting if all(allows(use, s) for use in uses.get(s, ()))]:
        moved |= {waiting.pop(symbol): symbol for symbol in ready}
        passing.update(moved)
    for function, symbol in moved.items():
        for use in uses.get(symbol, ()):
            _redirect(use, symbol + _CONSTRUCTOR if function.name == _CONSTRUCTOR else symbol)
    for module in program.values():
        _take_out(module, moved)


def _candidates(program: Program, foreign: frozenset[str]) -> Iterator[tuple[str, Function]]:
    """A constructor goes by its class's symbol."""
    nodes = (node for module in program.values() for node in module.nodes())
    # Another file would get only a copy of a global that changes, and has no class for `super`.
    binding = {name for node in nodes if isinstance(node, ast.Global) for name in node.names}
    binding.add("super")
    lasting = [each for each in program.values() if not each.transient]
    lasting = [each for each in lasting if each.name not in (MAIN, SERVICE[0])]
    for line in [line for each in lasting for line in each.body]:
        for function in line.body if isinstance(line, ast.ClassDef) else [line]:
            if not isinstance(function, Function) or function.decorator_list:
                continue
            inside = list(ast.walk(function))[1:]
            if any(isinstance(n, _OUTLIVING) or getattr(n, "id", "") in binding for n in inside):
                continue
            if not isinstance(line, ast.ClassDef):
                yield function.name, function
            elif function.name == _CONSTRUCTOR:
                if not line.bases and not any(isinstance(node, ast.Return) for node in inside):
                    yield line.name, function
            elif plain(function.name) not in foreign and not function.name.startswith(".__"):
                yield line.name + function.name, function


def _redirect(use: Use, symbol: str) -> None:
    match use.node:
        case ast.Name() as name:
            name.id = symbol
        case ast.alias() as alias:
            alias.name = symbol
        case ast.Call(func=ast.Attribute(value=receiver)) as call:
            call.func = ast.Name(symbol, ast.Load())
            call.args.insert(0, receiver)


def _take_out(module: Module, moved: dict[Function, str]) -> None:
    classes = [line for line in module.body if isinstance(line, ast.ClassDef)]
    for body in (module.body, *(each.body for each in classes)):
        for function in [line for line in body if isinstance(line, Function)]:
            if symbol := moved.get(function):
                body.remove(function)
                module.passing.append(function)
                if function.name == _CONSTRUCTOR:
                    _make_instance_in(function, symbol)
                    symbol += _CONSTRUCTOR
                function.name = symbol
    for line in module.body:
        fill_empty_bodies(line)


def _make_instance_in(constructor: Function, class_symbol: str) -> None:
    own = constructor.args.args.pop(0).arg
    empty = ast.Call(ast.Name(class_symbol, ast.Load()), [], [])
    making = ast.copy_location(ast.Assign([ast.Name(own, ast.Store())], empty), constructor)
    giving = ast.copy_location(ast.Return(ast.Name(own, ast.Load())), constructor)
    constructor.body = [making, *constructor.body, giving]
