"""Links the firmware into a few resident modules and some that load on demand.

Imported as it is written, the firmware would fill the heap of an ESP32. Linking drops the tables
that each module carries, inlines constants and shortens names. A module that says
`ON_DEMAND = True` gets a file of its own, or shares one if it gives a name in place of True.
Each use of it becomes an import at that moment, so the firmware can drop it again.
 docs/architecture.md has the rules for such a module.
"""

import ast
import string
from dataclasses import dataclass, field
from pathlib import Path
from typing import TypeVar

from pixelchain_tools.build.names import Naming
from pixelchain_tools.build.sources import PACKAGE, Foreign, Module, Sources, Symbol, bound_names
from pixelchain_tools.build.without_viper import PRELUDE, strip_viper

_RESIDENT_FILES = 6
_Function = ast.FunctionDef | ast.AsyncFunctionDef
_Comprehension = TypeVar(
    "_Comprehension", ast.ListComp, ast.SetComp, ast.DictComp, ast.GeneratorExp
)


@dataclass
class Unit:
    """One file of the linked firmware."""

    name: str
    imports: dict[str, None] = field(default_factory=dict)
    statements: list[tuple[str, ast.stmt]] = field(default_factory=list)

    def render(self) -> tuple[str, dict[int, tuple[str, int]]]:
        """The source, and for each of its lines the file and line that it came from."""
        lines = list(self.imports)
        origins: dict[int, tuple[str, int]] = {}
        for path, statement in self.statements:
            text = ast.unparse(ast.fix_missing_locations(statement))
            written = _statements(ast.parse(text))
            pairs = zip(written, _statements(statement), strict=True)
            origins |= {len(lines) + new.lineno: (path, old.lineno) for new, old in pairs}
            lines += _without_tuples(text, written)
        return "\n".join(lines) + "\n", origins


def _statements(tree: ast.AST) -> list[ast.stmt]:
    return [node for node in ast.walk(tree) if isinstance(node, ast.stmt)]


def _without_tuples(text: str, statements: list[ast.stmt]) -> list[str]:
    """MicroPython allocates for `a, b = (c, d)`, as `unparse` writes it, but not without brackets."""
    lines = text.encode().splitlines()
    for each in statements:
        if isinstance(each, ast.Assign) and isinstance(each.value, ast.Tuple) and each.value.elts:
            line, at = lines[each.lineno - 1], each.value.col_offset
            if line[at : at + 1] == b"(" and each.value.elts[0].col_offset > at:
                lines[each.lineno - 1] = line[:at] + line[at + 1 : -1]
    return [line.decode() for line in lines]


def _is_viper(node: ast.AST) -> bool:
    decorators = node.decorator_list if isinstance(node, ast.FunctionDef) else []
    return any(ast.unparse(decorator) == "micropython.viper" for decorator in decorators)


def _homes(modules: list[Module]) -> dict[Module, str]:
    """The file of each module.

    Loading a function leaves a 16-byte hole in the heap. The resident code comes in a few files,
    so that each fills the holes of the one before.
    """
    sizes = {m: len(list(ast.walk(ast.Module(m.body, [])))) for m in modules if not m.on_demand}
    homes = {module: f"{PACKAGE}_{module.on_demand}" for module in modules}
    before = 0
    for module, size in sizes.items():
        homes[module] = f"{PACKAGE}{before * _RESIDENT_FILES // sum(sizes.values())}"
        before += size
    return homes


class _Rewriter(ast.NodeTransformer):
    def __init__(
        self, module: Module, unit: Unit, homes: dict[Module, str], naming: Naming, viper: bool
    ) -> None:
        self._homes = homes
        self._module = module
        self._unit = unit
        self._naming = naming
        self._viper = viper
        self._scope: dict[str, str] = {}
        self._class_scope: dict[str, str] = {}
        self._letters_used = 0

    def _meaning(self, node: ast.expr) -> Symbol | Module | Foreign | int | None:
        if isinstance(node, ast.Name) and node.id not in self._scope | self._class_scope:
            return self._module.names.get(node.id)
        if isinstance(node, ast.Attribute) and isinstance(
            base := self._meaning(node.value), Module
        ):
            return base.names[node.attr]
        return None

    def _binding(self, name: str) -> str:
        local = (self._scope | self._class_scope).get(name)
        return local or self._naming.globals[Symbol(self._module, name)]

    def _reference(self, meaning: Symbol | int, ctx: ast.expr_context) -> ast.expr:
        if isinstance(meaning, int):
            return ast.Constant(meaning)
        short, home = self._naming.globals[meaning], self._homes[meaning.module]
        if meaning.module.on_demand and home != self._unit.name:
            return ast.parse(f"__import__({home!r}).{short}", mode="eval").body
        if home != self._unit.name:
            self._unit.imports[f"from {home} import {short}"] = None
        return ast.Name(short, ctx)

    def visit_Name(self, node: ast.Name) -> ast.expr:
        meaning = self._meaning(node)
        assert not isinstance(meaning, Module), f"{node.id} is a module, and cannot be a value"
        if isinstance(meaning, Symbol | int):
            return self._reference(meaning, node.ctx)
        if meaning:
            self._unit.imports[meaning.statement] = None
        return ast.Name((self._scope | self._class_scope).get(node.id, node.id), node.ctx)

    def visit_Attribute(self, node: ast.Attribute) -> ast.expr:
        meaning = self._meaning(node)
        if isinstance(meaning, Symbol | int):
            return self._reference(meaning, node.ctx)
        foreign = isinstance(self._meaning(node.value), Foreign)
        name = node.attr if foreign else self._naming.attribute(node.attr)
        return ast.Attribute(self.visit(node.value), name, node.ctx)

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
        """Rewrite a function's body. Of its variables, only the arguments have names at run time."""
        outer = self._scope, self._class_scope, self._letters_used
        self._scope, self._class_scope = self._scope | {name: f"{name}_" for name in bound}, {}
        for argument in ast.walk(arguments) if arguments else ():
            if isinstance(argument, ast.arg):
                short = argument.arg
                if short != "self" and short not in self._naming.keywords:
                    short = string.ascii_lowercase[self._letters_used]
                    self._letters_used += 1
                self._scope[argument.arg] = argument.arg = short
        self.generic_visit(node)
        self._scope, self._class_scope, self._letters_used = outer

    def _function(self, node: _Function) -> ast.AST:
        node.name = self._binding(node.name)
        viper = _is_viper(node)
        assert not (viper and self._module.on_demand), "native code can never be unloaded"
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
        self._within(node, node.args, bound_names(node.body))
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


def link(root: Path, viper: bool, entry: str = "app") -> list[Unit]:
    """Link the package below `root`. The file named after it offers the entry's `run`."""
    sources = Sources(root, f"{PACKAGE}.{entry}")
    naming = Naming(sources.modules.values())
    homes = _homes(list(sources.modules.values()))
    units = {name: Unit(name) for name in sorted(homes.values())}
    for module, name in homes.items():
        rewriter = _Rewriter(module, units[name], homes, naming, viper)
        units[name].statements += [(module.path, rewriter.visit(s)) for s in module.body]
    resident = [name for name in units if "_" not in name]
    lines = ["import gc", *(f"__import__({name!r}); gc.collect()" for name in resident)]
    run = naming.globals[Symbol(sources.entry, "run")]
    lines.append(f"from {homes[sources.entry]} import {run} as run")
    return [*units.values(), Unit(PACKAGE, dict.fromkeys(lines))]
