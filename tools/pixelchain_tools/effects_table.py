"""Compiles the built-in effects and palettes, with the firmware's own compiler, to one table."""

import __future__

import builtins
import json
import struct
import zlib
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
        if wanted == "pixelchain.system.scheduler":  # There are no frames to give way to here.
            return SimpleNamespace(give_way=lambda: None)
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
            raise ToolError(f"The effect {name} is not valid. {error.message}") from None
        entries.append((chr(library.EFFECT) + name, parts, definition))
    for name, palette in built_in_palettes(root).items():
        entries.append((chr(library.PALETTE) + name, _compile_palette(name, root), palette))
    lines = "".join(
        f"{key[0]}{'c' if parts[0][program.FLAGS] & program.COLOR_ONLY else 'w'}{key[1:]}\n"
        for key, parts, _ in entries
    )
    records, offsets = f"{lines}\n".encode(), []
    for _, parts, source in entries:
        offsets.append(1 + 8 * len(entries) + len(records))
        text = json.dumps(source, separators=(",", ":")).encode()
        records += catalog.pack_record(parts, len(text)) + text
    digests = [zlib.crc32(key.encode()) for key, _, _ in entries]
    return struct.pack(f"<B{2 * len(entries)}I", len(entries), *digests, *offsets) + records
