"""Reads the firmware's modules, and finds what each global name stands for."""

import ast
import re
from dataclasses import dataclass, field
from pathlib import Path

PACKAGE = "pixelchain"
LONGEST_NAME = 10  # MicroPython keeps a string up to this long once, among its names.
_JOB = re.compile(rf"{PACKAGE}(\.\w+)*\.visiting\.\w+")


@dataclass(frozen=True)
class Symbol:
    """A function, class or variable at the top of one of our modules."""

    module: "Module"
    name: str


@dataclass(frozen=True)
class Foreign:
    """A module that MicroPython provides, or one of its members."""

    statement: str  # That imports it.

    @property
    def module(self) -> str:
        return self.statement.split()[1]

    @property
    def member(self) -> str | None:
        return self.statement.split()[3] if self.statement.startswith("from ") else None


@dataclass(frozen=True)
class Record:
    """A named tuple that is linked as a plain one, as the firmware's render/span.py shows."""

    name: str
    fields: tuple[str, ...]


@dataclass(eq=False)
class Module:
    name: str
    path: str
    body: list[ast.stmt] = field(default_factory=list)
    names: dict[str, "Meaning"] = field(default_factory=dict)
    constants: dict[str, int] = field(default_factory=dict)
    imports: list["Module"] = field(default_factory=list)  # Those at the top.
    late_imports: list["Module"] = field(default_factory=list)  # Those inside functions.

    @property
    def kind(self) -> str:
        """Its folder says whether it is "visiting", "optional" or "resident"."""
        folders = self.path.split("/")[:-1]
        return folders[-1] if folders[-1] in ("visiting", "optional") else "resident"


Meaning = Symbol | Module | Foreign | Record | int | str


class Sources:
    """All modules that `entry` needs, each after the ones that it imports.

    To use a string that spells a visiting module's name makes that module a job.
    """

    def __init__(self, root: Path, entry: str) -> None:
        self.modules: dict[str, Module] = {}
        self.jobs: dict[str, Module] = {}
        self._root = root
        self._named_jobs: list[str] = []
        self.entry = self._load(entry)
        for name in self._named_jobs:  # It grows, since a job may hand on to others.
            self.jobs[name] = self._load(name)

    def _path(self, name: str) -> Path | None:
        stem = self._root / name.replace(".", "/")
        return next(
            (p for p in (stem / "__init__.py", stem.with_suffix(".py")) if p.exists()), None
        )

    def _load(self, name: str) -> Module:
        if name not in self.modules:
            path = self._path(name)
            assert path, f"there is no module {name}"
            module = Module(name, path.relative_to(self._root).as_posix())
            for statement in ast.parse(path.read_text(encoding="utf-8")).body:
                self._take(module, statement)
            self.modules[name] = module
            for node in ast.walk(ast.Module(module.body, [])):
                if isinstance(node, ast.ImportFrom):
                    self._import(module, node, module.late_imports)
                text = node.value if isinstance(node, ast.Constant) else meaning_of(node, module)
                if isinstance(text, str) and _JOB.fullmatch(text):
                    self._named_jobs.append(text)
        return self.modules[name]

    def _take(self, module: Module, statement: ast.stmt) -> None:
        match statement:
            case ast.Import(names=aliases):
                module.names |= {a.asname or a.name: Foreign(f"import {a.name}") for a in aliases}
            case ast.ImportFrom():
                self._import(module, statement, module.imports)
            case ast.If(
                test=ast.Name("TYPE_CHECKING"),
                orelse=[
                    ast.Assign([ast.Name(name)], ast.Call(ast.Name("namedtuple"), [_, fields]))
                ],
            ):
                module.names[name] = Record(name, ast.literal_eval(fields))
            case ast.Assign([ast.Name(name)], ast.Constant(str(text))) if name.isupper() and (
                len(text) <= LONGEST_NAME or _JOB.fullmatch(text)
            ):
                module.names[name] = text
            case ast.If(test=ast.Name("TYPE_CHECKING")) | ast.Assign([ast.Name("TYPE_CHECKING")]):
                pass
            case ast.Assign([ast.Name(name)], ast.Call(ast.Name("const"), [value])):
                # As in MicroPython, it may be made of this module's own constants only.
                own = module.constants
                own[name] = module.names[name] = int(
                    eval(ast.unparse(value), {"__builtins__": {}}, own)
                )
            case ast.Expr(ast.Constant()):
                pass
            case _:
                module.names |= {name: Symbol(module, name) for name in bound_names([statement])}
                module.body.append(statement)

    def _import(self, module: Module, statement: ast.ImportFrom, imports: list[Module]) -> None:
        origin = str(statement.module)
        for name, own in ((alias.name, alias.asname or alias.name) for alias in statement.names):
            if origin.split(".")[0] != PACKAGE:
                module.names[own] = Foreign(f"from {origin} import {name}")
            elif self._path(f"{origin}.{name}"):
                imports.append(self._load(f"{origin}.{name}"))
                module.names[own] = imports[-1]
            else:
                imports.append(self._load(origin))
                module.names[own] = imports[-1].names[name]


def meaning_of(node: ast.AST, module: Module) -> Meaning | None:
    """What a name, or a module's attribute, stands for if no local variable hides it."""
    if isinstance(node, ast.Name):
        return module.names.get(node.id)
    if isinstance(node, ast.Attribute) and isinstance(
        base := meaning_of(node.value, module), Module
    ):
        return base.names.get(node.attr)
    return None


def bound_names(nodes: list[ast.stmt] | list[ast.expr] | list[ast.AST]) -> list[str]:
    """The names that these nodes bind in their own scope."""
    found = []
    for node in nodes:
        if isinstance(node, ast.FunctionDef | ast.AsyncFunctionDef | ast.ClassDef):
            found.append(node.name)
        elif isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store):
            found.append(node.id)
        elif not isinstance(node, ast.Lambda | ast.comprehension):
            if isinstance(node, ast.ExceptHandler) and node.name:
                found.append(node.name)
            found += bound_names(list(ast.iter_child_nodes(node)))
    return list(dict.fromkeys(found))
