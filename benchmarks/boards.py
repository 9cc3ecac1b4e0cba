"""Simulated boards for the benchmarks."""

import tempfile
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from pathlib import Path
from typing import Any

import aiohttp

from pixelchain_tools.client import api
from pixelchain_tools.simulator.board import SimulatedBoard


def chain(name: str, chip: str, pixels: int, pin: int) -> dict[str, object]:
    clock = {"clock_pin": pin + 1} if chip == "sk9822" else {}
    return {"name": name, "chip": chip, "pixels": pixels, "data_pin": pin} | clock


def segments(pixels: int, count: int) -> list[dict[str, Any]]:
    size = pixels // max(1, count)
    return [{"name": f"Part {n}", "start": n * size, "pixels": size} for n in range(count)]


@asynccontextmanager
async def connected(board: SimulatedBoard) -> AsyncIterator[api.Client]:
    async with aiohttp.ClientSession() as session:
        client = api.Client(session, api.Address(board.world.host, board.port), board.key)
        await client.connect()
        try:
            yield client
        finally:
            await client.close()


@asynccontextmanager
async def board_with(*chains: dict[str, object], **settings: Any) -> AsyncIterator[SimulatedBoard]:
    with tempfile.TemporaryDirectory() as folder:
        board = SimulatedBoard(Path(folder), **settings)
        board.world.on_write.clear()  # The chip models would take the processor from what is timed.
        board.install()
        try:
            await board.power_on()
            async with connected(board) as client:
                for each in chains:
                    await client.put_chain(each)
            yield board
        finally:
            await board.cut_power()
