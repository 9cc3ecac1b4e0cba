"""Writes list comprehensions out as loops.

To MicroPython each is a function of its own, which takes about 60 bytes of heap more than the loop.
Only one that its statement always evaluates, and before anything that it could change, is moved.
"""

import ast
from collections.abc import Iterator

_FIRST_EVALUATED = {
    ast.Assign: "value",
    ast.AnnAssign: "value",
    ast.Return: "value",
    ast.Expr: "value",
    ast.If: "test",
    ast.For: "iter",
}
_SCOPES = (ast.Lambda, ast.ListComp, ast.SetComp, ast.DictComp, ast.GeneratorExp)


def _operands(node: ast.expr) -> list[ast.expr]:
    """Those that are always evaluated, in that order."""
    match node:
        case ast.Call(ast.Attribute(owner), arguments):
            return [owner, *arguments]
        case ast.Call(function, arguments):
            return [function, *arguments]
        case ast.BinOp(left, _, right) | ast.Compare(left, _, [right, *_]):
            return [left, right]
        case ast.UnaryOp(_, first) | ast.BoolOp(_, [first, *_]) | ast.IfExp(first):
            return [first]
        case ast.Attribute(first) | ast.Subscript(first):
            return [first]
        case ast.Tuple(items) | ast.List(items):
            return items
    return []


def _first_comprehension(node: ast.expr) -> ast.ListComp | None:
    if isinstance(node, ast.ListComp):
        inner = [each for each in ast.walk(node) if each is not node]
        return None if any(isinstance(each, (*_SCOPES, ast.NamedExpr)) for each in inner) else node
    for operand in _operands(node):
        if not _is_steady(operand):
            return _first_comprehension(operand)
    return None


def _is_steady(node: ast.expr) -> bool:
    return isinstance(node, ast.Name | ast.Constant)


class _Swap(ast.NodeTransformer):
    def __init__(self, old: ast.AST, new: ast.AST) -> None:
        self._old, self._new = old, new

    def visit(self, node: ast.AST) -> ast.AST:
        return self._new if node is self._old else self.generic_visit(node)


def _loop(comprehension: ast.ListComp, depth: int) -> list[ast.stmt]:
    """Its variables get names that the source cannot have, and that all loops at one depth share."""
    first, names = comprehension.generators[0].iter, dict[str, str]()
    for target in (each.target for each in comprehension.generators):
        for name in (each.id for each in ast.walk(target) if isinstance(each, ast.Name)):
            names.setdefault(name, f"__item{len(names)}")
    outside = set(ast.walk(first))
    for node in ast.walk(comprehension):
        if isinstance(node, ast.Name) and node not in outside:
            node.id = names.get(node.id, node.id)
    adding = ast.Attribute(ast.Name(_list_name(depth), ast.Load()), "append", ast.Load())
    body: ast.stmt = ast.Expr(ast.Call(adding, [comprehension.elt], []))
    for generator in reversed(comprehension.generators):
        for condition in reversed(generator.ifs):
            body = ast.If(condition, [body], [])
        body = ast.For(generator.target, generator.iter, [body], [])
    empty = ast.Assign([ast.Name(_list_name(depth), ast.Store())], ast.List([], ast.Load()))
    return [empty, body]


def _list_name(depth: int) -> str:
    return f"__list{depth}"


def _written_out(statement: ast.stmt) -> Iterator[ast.stmt]:
    field, depth = _FIRST_EVALUATED.get(type(statement)), 0
    while field and (value := getattr(statement, field)) and (found := _first_comprehension(value)):
        for made in _loop(found, depth):
            for node in ast.walk(made):
                if isinstance(node, ast.stmt):
                    ast.copy_location(node, statement)
            yield made
        name = ast.Name(_list_name(depth), ast.Load())
        setattr(statement, field, _Swap(found, name).visit(value))
        depth += 1
    yield statement


def _rewrite_blocks(node: ast.AST) -> None:
    for field in ("body", "orelse", "finalbody", "handlers"):
        block = getattr(node, field, [])
        for each in block:
            if not isinstance(each, ast.FunctionDef | ast.ClassDef):
                _rewrite_blocks(each)
        if block and field != "handlers":
            block[:] = [made for each in block for made in _written_out(each)]


def write_out_comprehensions(statement: ast.stmt) -> None:
    """In every function but a task, whose frame would keep the list for as long as it runs."""
    for node in list(ast.walk(statement)):
        if isinstance(node, ast.FunctionDef) and not any(
            isinstance(each, ast.Yield | ast.YieldFrom) for each in ast.walk(node)
        ):
            _rewrite_blocks(node)
