"""Compiles the firmware to .mpy files."""

import gc
import hashlib
import re
import runpy
import subprocess
import tempfile
from collections.abc import Mapping
from functools import cache
from pathlib import Path

import mpy_cross

from pixelchain_tools.build.kept import kept
from pixelchain_tools.build.linker import Unit, link
from pixelchain_tools.build.offers import OFFERS_NAME, build_offers
from pixelchain_tools.build.sources import PACKAGE
from pixelchain_tools.build.texts import TEXTS_NAME
from pixelchain_tools.effects_table import TABLE_NAME, build_table
from pixelchain_tools.errors import ToolError
from pixelchain_tools.paths import FIRMWARE

BOARD_ARCHITECTURES = ("xtensawin", "rv32imc")
# For a MicroPython that has no viper: the same source, run as bytecode.
BYTECODE = "bytecode"
# They would take 2 KB of a board's heap. The small board, which is x86, models that heap.
_WITHOUT_LINE_NUMBERS = (*BOARD_ARCHITECTURES, "x86")
MPY_VERSION = 3 << 8 | 6  # Format 6.3, as sys.implementation._mpy has it.


def compile_source(source: str, name: str, architecture: str, *flags: str) -> bytes:
    """Compile one module. `name` is what tracebacks call it."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "module.py")
        path.write_text(source, encoding="utf-8")
        if architecture != BYTECODE:
            flags += (f"-march={architecture}",)
        compiler = mpy_cross.run(*flags, "-s", name, str(path), stderr=subprocess.PIPE, text=True)
        errors = compiler.communicate()[1]
        if compiler.returncode:
            raise ToolError(f"mpy-cross cannot compile {name}:\n{errors}")
        return path.with_suffix(".mpy").read_bytes()


def firmware_version(root: Path = FIRMWARE) -> str:
    return str(runpy.run_path(str(root / "pixelchain" / "__init__.py"))["VERSION"])


@cache
def _linked(
    root: Path, viper: bool, entry: str
) -> dict[str, tuple[Unit, str, dict[int, tuple[str, int]]]]:
    """Linking takes a second or two, and is the same for every architecture that has viper."""
    collecting = gc.isenabled()
    gc.disable()  # The syntax trees hold no cycles, and searching them would take a third of the time.
    try:
        return {unit.name: (unit, *unit.render()) for unit in link(root, viper, entry)}
    finally:
        if collecting:
            gc.enable()


def compile_program(architecture: str, entry: str, root: Path = FIRMWARE) -> dict[str, bytes]:
    """The files of one of the package's modules, with all that it needs."""
    return kept(lambda: _compiled(architecture, entry, root), root, architecture, entry)


def _compiled(architecture: str, entry: str, root: Path) -> dict[str, bytes]:
    flags = ["-O3"] if architecture in _WITHOUT_LINE_NUMBERS else []
    files = {
        f"{name}.mpy": compile_source(source, name, architecture, *flags)
        for name, (_, source, _) in _linked(root, architecture != BYTECODE, entry).items()
    }
    files[TEXTS_NAME] = _linked(root, architecture != BYTECODE, entry)[PACKAGE][0].texts
    if (root / "pixelchain" / "effects").is_dir():
        files[TABLE_NAME] = build_table(root)
    return files


@cache
def compile_firmware(architecture: str, root: Path = FIRMWARE) -> Mapping[str, bytes]:
    """The files of one firmware slot, by name. The manifest is the last."""
    files = compile_program(architecture, "app", root)
    files[OFFERS_NAME] = build_offers(root)
    files["setup.html"] = (root / "setup.html").read_bytes()
    lines = [f"pixelchain-manifest 1 {firmware_version(root)} {architecture}"]
    lines += [f"{hashlib.sha256(content).hexdigest()} {name}" for name, content in files.items()]
    return files | {"manifest": "".join(line + "\n" for line in lines).encode()}


def explain_tracebacks(text: str, architecture: str = BOARD_ARCHITECTURES[0]) -> str:
    """Point the tracebacks of this release's linked firmware at its source.

    With no line numbers, MicroPython says line 1. That leads to where the function starts.
    """

    def explain(found: re.Match[str]) -> str:
        if not (linked := _linked(FIRMWARE, architecture != BYTECODE, "app").get(found[1])):
            return found[0]
        unit, _, origins = linked
        if origin := origins.get(int(found[2])):
            return f'File "firmware/{origin[0]}", line {origin[1]}'
        starts = unit.functions(found[3])
        places = [f'File "firmware/{path}", function at line {line}' for path, line in starts]
        return "\n    or ".join(places) or found[0]

    return re.sub(r'File "(\w+)", line (\d+)(?:, in (\S+))?', explain, text)


def write_files(files: Mapping[str, bytes], folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    for name, content in files.items():
        (folder / name).write_bytes(content)
