import fcntl
import shutil

import pytest
import serial

from tests.tools.serial_board import plugged_in


@pytest.fixture(autouse=True)
def _closing_unlocks(monkeypatch):
    """A simulated board that starts is a fork of this process, and shares its locks until exec.

    A reset starts one just before the port is closed, which would leave that port busy.
    """
    close = serial.Serial.close

    def unlock_and_close(line):
        if line.is_open:
            fcntl.flock(line.fd, fcntl.LOCK_UN)
        close(line)

    monkeypatch.setattr(serial.Serial, "close", unlock_and_close)


@pytest.fixture
async def usb(make_rig):
    """A board with MicroPython and nothing else, on a serial port."""
    rig = await make_rig(start=False)
    rig.expect_traceback = True  # mpremote finds that a file is missing by trying to open it
    shutil.rmtree(rig.world.flash)
    rig.world.flash.mkdir()
    async with plugged_in(rig.board) as rig.port:
        yield rig
