"""A development board on one of this computer's serial ports, for the command and esptool."""

import asyncio
import json
import os
import tty
from contextlib import asynccontextmanager, suppress
from types import SimpleNamespace

from tests.tools.serial_lines import HIGH, MARK, UNCHANGED


@asynccontextmanager
async def in_socket(board, link):
    """`link` is the port's name. It goes and comes as the board does."""
    loop, arrivals, ends = asyncio.get_running_loop(), asyncio.Queue(), []

    def to_computer(data):
        with suppress(BlockingIOError, IndexError):  # Nobody is listening.
            os.write(ends[0], data)

    def leave():
        link.unlink(missing_ok=True)
        if ends:
            loop.remove_reader(ends[0])
        while ends:
            os.close(ends.pop())

    def enumerate_again():
        leave()
        if board.is_plugged_in:
            ends.extend(os.openpty())
            tty.setraw(ends[1])
            os.set_blocking(ends[0], False)
            loop.add_reader(ends[0], hear)
            link.with_suffix(".usb").write_text(json.dumps(board.usb_id))
            link.symlink_to(os.ttyname(ends[1]))

    def hear():
        with suppress(BlockingIOError):  # The computer has flushed it.
            arrivals.put_nowait(os.read(ends[0], 1 << 16))

    async def pass_on():
        while True:
            data, *changes = (await arrivals.get()).split(MARK)
            await board.take(data)
            for change in changes:
                await board.set_lines(*(None if c == UNCHANGED else c == HIGH for c in change[:2]))
                await board.take(change[2:])
            arrivals.task_done()

    async def until_heard():
        """The board has acted on all that the computer sent."""
        if ends:
            hear()
        await arrivals.join()

    board.on_output, board.on_leaving = to_computer, enumerate_again
    enumerate_again()
    passing = asyncio.create_task(pass_on())
    try:
        yield SimpleNamespace(name=str(link), until_heard=until_heard)
    finally:
        passing.cancel()
        with suppress(asyncio.CancelledError):
            await passing
        await board.pull()
