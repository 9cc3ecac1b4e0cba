"""A simulated board behind a pseudo-terminal, as it is behind a USB cable."""

import asyncio
import os
import tty
from contextlib import asynccontextmanager, suppress

from pixelchain_tools.simulator.esp32 import Reset
from tests.rig import until

RAW_PROMPT = b"raw REPL; CTRL-B to exit\r\n>"


@asynccontextmanager
async def running_micropython(board, on_output):
    """The unix port exits at a soft reset, so this restarts it."""
    held_back = None

    def to_computer(output):
        nonlocal held_back
        if held_back is not None:  # After a soft reset, a board goes straight to the raw prompt.
            held_back += output
            if RAW_PROMPT not in held_back:
                return
            output, held_back = b"MPY: soft reboot\r\n" + RAW_PROMPT, None
            board.arguments = after_reset()
        on_output(output)

    def after_reset():
        return [
            "-i",
            "-c",
            "import os\nif 'main.py' in os.listdir(): exec(open('main.py').read(), {})",
        ]

    async def live():
        nonlocal held_back
        while True:
            await board.until_off()
            held_back, board.arguments = b"", ["-i"]
            previous = board.process
            await board.power_on(wait=False, cause=Reset.SOFT)
            while board.process is previous:
                await asyncio.sleep(0.005)
            board.type_on_console(b"\x01")

    board.on_console.append(to_computer)
    board.arguments, previous = after_reset(), board.process
    await board.power_on(wait=False)
    living = asyncio.create_task(live())
    try:
        await until(lambda: board.process is not previous)  # What is typed before that is lost.
        yield
    finally:
        living.cancel()
        await asyncio.gather(living, return_exceptions=True)
        await board.cut_power()
        board.on_console.remove(to_computer)


@asynccontextmanager
async def plugged_in(board):
    """Yield the port's name."""
    ours, theirs = os.openpty()
    tty.setraw(theirs)
    os.set_blocking(ours, False)
    loop = asyncio.get_running_loop()

    def to_computer(output):
        with suppress(BlockingIOError):  # Nobody is listening.
            os.write(ours, output)

    try:
        async with running_micropython(board, to_computer):
            loop.add_reader(ours, lambda: board.type_on_console(os.read(ours, 4096)))
            yield os.ttyname(theirs)
    finally:
        loop.remove_reader(ours)
        os.close(ours)
        os.close(theirs)
