import traceback
from unittest.mock import patch

import aiohttp
import pytest

from pixelchain_tools.build import BYTECODE
from pixelchain_tools.interpreter import SMALL_BOARD, Interpreter, find_interpreter
from pixelchain_tools.simulator.board import SimulatedBoard
from tests import releases
from tests.rig import Rig
from tests.scripted import run_on_board  # noqa: F401 - a fixture


@pytest.fixture(autouse=True)
def _loopback(socket_enabled):
    """Home Assistant's plug-in blocks sockets. This allows them, to loopback only."""


@pytest.fixture(autouse=True, scope="session")
def _no_origin_of_each_callback():
    """asyncio's debug mode keeps its checks. To note each callback's stack took much of the time."""
    with patch("traceback.StackSummary.extract", lambda *_, **__: traceback.StackSummary()):
        yield


def runtime_of(name):
    if name in ("small", "32-bit"):
        return {"interpreter": find_interpreter(SMALL_BOARD)}
    if name == "no-viper":
        return {"interpreter": Interpreter(find_interpreter().program, BYTECODE)}
    return {"interpreter": find_interpreter()}


@pytest.fixture
async def make_rig(tmp_path):
    """Makes powered boards. Afterwards, each must have kept to the datasheets and raised nothing.

    With a `release`, such as "0.1.0", a board runs the firmware of that release.
    """
    rigs = []
    async with aiohttp.ClientSession() as session:

        async def make(runtime="64-bit", *, release=None, start=True, connect=True, **settings):
            board = SimulatedBoard(
                tmp_path / f"board-{len(rigs)}", **runtime_of(runtime) | settings
            )
            if release:
                board.install_built(*releases.built(release, board.interpreter.architecture))
            else:
                board.install()
            rigs.append(Rig(board, session))
            if start:
                await rigs[-1].start(connect=connect)
            return rigs[-1]

        yield make
        for rig in rigs:
            await rig.power_off()
            print(rig.board.console_text())
    for rig in rigs:
        rig.check_clean()


@pytest.fixture(params=["64-bit", "32-bit"])
async def rig(request, make_rig):
    """A board on each MicroPython. The 32-bit one has the heap of an ESP32."""
    return await make_rig(request.param)


@pytest.fixture
async def small_rig(make_rig):
    return await make_rig("32-bit")
