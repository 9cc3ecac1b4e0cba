"""Times whole frames on a connected board."""

import json
import sys

from pixelchain_tools import build
from pixelchain_tools.errors import ToolError
from pixelchain_tools.interpreter import OLDEST_VERSION
from pixelchain_tools.usb.port import find_port
from pixelchain_tools.usb.repl import connect, finally_doing

_PIXELS = 1000
_FOLDER = "pixelchain-bench"


def bench(wanted: str | None, as_json: bool) -> None:
    with connect(find_port(wanted)) as board:
        if board is None or board.version < OLDEST_VERSION:
            raise ToolError("This needs MicroPython 1.26 or newer. Run `pixelchain install` first.")
        print(f"Timing frames on: {board.machine}", file=sys.stderr)
        with finally_doing(
            lambda: board.empty_folder(_FOLDER),
            lambda: board.run(f"os.rmdir({_FOLDER!r})"),
            board.restart,
        ):
            board.fill_folder(
                _FOLDER, build.compile_program(board.architecture, "bench"), lambda _: None
            )
            program = (
                f"sys.path.insert(0, {_FOLDER!r})\nimport pixelchain\npixelchain.run({_PIXELS})"
            )
            rows = [json.loads(line) for line in board.run(program, 60).splitlines()]
    if as_json:
        print(json.dumps({"board": board.machine, "frames": rows}, indent=2))
        return
    print(f"A whole frame of {_PIXELS} pixels under a power limit, without the write:\n")
    print(f"{'shows':<14}{'encoded as':<12}{'µs':>8}")
    for row in rows:
        print(f"{row['show']:<14}{row['output']:<12}{row['frame_us']:>8}")
