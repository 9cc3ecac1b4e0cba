"""Short names. MicroPython keeps every distinct name in RAM for good, at about 18 bytes each."""

import array
import ast
import asyncio
import hashlib
import io
import itertools
import socket
import string
from collections.abc import Hashable, Iterable, Iterator
from pathlib import Path

from pixelchain_tools.build.sources import Module, bound_names
from pixelchain_tools.paths import STAND_INS

_FOREIGN_TYPES = (
    *(str, bytes, bytearray, memoryview, list, dict, set, int, OSError, UnicodeError),
    *(array.array, io.FileIO, socket.socket, type(hashlib.sha256())),
    *(asyncio.Event, asyncio.Task, asyncio.StreamReader),
)
_LOADER_ATTRIBUTES = ("record", "store", "feed")


def _defined_attributes(nodes: Iterable[ast.AST]) -> set[str]:
    found = set()
    for node in nodes:
        if isinstance(node, ast.ClassDef):
            found.update(bound_names(node.body))
        elif isinstance(node, ast.Attribute) and isinstance(node.ctx, ast.Store):
            found.add(node.attr)
    return found


def _foreign_attributes() -> set[str]:
    """Those of the built-in types, and of the hardware, which the stand-ins spell out."""
    trees = [ast.parse(Path(path).read_text(encoding="utf-8")) for path in STAND_INS.glob("*.py")]
    names = _defined_attributes(node for tree in trees for node in ast.walk(tree))
    names.update(name for kind in _FOREIGN_TYPES for name in dir(kind))
    names.update(_LOADER_ATTRIBUTES)
    return {name for name in names if not name.startswith("_") or name.endswith("__")}


class ShortNames:
    """Hands out A to Z, then Aa and onwards. Arguments take the small letters."""

    def __init__(self, taken: set[str]) -> None:
        self._given: dict[Hashable, str] = {}
        endings = ["", *string.ascii_lowercase, *string.digits]
        pairs = itertools.product(endings, string.ascii_uppercase)
        self._free: Iterator[str] = (a + b for b, a in pairs if a + b not in taken)

    def __getitem__(self, thing: Hashable) -> str:
        if thing not in self._given:
            self._given[thing] = next(self._free)
        return self._given[thing]


class Naming:
    """Decides which names can change. Globals and attributes share one stock of short ones."""

    def __init__(self, modules: Iterable[Module]) -> None:
        nodes = [node for module in modules for s in module.body for node in ast.walk(s)]
        texts = {n.value for n in nodes if isinstance(n, ast.Constant) and isinstance(n.value, str)}
        self.keywords = {n.arg for n in nodes if isinstance(n, ast.keyword) and n.arg}
        # A name that is also a string may be looked up by it, as the fields of a namedtuple are.
        kept = texts | _foreign_attributes()
        self._renamed = _defined_attributes(nodes) - kept
        self._attributes = ShortNames(kept)
        self.globals = ShortNames(set())

    def attribute(self, name: str) -> str:
        return self._attributes[name] if name in self._renamed else name
