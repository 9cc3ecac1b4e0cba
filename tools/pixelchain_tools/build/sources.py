"""Reads the firmware's modules, and finds what each global name stands for."""

import ast
from dataclasses import dataclass, field
from pathlib import Path

PACKAGE = "pixelchain"


@dataclass(frozen=True)
class Symbol:
    """A function, class or variable at the top of one of our modules."""

    module: "Module"
    name: str


@dataclass(frozen=True)
class Foreign:
    """Something that MicroPython provides, with the statement that imports it."""

    statement: str


@dataclass(eq=False)
class Module:
    name: str
    path: str
    on_demand: str | None = None  # The name of the file that it loads from.
    body: list[ast.stmt] = field(default_factory=list)
    names: dict[str, "Symbol | Module | Foreign | int"] = field(default_factory=dict)


class Sources:
    """All modules that `entry` needs, each after the ones that it imports."""

    def __init__(self, root: Path, entry: str) -> None:
        self.modules: dict[str, Module] = {}
        self._root = root
        self.entry = self._load(entry)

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
        return self.modules[name]

    def _take(self, module: Module, statement: ast.stmt) -> None:
        match statement:
            case ast.Import(names=aliases):
                module.names |= {a.name: Foreign(f"import {a.name}") for a in aliases}
            case ast.ImportFrom(module=str(origin), names=aliases):
                module.names |= {a.name: self._imported(origin, a.name) for a in aliases}
            case ast.If(test=ast.Name("TYPE_CHECKING")) | ast.Assign([ast.Name("TYPE_CHECKING")]):
                pass
            case ast.Assign([ast.Name("ON_DEMAND")], ast.Constant(group)):
                module.on_demand = (
                    group if isinstance(group, str) else module.name.rpartition(".")[2]
                )
            case ast.Assign([ast.Name(name)], ast.Call(ast.Name("const"), [value])):
                known = {n: v for n, v in module.names.items() if isinstance(v, int)}
                module.names[name] = int(eval(ast.unparse(value), {"__builtins__": {}}, known))
            case ast.Expr(ast.Constant()):
                pass
            case _:
                module.names |= {name: Symbol(module, name) for name in bound_names([statement])}
                module.body.append(statement)

    def _imported(self, origin: str, name: str) -> Symbol | Module | Foreign | int:
        if origin.split(".")[0] != PACKAGE:
            return Foreign(f"from {origin} import {name}")
        if self._path(f"{origin}.{name}"):
            return self._load(f"{origin}.{name}")
        return self._load(origin).names[name]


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
