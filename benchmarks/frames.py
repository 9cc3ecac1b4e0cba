"""What a whole frame costs: render, power limit and encode."""

from collections.abc import AsyncIterator

from benchmarks.counting import (
    BOARD_SIDE,
    Scene,
    count_frame,
    count_steady,
    record_frames,
    run_on_source,
)
from benchmarks.figures import Figure, Method
from benchmarks.native_code import kernel_modules, machine_code
from pixelchain_tools.interpreter import SMALL_BOARD, find_interpreter
from pixelchain_tools.simulator.script import run_linked

ARCHITECTURES = {"xtensawin": "Xtensa", "rv32imc": "RV32"}
_PIXELS = 1000
_LISTING = """
from pixelchain.bench import OUTPUTS, effects_for
give([sorted(OUTPUTS), effects_for("RGB")])
"""


async def every_scene(pixels: int) -> list[Scene]:
    """With a power budget that binds. The other effects have only the dearest encoding."""
    outputs, effects = await run_on_source(_LISTING)
    shows = [(show, output) for show in ("fade", "stream", "rainbow") for output in outputs]
    shows += [(effect, "per_pixel") for effect in effects if effect != "rainbow"]
    return [(show, output, pixels, True) for show, output in shows]


async def instructions() -> AsyncIterator[Figure]:
    scenes = await every_scene(_PIXELS)
    frames = await record_frames(scenes)
    still = await record_frames([each for each in scenes if each[0] == "fade"], changing=False)
    drawing = [kernel for kernel, module in kernel_modules().items() if "effects" in module]
    for architecture, name in ARCHITECTURES.items():
        counts = {scene: await count_frame(calls, architecture) for scene, calls in frames.items()}
        whole = {scene: count.total() for scene, count in counts.items()}
        groups = {
            show: {scene: total for scene, total in whole.items() if scene[0] == show}
            for show in ("fade", "stream", "rainbow")
        }
        unchanged = {s: (await count_frame(c, architecture)).total() for s, c in still.items()}
        drawn = {scene: sum(count[each] for each in drawing) for scene, count in counts.items()}
        for what, totals, target in (
            ("a fade", groups["fade"], 60),
            ("a fade that changes no byte", unchanged, 60),
            ("a stream", groups["stream"], 200),
            ("Rainbow", groups["rainbow"], 400),
            ("the dearest effect", whole, None),
            ("an effect's drawing alone", drawn, 600),
        ):
            scene = max(totals, key=totals.__getitem__)
            what = f"{name}: {what} ({scene[0]}, {scene[1]})"
            yield Figure(what, totals[scene] / _PIXELS, "a pixel", Method.COUNTED, at_most=target)
        dear = {scene[0] for scene, total in whole.items() if total > 400 * _PIXELS}
        yield Figure(f"{name}: effects over 400 a pixel", len(dear), "", Method.COUNTED)
        size = sum(map(len, machine_code(architecture).values()))
        yield Figure(f"{name}: all native code", size, "bytes", Method.COUNTED, at_most=24 * 1024)


async def bytecode() -> AsyncIterator[Figure]:
    many = await every_scene(4000)
    few = [(show, output, 400, limited) for show, output, _, limited in many]
    counts = [instructions for _, instructions in await count_steady(few + many)]
    small, large = counts[: len(few)], counts[len(few) :]
    yield Figure("interpreter, cheapest frame", min(large), "instructions", Method.MODELLED)
    yield Figure("interpreter, dearest frame", max(large), "instructions", Method.MODELLED)
    growth, scene = max((b / a, scene) for a, b, scene in zip(small, large, many, strict=True))
    # One scene's count jumps by tenths, up or down. One bytecode a pixel would nearly double it.
    what = f"interpreter, 4,000 against 400 pixels, at worst ({scene[0]})"
    yield Figure(what, growth, "times", Method.COUNTED, at_most=1.2)
    least = min(b / a for a, b in zip(small, large, strict=True))
    yield Figure("  at best", least, "times", Method.COUNTED)
    yield Figure("  over all scenes", sum(large) / sum(small), "times", Method.COUNTED, at_most=1.2)


async def speed() -> AsyncIterator[Figure]:
    builds = (("64-bit", "micropython", "192K"), ("32-bit", SMALL_BOARD, None))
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
