import shutil

import pytest

from tests.tools.serial_board import plugged_in


@pytest.fixture
async def usb(make_rig):
    """A board with MicroPython and nothing else, on a serial port."""
    rig = await make_rig(start=False)
    rig.expect_traceback = True  # mpremote finds that a file is missing by trying to open it
    shutil.rmtree(rig.world.flash)
    rig.world.flash.mkdir()
    async with plugged_in(rig.board) as rig.port:
        yield rig
