"""The heap, on the 32-bit MicroPython, whose objects have the board's sizes."""

import asyncio
from collections.abc import AsyncIterator

from benchmarks.boards import board_with, chain, connected
from benchmarks.counting import count_allocation
from benchmarks.figures import Figure, Method
from benchmarks.frames import every_scene
from pixelchain_tools.interpreter import find_interpreter
from pixelchain_tools.models.signals import Write


async def _free_bytes(chip: str, pixels: int, heap: str) -> int:
    """With an effect running and one client connected."""
    settings = {"interpreter": find_interpreter("micropython32"), "heap": heap}
    async with (
        board_with(chain("Bench", chip, pixels, 18), **settings) as board,
        connected(board) as client,
    ):
        writes: list[Write] = []
        await client.set_light(1, on=True, effect="rainbow")
        board.world.on_write.append(writes.append)
        await asyncio.sleep(1)
        if len(writes) < 10:
            raise RuntimeError(f"The effect does not run:\n{board.console_text()}")
        return (await client.status()).free_bytes


async def figures() -> AsyncIterator[Figure]:
    scenes = await every_scene(1000)
    *used, loop = await count_allocation(scenes)
    drawn, streamed = (
        max(
            each
            for each, scene in zip(used, scenes, strict=True)
            if (scene[0] == "stream") == wanted
        )
        for wanted in (False, True)
    )
    yield Figure(
        "allocated by a fade or an effect", drawn, "bytes a frame", Method.COUNTED, at_most=0
    )
    yield Figure("allocated to copy a DDP packet in", streamed, "bytes", Method.COUNTED)
    yield Figure("allocated by the event loop", loop, "bytes a frame", Method.COUNTED)
    for chip in ("lc8812b", "sk9822"):
        free = await _free_bytes(chip, 1000, "96K")
        yield Figure(f"{chip}: free of 96 KB with 1,000 pixels", free, "bytes", Method.COUNTED)
        # In a roomy heap nothing is unloaded, so only the pixels differ.
        one, few, many = [await _free_bytes(chip, pixels, "512K") for pixels in (1, 101, 1001)]
        each = (one - many) / 1000
        yield Figure(f"{chip}: heap", each, "bytes a pixel", Method.COUNTED, at_most=16)
        growth = (one - many) / (one - few)
        yield Figure(
            f"{chip}: 1,000 against 100 pixels", growth, "times", Method.COUNTED, at_most=11
        )
