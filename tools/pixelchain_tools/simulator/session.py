"""Runs a simulated board and its viewer from the command line, until a signal comes."""

import argparse
import asyncio
import fcntl
import signal
import sys
import tempfile
from collections.abc import AsyncIterator, Coroutine, Iterator
from contextlib import AsyncExitStack, asynccontextmanager, contextmanager, suppress
from pathlib import Path
from typing import Any

from pixelchain_tools import build
from pixelchain_tools.errors import ToolError
from pixelchain_tools.simulator.board import PSRAM_BYTES, SimulatedBoard
from pixelchain_tools.simulator.chains import DoesNotFitError, configure_chains
from pixelchain_tools.simulator.trace import append_write
from pixelchain_tools.simulator.world import DDP_PORT, SERVER_PORT
from pixelchain_tools.viewer import serve_viewer

_VIEWER_PORT = 8124


@contextmanager
def data_folder(wanted: Path | None) -> Iterator[Path]:
    if wanted is None:
        with tempfile.TemporaryDirectory(prefix="pixelchain-") as folder:
            yield Path(folder)
        return
    wanted.mkdir(parents=True, exist_ok=True)
    with (wanted / "lock").open("w") as lock:
        try:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise ToolError(f"Another simulator is using {wanted}.") from None
        yield wanted.resolve()


@asynccontextmanager
async def running_board(
    folder: Path, options: argparse.Namespace, usual_ports: bool, leave_unpaired: bool = False
) -> AsyncIterator[tuple[SimulatedBoard, str]]:
    """Yield a board that has its chains, and the address of its viewer."""
    port, ddp_port, viewer_port = (
        (SERVER_PORT, DDP_PORT, _VIEWER_PORT) if usual_ports else (0, 0, 0)
    )
    board = SimulatedBoard(
        folder / "device", model=options.board, psram=options.psram, port=port, ddp_port=ddp_port
    )

    def show_console(output: bytes) -> None:
        text = output.decode(errors="replace")
        sys.stderr.write(build.explain_tracebacks(text, board.interpreter.architecture))

    async with AsyncExitStack() as stack:
        if options.trace:
            trace = stack.enter_context(options.trace.open("a"))
            board.world.on_write.append(lambda write: append_write(trace, write))
        board.on_console.append(show_console)
        board.install()
        stack.push_async_callback(board.stop)
        await board.power_on()
        if leave_unpaired:
            await _configure_as_new(board, options)
        else:
            await _configure(board, options)
        yield board, await stack.enter_async_context(serve_viewer(board.world, viewer_port))


async def _configure(board: SimulatedBoard, options: argparse.Namespace) -> None:
    """Chains that a real board could not hold still run here, with a warning."""
    asked, last = repr((options.chain, options.join)), board.world.flash.parent / "flags.txt"
    resumes = last.exists() and last.read_text(encoding="utf-8") == asked
    try:
        await configure_chains(board, options.chain, options.ddp, options.join, resumes=resumes)
    except DoesNotFitError:
        if board.world.psram_bytes:
            raise
        print(
            f"These chains do not fit a real {board.world.model} without PSRAM. "
            "The simulated board gets 2 MB of it.",
            file=sys.stderr,
        )
        await board.cut_power()  # A clean stop could save a state that lacks what did not run.
        board.world.psram_bytes = PSRAM_BYTES
        await board.power_on()
        await configure_chains(board, options.chain, options.ddp, options.join, resumes=resumes)
    last.write_text(asked, encoding="utf-8")


async def _configure_as_new(board: SimulatedBoard, options: argparse.Namespace) -> None:
    """To prove the key is to pair, so undo that: the first Home Assistant to ask gets the key."""
    before = {path: path.read_bytes() for path in board.world.flash.glob("device.json*")}
    was_paired = board.paired
    await _configure(board, options)
    if not was_paired:
        await board.stop()
        for path in board.world.flash.glob("device.json*"):
            path.unlink()
        for path, content in before.items():
            path.write_bytes(content)
        await board.power_on()


async def until_board_ends(board: SimulatedBoard) -> None:
    await board.until_off()
    raise ToolError("The firmware has stopped.")


def run_until_signal(job: Coroutine[Any, Any, None]) -> None:
    async def main() -> None:
        task = asyncio.create_task(job)

        def stop() -> None:
            if not task.cancelling():  # A second signal must not cut the clean-up short.
                task.cancel()

        for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
            asyncio.get_running_loop().add_signal_handler(number, stop)
        with suppress(asyncio.CancelledError):
            await task

    asyncio.run(main())


async def simulate(options: argparse.Namespace) -> None:
    with data_folder(options.data) as folder:
        running = running_board(folder, options, usual_ports=True, leave_unpaired=True)
        async with running as (board, viewer):
            print(f"Viewer  {viewer}\nHost    {board.address}\nKey     {board.key}")
            if options.ddp:
                print(f"DDP     {board.world.host}:{board.world.ports[DDP_PORT]}")
            if not board.paired:
                print("It pairs with no key for 10 minutes, and again after BOOT in the viewer.")
            print("Ctrl-C stops it.", flush=True)
            await until_board_ends(board)
