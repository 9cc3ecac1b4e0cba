"""What a whole frame costs: render, power limit and encode."""

from collections.abc import AsyncIterator

from benchmarks.counting import (
    BOARD_SIDE,
    Scene,
    count_frame,
    count_interpreter,
    record_frames,
)
from benchmarks.figures import Figure, Method
from benchmarks.native_code import machine_code
from pixelchain_tools.interpreter import find_interpreter
from pixelchain_tools.simulator.script import run_linked, run_script

ARCHITECTURES = {"xtensawin": "Xtensa", "rv32imc": "RV32"}
_PIXELS = 1000
_LISTING = """
from pixelchain.bench import OUTPUTS, effects_for
give([sorted(OUTPUTS), effects_for("RGB")])
"""


async def every_scene(pixels: int) -> list[Scene]:
    """Each thing that a chain can show, in each encoding, with a power budget that binds."""
    outputs, effects = await run_script(_LISTING)
    shows = ("fade", "stream", *effects)
    return [(show, output, pixels, True) for show in shows for output in outputs]


async def instructions() -> AsyncIterator[Figure]:
    frames = await record_frames(await every_scene(_PIXELS))
    for architecture, name in ARCHITECTURES.items():
        counts = {
            scene[:2]: (await count_frame(calls, architecture)).total() / _PIXELS
            for scene, calls in frames.items()
        }
        groups = (
            ([each for each in counts if each[0] == "fade"], 60),
            ([each for each in counts if each[0] == "stream"], 200),
            ([each for each in counts if each[0] == "rainbow"], 400),
            ([each for each in counts if each[0] not in ("fade", "stream")], 400),
        )
        for scenes, target in groups:
            show, output = max(scenes, key=counts.__getitem__)
            what = f"{name}: {show}, at its dearest ({output})"
            yield Figure(what, counts[show, output], "a pixel", Method.COUNTED, at_most=target)
        size = sum(map(len, machine_code(architecture).values()))
        yield Figure(f"{name}: all native code", size, "bytes", Method.COUNTED, at_most=24 * 1024)


async def bytecode() -> AsyncIterator[Figure]:
    # Profiling is slow, and an effect's bytecode is the same in every encoding.
    many = [
        scene
        for scene in await every_scene(4000)
        if scene[0] in ("fade", "stream", "rainbow") or scene[1] == "per_pixel"
    ]
    few = [(show, output, 400, limited) for show, output, _, limited in many]
    *counts, loop = await count_interpreter(few + many)
    small, large = counts[: len(few)], counts[len(few) :]
    unit = "on x86-64"
    yield Figure("interpreter, cheapest frame", min(large), unit, Method.COUNTED)
    yield Figure("interpreter, dearest frame", max(large), unit, Method.COUNTED)
    yield Figure("interpreter, event loop for a frame", loop, unit, Method.COUNTED)
    growth, scene = max((b / a, scene) for a, b, scene in zip(small, large, many, strict=True))
    # Look-up caches move a count by about a tenth. One bytecode a pixel would nearly double it.
    what = f"interpreter, 4,000 against 400 pixels, at worst ({scene[0]})"
    yield Figure(what, growth, "times", Method.COUNTED, at_most=1.2)


async def speed() -> AsyncIterator[Figure]:
    builds = (("64-bit", "micropython", "192K"), ("32-bit", "micropython32", "96K"))
    for name, program, heap in builds:
        few_us, many_us, usual_us, tabled_us = await run_linked(
            BOARD_SIDE / "time_frames.py",
            [_PIXELS // 10, _PIXELS],
            interpreter=find_interpreter(program),
            heap=heap,  # The usual loop allocates, so it gets a heap of a board's size.
        )
        yield Figure(f"{name}: rainbow frame of 1,000 pixels", many_us, "µs", Method.TIMED)
        what = f"{name}: faster than the usual neopixel loop"
        yield Figure(what, usual_us / many_us, "times", Method.TIMED, at_least=30)
        what = f"{name}: faster than that loop with a table of colours"
        yield Figure(what, tabled_us / many_us, "times", Method.TIMED)
        what = f"{name}: 1,000 against 100 pixels"
        yield Figure(what, many_us / few_us, "times", Method.TIMED, at_most=11)
