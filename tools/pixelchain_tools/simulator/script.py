"""Runs a script on a simulated board, in place of the firmware."""

import json
import shutil
import tempfile
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from pixelchain_tools import build
from pixelchain_tools.errors import ToolError
from pixelchain_tools.interpreter import Interpreter, find_interpreter
from pixelchain_tools.paths import FIRMWARE
from pixelchain_tools.simulator.board import SimulatedBoard

_ROOMY_FLASH_BLOCKS = 16_384
_PROLOGUE = """\
import json, sys
sys.path.append({firmware!r})
with open("given.json") as file:
    given = json.load(file)
def give(value):
    with __import__("_world").plain_open("result.json", "w") as file:
        file.write(json.dumps(value))
"""


async def run_script(
    code: str,
    given: object = None,
    *,
    interpreter: Interpreter | None = None,
    files: Mapping[str, bytes] | None = None,
    wrapper: Sequence[str] = (),
    heap: str | None = "32M",
) -> Any:
    """The script reads `given` and calls `give`. With no .mpy file, it imports the source."""
    with tempfile.TemporaryDirectory() as folder:
        board = SimulatedBoard(Path(folder), interpreter=interpreter, heap=heap)
        source = "" if any(name.endswith(".mpy") for name in files or ()) else str(FIRMWARE)
        if board.interpreter.is_small_board:  # It sees nothing but its flash.
            board.gauges.flash_blocks = _ROOMY_FLASH_BLOCKS
            if source:
                skipped = shutil.ignore_patterns("__pycache__")
                shutil.copytree(
                    FIRMWARE / "pixelchain", board.world.flash / "pixelchain", ignore=skipped
                )
            source = ""
        script = _PROLOGUE.format(firmware=source or ".") + code
        flash = {
            "main.py": script.encode(),
            "given.json": json.dumps(given, ensure_ascii=False).encode(),
        }
        build.write_files({**(files or {}), **flash}, board.world.flash)
        board.wrapper = wrapper
        try:
            await board.power_on(wait=False)
            await board.until_off()
        finally:
            await board.cut_power()
        try:
            return json.loads((board.world.flash / "result.json").read_bytes())
        except FileNotFoundError:
            raise ToolError(f"The script gave no result:\n{board.console_text()}") from None


async def run_linked(
    module: Path, given: object, *, interpreter: Interpreter | None = None, **settings: Any
) -> Any:
    """Link a module with the firmware, as a release is, and return its `run(given)`."""
    architecture = (interpreter or find_interpreter()).architecture
    with tempfile.TemporaryDirectory() as folder:
        shutil.copy(module, shutil.copytree(FIRMWARE / "pixelchain", Path(folder, "pixelchain")))
        files = build.compile_program(architecture, module.stem, Path(folder))
    code = "import pixelchain\ngive(pixelchain.run(given))"
    return await run_script(code, given, interpreter=interpreter, files=files, **settings)
