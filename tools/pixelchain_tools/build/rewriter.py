"""Rewrites a module's statements for the file that they are linked into."""

import ast
import string
from typing import Protocol, TypeVar

from pixelchain_tools.build.names import Naming
from pixelchain_tools.build.sources import (
    Foreign,
    Meaning,
    Module,
    Record,
    Symbol,
    bound_names,
    meaning_of,
)
from pixelchain_tools.build.units import Unit
from pixelchain_tools.build.without_viper import PRELUDE, strip_viper
from pixelchain_tools.errors import ToolError

_Function = ast.FunctionDef | ast.AsyncFunctionDef
_Comprehension = TypeVar(
    "_Comprehension", ast.ListComp, ast.SetComp, ast.DictComp, ast.GeneratorExp
)


class References(Protocol):
    """How one file spells what its statements refer to."""

    def own_name(self, symbol: Symbol) -> str: ...
    def to(self, meaning: Symbol | Foreign) -> str: ...
    def to_builtin(self, name: str) -> None: ...
    def job_file(self, text: str) -> str: ...


def is_viper(node: ast.AST) -> bool:
    decorators = node.decorator_list if isinstance(node, ast.FunctionDef) else []
    return any(ast.unparse(decorator) == "micropython.viper" for decorator in decorators)


class Rewriter(ast.NodeTransformer):
    def __init__(
        self, module: Module, unit: Unit, references: References, naming: Naming, viper: bool
    ) -> None:
        self._module = module
        self._unit = unit
        self._references = references
        self._naming = naming
        self._viper = viper
        self._scope: dict[str, str] = {}
        self._class_scope: dict[str, str] = {}
        self._letters_used = 0

    def _meaning(self, node: ast.expr) -> Meaning | None:
        root = node
        while isinstance(root, ast.Attribute):
            root = root.value
        if isinstance(root, ast.Name) and root.id in self._scope | self._class_scope:
            return None
        return meaning_of(node, self._module)

    def _binding(self, name: str) -> str:
        local = (self._scope | self._class_scope).get(name)
        return local or self._references.own_name(Symbol(self._module, name))

    def _reference(self, meaning: Symbol | Foreign | int | str, ctx: ast.expr_context) -> ast.expr:
        if isinstance(meaning, int | str):
            return self.visit_Constant(ast.Constant(meaning))
        node = ast.parse(self._references.to(meaning), mode="eval").body
        return ast.Name(node.id, ctx) if isinstance(node, ast.Name) else node

    def visit_Name(self, node: ast.Name) -> ast.expr:
        meaning = self._meaning(node)
        assert not isinstance(meaning, Module | Record), f"{node.id} cannot be a value"
        if meaning is not None:
            return self._reference(meaning, node.ctx)
        local = (self._scope | self._class_scope).get(node.id)
        if not local:
            self._references.to_builtin(node.id)
        return ast.Name(local or node.id, node.ctx)

    def visit_Attribute(self, node: ast.Attribute) -> ast.expr:
        meaning = self._meaning(node)
        if isinstance(meaning, Symbol | int | str):
            if not isinstance(node.ctx, ast.Load):  # Each linked file has its own copy of it.
                raise ToolError(f"`{node.attr}` belongs to another module, and cannot be set.")
            return self._reference(meaning, node.ctx)
        foreign = isinstance(self._meaning(node.value), Foreign)
        if not foreign and node.attr in self._naming.record_fields:
            place = ast.Constant(self._naming.record_fields[node.attr])
            return ast.Subscript(self.visit(node.value), place, node.ctx)
        name = node.attr if foreign else self._naming.attribute(node.attr)
        return ast.Attribute(self.visit(node.value), name, node.ctx)

    def visit_Call(self, node: ast.Call) -> ast.AST:
        if isinstance(record := self._meaning(node.func), Record):
            assert len(node.args) == len(record.fields), f"{record.name} takes its fields in order"
            return ast.Tuple([self.visit(each) for each in node.args], ast.Load())
        return self.generic_visit(node)

    def visit_Constant(self, node: ast.Constant) -> ast.expr:
        is_text = isinstance(node.value, str)
        return ast.Constant(self._references.job_file(str(node.value))) if is_text else node

    def visit_ImportFrom(self, node: ast.ImportFrom) -> ast.AST:
        return ast.copy_location(ast.Pass(), node)  # Each use of what it names imports that.

    def visit_Global(self, node: ast.Global) -> ast.AST:
        # Another file would have a copy of the old value.
        assert all(name.startswith("_") for name in node.names), "only a private global can change"
        assert not set(node.names) & set(self._scope), "`global` must stand at a function's top"
        node.names = [self._binding(name) for name in node.names]
        return node

    def visit_Nonlocal(self, node: ast.Nonlocal) -> ast.AST:
        raise AssertionError("the linker does not follow `nonlocal`")

    def visit_AnnAssign(self, node: ast.AnnAssign) -> ast.AST:
        plain = ast.Assign([node.target], node.value) if node.value else ast.Pass()
        return self.generic_visit(ast.copy_location(plain, node))

    def visit_Expr(self, node: ast.Expr) -> ast.AST:
        docstring = isinstance(node.value, ast.Constant)
        return ast.copy_location(ast.Pass(), node) if docstring else self.generic_visit(node)

    def visit_Assert(self, node: ast.Assert) -> ast.AST:
        return ast.copy_location(ast.Pass(), node)  # They only narrow types.

    def visit_ClassDef(self, node: ast.ClassDef) -> ast.AST:
        node.name = self._binding(node.name)
        node.bases = [self.visit(base) for base in node.bases]
        self._class_scope = {name: self._naming.attribute(name) for name in bound_names(node.body)}
        node.body = [self.visit(statement) for statement in node.body]
        self._class_scope = {}
        return node

    def _within(self, node: ast.AST, arguments: ast.arguments | None, bound: list[str]) -> None:
        """Rewrite a function's body. Only its arguments and functions have names at run time."""
        outer = self._scope, self._class_scope, self._letters_used
        self._scope, self._class_scope = self._scope | {name: f"{name}_" for name in bound}, {}
        for inner in ast.walk(node):
            if inner is not node and isinstance(inner, ast.FunctionDef) and inner.name in bound:
                self._scope[inner.name] = self._next_letter()
        for argument in ast.walk(arguments) if arguments else ():
            if isinstance(argument, ast.arg):
                short = argument.arg
                if short != "self" and short not in self._naming.keywords:
                    short = self._next_letter()
                self._scope[argument.arg] = argument.arg = short
        self.generic_visit(node)
        self._scope, self._class_scope, self._letters_used = outer

    def _next_letter(self) -> str:
        self._letters_used += 1
        return string.ascii_lowercase[self._letters_used - 1]

    def _function(self, node: _Function) -> ast.AST:
        node.name = self._binding(node.name)
        viper = is_viper(node)
        assert not (viper and self._module.kind == "visiting"), "native code can never be unloaded"
        if viper and not self._viper:
            strip_viper(node)
            self._unit.imports |= dict.fromkeys(PRELUDE)
        decorators = [d if viper else self.visit(d) for d in node.decorator_list]
        if not (viper and self._viper):
            node.returns = None
            for argument in ast.walk(node.args):
                if isinstance(argument, ast.arg):
                    argument.annotation = None
        node.decorator_list = []
        shared = {n for each in node.body if isinstance(each, ast.Global) for n in each.names}
        self._within(node, node.args, [n for n in bound_names(node.body) if n not in shared])
        node.decorator_list = decorators
        return node

    visit_FunctionDef = visit_AsyncFunctionDef = _function

    def visit_Lambda(self, node: ast.Lambda) -> ast.AST:
        self._within(node, node.args, [])
        return node

    def visit_ExceptHandler(self, node: ast.ExceptHandler) -> ast.AST:
        node.name = node.name and self._binding(node.name)
        return self.generic_visit(node)

    def _comprehension(self, node: _Comprehension) -> ast.AST:
        first = node.generators[0]
        outermost, first.iter = self.visit(first.iter), ast.Constant(None)
        self._within(node, None, bound_names([each.target for each in node.generators]))
        first.iter = outermost
        return node

    visit_ListComp = visit_SetComp = visit_DictComp = visit_GeneratorExp = _comprehension
