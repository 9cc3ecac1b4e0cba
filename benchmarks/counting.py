"""Counts the instructions of whole frames: the kernels on the boards' code, the rest on x86-64."""

import asyncio
import os
import re
import tempfile
from collections import Counter
from pathlib import Path
from typing import Any

from benchmarks.emulators import Buffer, Call, emulate
from benchmarks.native_code import kernel_modules
from pixelchain_tools.interpreter import find_interpreter
from pixelchain_tools.simulator.script import run_linked, run_script

Scene = tuple[str, str, int, bool]  # The arguments of the firmware's bench.Scene.
BOARD_SIDE = Path(__file__).parent / "board_side"
_FRAMES = 20


def _call(name: str, recorded: list[Any]) -> Call:
    buffers = {each[0]: bytes.fromhex(each[1]) for each in recorded if isinstance(each, list)}
    arguments = (
        Buffer(list(buffers).index(a[0])) if isinstance(a, list) else int(a) for a in recorded
    )
    return Call(name, tuple(arguments), tuple(buffers.values()))


async def record_frames(scenes: list[Scene]) -> dict[Scene, list[Call]]:
    given = {"kernels": list(kernel_modules().items()), "scenes": scenes}
    frames = await run_script((BOARD_SIDE / "record_frames.py").read_text(), given)
    return {
        scene: [_call(*call) for call in calls] for scene, calls in zip(scenes, frames, strict=True)
    }


async def count_frame(calls: list[Call], architecture: str) -> Counter[str]:
    """Instructions by kernel."""
    counts: Counter[str] = Counter()
    for call in calls:
        counts[call.kernel] += (await asyncio.to_thread(emulate, call, architecture))[1]
    return counts


async def count_allocation(scenes: list[Scene]) -> list[float]:
    """Bytes a frame for each scene, and last for the event loop."""
    given, interpreter = {"scenes": scenes, "frames": _FRAMES}, find_interpreter("micropython32")
    used = await run_linked(BOARD_SIDE / "steady_frames.py", given, interpreter=interpreter)
    return [each / _FRAMES for each in used]


def _in_interpreter(profile: Path) -> int:
    """Leaves out viper code, which belongs to no file, and the C library."""
    total, counted, after_call = 0, False, False
    for line in profile.read_text().splitlines():
        if line.startswith("ob="):
            counted = "micropython" in line.rpartition("/")[2]
        elif (cost := re.fullmatch(r"[\d+*-]+ (\d+)", line)) and counted and not after_call:
            total += int(cost[1])
        after_call = line.startswith("calls=")  # The next line repeats the callee's cost.
    if not total:
        raise ValueError("callgrind's profile has nothing of MicroPython")
    return total


async def count_interpreter(scenes: list[Scene]) -> list[float]:
    """The x86-64 interpreter's own instructions a frame for each scene, and last for the event loop."""
    with tempfile.TemporaryDirectory() as folder:
        callgrind = (
            *("valgrind", "--quiet", "--tool=callgrind", "--trace-children=yes"),
            *("--dump-before=mktime", "--compress-strings=no"),
            f"--callgrind-out-file={folder}/profile",
        )
        given = {"scenes": scenes, "frames": _FRAMES, "profiled": True}
        await run_linked(BOARD_SIDE / "steady_frames.py", given, wrapper=callgrind, heap="2M")
        runs = range(1, len(scenes) + 2)
        if len(await asyncio.to_thread(os.listdir, folder)) != 2 * len(runs) + 1:
            raise ValueError("callgrind did not write one profile at each call of mktime")
        return [_in_interpreter(Path(folder, f"profile.{2 * run}")) / _FRAMES for run in runs]
