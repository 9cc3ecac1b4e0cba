"""Links the firmware into a few resident files, one for each optional module, and one for each job.

Imported as it is written, the firmware would fill the heap of an ESP32. Linking drops the tables
that each module carries, inlines constants and shortens names. A job's file has its own copy of
just those visiting functions that it can reach, so that one import brings it all.
"""

import ast
import pickle
import sys
from collections.abc import Iterable
from pathlib import Path

from pixelchain_tools.build.loops import write_out_comprehensions
from pixelchain_tools.build.names import JOB_ENTRY, JOB_NAMES, NAMES_IN_ROM, Naming, ShortNames
from pixelchain_tools.build.passing_words import PassingWords
from pixelchain_tools.build.rewriter import Rewriter
from pixelchain_tools.build.sources import (
    PACKAGE,
    Foreign,
    Module,
    Sources,
    Symbol,
    bound_names,
    meaning_of,
)
from pixelchain_tools.build.texts import Texts
from pixelchain_tools.build.units import Unit

__all__ = ["Unit", "link"]

_RESIDENT_FILES = 2
# A built-in is found only after the whole table of globals has been searched in vain.
_BUILTINS_OF_FRAMES = ("abs", "len", "max", "min", "range")
_Statements = list[tuple[Module, ast.stmt]]


def _imported_with(module: Module, found: set[Module]) -> set[Module]:
    if module not in found:
        found.add(module)
        for each in module.imports + module.late_imports:
            _imported_with(each, found)
    return found


def _resident_homes(modules: list[Module]) -> dict[Module, str]:
    """Loading a function leaves a 16-byte hole. Each of these files fills those of the last."""
    sizes = {module: len(list(ast.walk(ast.Module(module.body, [])))) for module in modules}
    homes, before, number, awaited = {}, 0, 0, set[Module]()
    for module, size in sizes.items():
        if not awaited:  # A module's late imports follow it, and no file can import from the next.
            number = before * _RESIDENT_FILES // sum(sizes.values())
        homes[module] = f"{PACKAGE}{number}"
        awaited = (awaited | (sizes.keys() & module.late_imports)) - homes.keys()
        before += size
    return homes


def _file_names(modules: list[Module]) -> dict[Module, str]:
    """MicroPython keeps both a file's name and its path for good, but has these names already."""
    names = [n for n in NAMES_IN_ROM if n.isalnum() and n.islower()]
    usable = sorted((n for n in names if n not in sys.stdlib_module_names), key=len)
    return dict(zip(modules, usable[: len(modules)], strict=True))


class _Linker:
    def __init__(self, sources: Sources, viper: bool) -> None:
        self._sources, self._viper = sources, viper
        modules = list(sources.modules.values())
        self.naming = Naming(modules, whole=sources.entry.name == f"{PACKAGE}.app")
        at_start = _imported_with(sources.entry, set())
        self.homes = _resident_homes([m for m in modules if m in at_start or m.kind == "resident"])
        self.resident_files = sorted(set(self.homes.values()))
        optional = [m for m in modules if m.kind == "optional" and m not in at_start]
        files = _file_names([*optional, *sources.jobs.values()])
        self.homes |= {module: files[module] for module in optional}
        self.job_files = {name: files[job] for name, job in sources.jobs.items()}
        self.lasting_names = self.naming.globals
        self.texts, self._words = Texts(), PassingWords(modules)
        self.foreign_homes: dict[str, str] = {}
        self._binds = {id(s): bound_names([s]) for m in modules for s in m.body}

    def lasting_units(self) -> list[Unit]:
        files = dict.fromkeys([*self.resident_files, *self.homes.values()])
        return [
            self._unit(
                name, [(m, s) for m, home in self.homes.items() if home == name for s in m.body]
            )
            for name in files
        ]

    def job_unit(self, job: Module) -> Unit:
        return self._unit(self.job_files[job.name], self._reachable(job), job)

    def _reachable(self, job: Module) -> _Statements:
        visiting = [m for m in self._sources.modules.values() if m not in self.homes]
        wanted, waiting = set[int](), [Symbol(job, name) for name in JOB_NAMES]
        while waiting:
            symbol = waiting.pop()
            for statement in symbol.module.body if symbol.module in visiting else ():
                if symbol.name in self._binds[id(statement)] and id(statement) not in wanted:
                    wanted.add(id(statement))
                    waiting += _symbols_in([statement], symbol.module)
        return [(m, s) for m in visiting for s in m.body if id(s) in wanted]

    def _unit(self, name: str, statements: _Statements, job: Module | None = None) -> Unit:
        unit = Unit(name, resident=name in self.resident_files)
        references = _References(self, unit, statements, job)
        for module, statement in statements:
            rewriter = Rewriter(module, unit, references, self.naming, self._viper)
            copy = pickle.loads(pickle.dumps(statement))  # Several times as quick as deepcopy.
            write_out_comprehensions(copy)
            self.texts.take_from(copy, module)
            if job:
                self._words.take_from(copy, module)
            unit.statements.append((module.path, rewriter.visit(copy)))
        return unit


