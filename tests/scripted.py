"""Boards that run a test's script in place of the firmware."""

import json

import pytest

from pixelchain_tools.interpreter import SMALL_BOARD, find_interpreter
from pixelchain_tools.simulator.board import SimulatedBoard

PROLOGUE = """
import json, sys
def say(*values):
    print(json.dumps(values))
def wait_for_key():
    say("waiting")
    sys.stdin.read(1)
"""


@pytest.fixture
async def run_on_board(tmp_path):
    """Starts a script. `board.said()` is what it has passed to `say`, and `board.writes` its frames."""
    boards = []

    async def start(code, files=(), *, program=SMALL_BOARD, prepare=None, **settings):
        folder = tmp_path / str(len(boards))
        board = SimulatedBoard(folder, interpreter=find_interpreter(program), **settings)
        board.said = lambda: [json.loads(line) for line in board.console_text().split("\n")[:-1]]
        board.writes = []
        board.world.on_write.append(board.writes.append)
        for name, text in {"main.py": PROLOGUE + code, **dict(files)}.items():
            (board.world.flash / name).write_text(text)
        if prepare:
            prepare(board.world)
        boards.append(board)
        await board.power_on(wait=False)
        return board

    yield start
    for board in boards:
        await board.cut_power()
        print(board.console_text())


async def finished(starting):
    board = await starting
    await board.until_off()
    return board
