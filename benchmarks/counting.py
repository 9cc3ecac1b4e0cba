"""Counts the instructions of whole frames: the kernels on the board's own code."""

import asyncio
from collections import Counter
from pathlib import Path
from typing import Any

from benchmarks.emulators import Buffer, Call, emulate
from benchmarks.native_code import kernel_modules
from pixelchain_tools.simulator.script import run_script

Scene = tuple[str, str, int, bool]  # The arguments of the firmware's bench.Scene.


def board_script(name: str) -> str:
    return (Path(__file__).parent / "board_side" / f"{name}.py").read_text()


def _call(name: str, recorded: list[Any]) -> Call:
    buffers = {each[0]: bytes.fromhex(each[1]) for each in recorded if isinstance(each, list)}
    arguments = (
        Buffer(list(buffers).index(a[0])) if isinstance(a, list) else int(a) for a in recorded
    )
    return Call(name, tuple(arguments), tuple(buffers.values()))


async def record_frames(scenes: list[Scene]) -> dict[Scene, list[Call]]:
    given = {"kernels": list(kernel_modules().items()), "scenes": scenes}
    frames = await run_script(board_script("record_frames"), given)
    return {
        scene: [_call(*call) for call in calls] for scene, calls in zip(scenes, frames, strict=True)
    }


async def count_frame(calls: list[Call], architecture: str) -> Counter[str]:
    """Instructions by kernel."""
    counts: Counter[str] = Counter()
    for call in calls:
        counts[call.kernel] += (await asyncio.to_thread(emulate, call, architecture))[1]
    return counts
