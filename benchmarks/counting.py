"""Counts the instructions of whole frames: the kernels on the boards' code, the rest by its blocks."""

import asyncio
from collections import Counter
from pathlib import Path
from typing import Any

from benchmarks.emulators import Buffer, Call, emulate
from benchmarks.native_code import kernel_modules
from benchmarks.processor import BLOCK
from pixelchain_tools.effects_table import TABLE_NAME, build_table
from pixelchain_tools.interpreter import COUNTING_BOARD, find_interpreter
from pixelchain_tools.simulator.script import run_linked, run_script

Scene = tuple[str, str, int, bool]  # The arguments of the firmware's bench.Scene.
BOARD_SIDE = Path(__file__).parent / "board_side"
_FRAMES = 20


async def run_on_source(code: str, given: object = None) -> Any:
    return await run_script(code, given, files={TABLE_NAME: build_table()})


def _call(name: str, recorded: list[Any]) -> Call:
    buffers = {each[0]: bytes.fromhex(each[1]) for each in recorded if isinstance(each, list)}
    arguments = (
        Buffer(list(buffers).index(a[0])) if isinstance(a, list) else int(a) for a in recorded
    )
    return Call(name, tuple(arguments), tuple(buffers.values()))


async def record_frames(scenes: list[Scene], changing: bool = True) -> dict[Scene, list[Call]]:
    given = {"kernels": list(kernel_modules().items()), "scenes": scenes, "changing": changing}
    frames = await run_on_source((BOARD_SIDE / "record_frames.py").read_text(), given)
    return {
        scene: [_call(*call) for call in calls] for scene, calls in zip(scenes, frames, strict=True)
    }


async def count_frame(calls: list[Call], architecture: str) -> Counter[str]:
    """Instructions by kernel."""
    counts: Counter[str] = Counter()
    for call in calls:
        counts[call.kernel] += (await asyncio.to_thread(emulate, call, architecture))[1]
    return counts


async def count_steady(scenes: list[Scene]) -> list[tuple[float, float]]:
    """For a frame of each scene: the bytes that it allocates, and the interpreter's instructions."""
    given, interpreter = {"scenes": scenes, "frames": _FRAMES}, find_interpreter(COUNTING_BOARD)
    counts = await run_linked(BOARD_SIDE / "steady_frames.py", given, interpreter=interpreter)
    return [(used / _FRAMES, blocks * BLOCK / _FRAMES) for used, blocks in counts]