def _symbols_in(statements: Iterable[ast.stmt], module: Module) -> list[Symbol]:
    meanings = (meaning_of(node, module) for each in statements for node in ast.walk(each))
    return [meaning for meaning in meanings if isinstance(meaning, Symbol)]


class _References:
    def __init__(
        self, linker: _Linker, unit: Unit, statements: _Statements, job: Module | None
    ) -> None:
        self._linker, self._unit, self._job = linker, unit, job
        # MicroPython keeps each distinct name for good, so jobs reuse those that they do not import.
        used = [symbol for m, s in statements for symbol in _symbols_in([s], m)] if job else []
        lasting = {linker.lasting_names[each] for each in used if each.module in linker.homes}
        self._job_names = ShortNames(lasting | linker.naming.taken_globals)

    def own_name(self, symbol: Symbol) -> str:
        if symbol.module in self._linker.homes:
            return self._linker.lasting_names[symbol]
        assert self._job, f"only a job can use {symbol.module.name}"
        offered = symbol.module is self._job and symbol.name in JOB_NAMES
        return symbol.name if offered else self._job_names[symbol]

    def to(self, meaning: Symbol | Foreign) -> str:
        if isinstance(meaning, Foreign):
            return self._to_foreign(meaning)
        name, home = self.own_name(meaning), self._linker.homes.get(meaning.module, self._unit.name)
        if home != self._unit.name:
            if self._job and home not in self._linker.resident_files:
                return f"__import__({home!r}).{name}"  # Not before the configuration asks for it.
            self._unit.imports[f"from {home} import {name}"] = None
        return name

    def _to_foreign(self, foreign: Foreign) -> str:
        """MicroPython searches the flash at each import of most modules, so that is done once."""
        module, homes = foreign.module, self._linker.foreign_homes
        if self._unit.name in self._linker.resident_files:
            homes.setdefault(module, self._unit.name)
        home = homes.get(module, self._unit.name)
        name = f"{module}_" if foreign.member == module else module  # As for array.array.
        own = home == self._unit.name
        statement = f"import {module} as {name}" if own else f"from {home} import {name}"
        self._unit.imports[statement] = None
        if foreign.member:
            self._unit.imports[f"{foreign.member} = {name}.{foreign.member}"] = None
        return foreign.member or name

    def to_builtin(self, name: str) -> None:
        if name in _BUILTINS_OF_FRAMES and not self._job:
            self._unit.imports[f"{name} = {name}"] = None

    def job_file(self, text: str) -> str:
        return self._linker.job_files.get(text, text)


def link(root: Path, viper: bool, entry: str = "app") -> list[Unit]:
    """Link the package below `root`. The file named after it offers the entry's `run`."""
    sources = Sources(root, f"{PACKAGE}.{entry}")
    linker = _Linker(sources, viper)
    units = [*linker.lasting_units(), *map(linker.job_unit, sources.jobs.values())]
    lines = ["import gc", *(f"__import__({n!r}); gc.collect()" for n in linker.resident_files)]
    run = linker.lasting_names[Symbol(sources.entry, JOB_ENTRY)]
    lines.append(f"from {linker.homes[sources.entry]} import {run} as run")
    return [*units, Unit(PACKAGE, dict.fromkeys(lines), texts=linker.texts.content)]
