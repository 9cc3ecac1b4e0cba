"""Compiles the built-in effects and palettes, with the firmware's own compiler, to one table."""

import __future__

import builtins
import json
import struct
from collections.abc import Mapping, Sequence
from functools import cache
from pathlib import Path
from types import ModuleType, SimpleNamespace
from typing import Any

from pixelchain_tools.errors import ToolError
from pixelchain_tools.paths import FIRMWARE

TABLE_NAME = "effects.bin"


def firmware_module(name: str, root: Path = FIRMWARE) -> Any:
    """Run one of the firmware's plain modules in this Python, without touching `sys.modules`."""
    return _run_module(name, root)


@cache
def _run_module(name: str, root: Path) -> ModuleType:
    def bring(wanted: str, _: object, __: object, names: Sequence[str], level: int) -> object:
        if wanted == "micropython":
            return SimpleNamespace(const=int, viper=lambda kernel: kernel)
        if wanted.partition(".")[0] != "pixelchain":
            return __import__(wanted, fromlist=names or (), level=level)
        if (root / wanted.replace(".", "/")).is_dir():
            return SimpleNamespace(**{n: firmware_module(f"{wanted}.{n}", root) for n in names})
        return firmware_module(wanted, root)

    path = root / (name.replace(".", "/") + ".py")
    module = ModuleType(name)
    vars(module)["__builtins__"] = vars(builtins) | {"__import__": bring}
    flags = __future__.annotations.compiler_flag  # MicroPython never evaluates them either.
    exec(compile(path.read_text(encoding="utf-8"), path, "exec", flags), vars(module))
    return module


def built_in_effects(root: Path = FIRMWARE) -> dict[str, Any]:
    paths = sorted((root / "pixelchain" / "effects" / "built_in").glob("*.json"))
    return {path.stem: json.loads(path.read_bytes()) for path in paths}


@cache
def built_in_palettes(root: Path = FIRMWARE) -> dict[str, Any]:
    """Each has `colors`, and `whites` if kelvins can show the same idea."""
    return dict(json.loads((root / "pixelchain" / "effects" / "palettes.json").read_bytes()))


def _compile_palette(name: str, root: Path) -> tuple[bytes, bytes, bytes] | None:
    palette = built_in_palettes(root).get(name)
    if palette is None:
        return None
    packed = firmware_module("pixelchain.effects.visiting.checker", root).Checker().colors
    colors = packed("colors", palette["colors"])
    if "whites" in palette:
        return b"\0", colors, packed("whites", palette["whites"])
    return bytes([firmware_module("pixelchain.effects.program", root).COLOR_ONLY]), colors, b""


def compile_effect(definition: object, root: Path = FIRMWARE) -> tuple[bytes, bytes, bytes]:
    """The program, and its palette's colours and whites. Raises the firmware's Refused."""
    checker = firmware_module("pixelchain.effects.visiting.checker", root).Checker()
    checked = checker.definition(definition, ["color", *built_in_palettes(root)])
    program = firmware_module("pixelchain.effects.visiting.compiler", root).compile_program(checked)
    if isinstance(checked["palette"], bytes):
        return program, checked["palette"], b""
    _, colors, whites = _compile_palette(checked["palette"], root) or (b"", b"", b"")
    return program, colors, whites


def build_table(root: Path = FIRMWARE, effects: Mapping[str, Any] | None = None) -> bytes:
    """As the firmware's effects/library.py reads it. `effects` stand in for the built-in ones."""
    library, catalog, program = (
        firmware_module(f"pixelchain.effects.{name}", root)
        for name in ("library", "visiting.catalog", "program")
    )
    entries: list[tuple[str, Any, object]] = []
    for name, definition in (effects or built_in_effects(root)).items():
        try:
            parts = compile_effect(definition, root)
        except firmware_module("pixelchain.system.errors", root).Refused as error:
            raise ToolError(f"The effect {name} is not valid. {error}") from None
        entries.append((chr(library.EFFECT) + name, parts, {"definition": definition}))
    for name, palette in built_in_palettes(root).items():
        entries.append((chr(library.PALETTE) + name, _compile_palette(name, root), palette))
    index_bytes = sum(len(f"\n{key} w") + library.OFFSET_DIGITS for key, _, _ in entries)
    index, records = "", b""
    for key, parts, source in entries:
        offset = 2 + index_bytes + len(records)
        shown_by = "c" if parts[0][program.FLAGS] & program.COLOR_ONLY else "w"
        index += f"\n{key} {offset:0{library.OFFSET_DIGITS}}{shown_by}"
        records += catalog.pack_record(parts, json.dumps(source, separators=(",", ":")).encode())
    return struct.pack("<H", index_bytes) + index.encode() + records
