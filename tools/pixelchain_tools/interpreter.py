"""Finds the MicroPython that runs the firmware on this computer."""

import os
import shutil
import subprocess
import sysconfig
from dataclasses import dataclass
from functools import cache

from pixelchain_tools.build import BYTECODE
from pixelchain_tools.errors import ToolError

OLDEST_VERSION = (1, 26)
# Built by script/setup from simulator/small_board. It has the ESP32 port's heap and file system.
SMALL_BOARD = "micropython-small"
COUNTING_BOARD = "micropython-counting"  # The same, but it counts its work, for the benchmarks.
# The architecture field of sys.implementation._mpy, as mpy-cross names it.
ARCHITECTURES = {1: "x86", 2: "x64", 10: "xtensawin", 11: "rv32imc"}


@dataclass(frozen=True)
class Interpreter:
    program: str
    architecture: str
    is_small_board: bool = False


def find_program(name: str) -> str | None:
    """Look beside this Python first, so that no virtual environment needs activating."""
    path = os.pathsep.join([sysconfig.get_path("scripts"), os.environ.get("PATH", "")])
    return shutil.which(name, path=path)


@cache
def find_interpreter(name: str = "micropython") -> Interpreter:
    program = find_program(name)
    if name in (SMALL_BOARD, COUNTING_BOARD):
        if program is None:
            raise ToolError(f"Cannot find {name}. Run script/setup --test, which builds it.")
        return Interpreter(program, "x86", is_small_board=True)
    if program is None:
        raise ToolError(
            f"Cannot find {name}. Install MicroPython's unix port, 1.26 or newer "
            "(brew install micropython, or apt install micropython)."
        )
    probe = "from sys import implementation as i; print(i.version[0], i.version[1], i._mpy)"
    answer = subprocess.run([program, "-c", probe], capture_output=True, text=True, check=False)
    try:
        major, minor, mpy = map(int, answer.stdout.split())
    except ValueError:
        raise ToolError(f"{program} does not answer like MicroPython: {answer.stderr}") from None
    if (major, minor) < OLDEST_VERSION:
        raise ToolError(
            f"{program} is MicroPython {major}.{minor}. PixelChain needs 1.26 or newer."
        )
    return Interpreter(program, ARCHITECTURES.get(mpy >> 10 & 0xF, BYTECODE))
