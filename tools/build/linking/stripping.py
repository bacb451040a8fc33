"""Takes out of a module what is only for people and for the type checker."""

import ast

from .program import Function

_MARKS = ("TYPE_CHECKING", "TRANSIENT", "PRECOMPUTED")
_CONVERSIONS = {-1: "", ord("r"): "!r", ord("s"): "!s"}


def has_mark(tree: ast.Module, mark: str) -> bool:
    assignments = [line for line in tree.body if isinstance(line, ast.Assign)]
    return any(ast.unparse(line.targets[0]) == mark for line in assignments)


class Stripper(ast.NodeTransformer):
    def visit_Expr(self, node: ast.Expr) -> ast.AST | None:
        return None if isinstance(node.value, ast.Constant) else self.generic_visit(node)

    def visit_Assert(self, node: ast.Assert) -> None:
        return None

    def visit_If(self, node: ast.If) -> ast.AST | None:
        checking = isinstance(node.test, ast.Name) and node.test.id == "TYPE_CHECKING"
        return None if checking else self.generic_visit(node)

    def visit_Assign(self, node: ast.Assign) -> ast.AST | None:
        target = node.targets[0]
        marking = isinstance(target, ast.Name) and target.id in _MARKS
        return None if marking else self.generic_visit(node)

    def visit_AnnAssign(self, node: ast.AnnAssign) -> ast.AST | None:
        if node.value is None:
            return None
        return self.generic_visit(ast.copy_location(ast.Assign([node.target], node.value), node))

    def visit_arg(self, node: ast.arg) -> ast.AST:
        node.annotation = None
        return node

    def visit_FunctionDef(self, node: Function) -> ast.AST:
        node.returns = None
        return self.generic_visit(node)

    visit_AsyncFunctionDef = visit_FunctionDef

    def visit_Call(self, node: ast.Call) -> ast.AST:
        self.generic_visit(node)
        return node.args[0] if isinstance(node.func, ast.Name) and node.func.id == "const" else node

    def visit_JoinedStr(self, node: ast.JoinedStr) -> ast.AST:
        """As MicroPython compiles it. Any constant can then be put inside."""
        values: list[ast.expr] = []
        template = ast.Constant(self._template(node, values))
        call = ast.Call(ast.Attribute(template, "format", ast.Load()), values, [])
        return ast.fix_missing_locations(ast.copy_location(call, node))

    def _template(self, node: ast.expr, values: list[ast.expr]) -> str:
        match node:
            case ast.JoinedStr(values=parts):
                return "".join([self._template(part, values) for part in parts])
            case ast.FormattedValue(value=value, conversion=conversion, format_spec=form):
                values.append(self.visit(value))
                ending = ":" + self._template(form, values) if form else ""
                return "{" + _CONVERSIONS[conversion] + ending + "}"
        return str(ast.literal_eval(node)).replace("{", "{{").replace("}", "}}")
