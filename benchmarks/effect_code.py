"""Draws an effect through the engine's Xtensa or RV32 machine code, and counts the instructions."""

from array import array
from collections.abc import Sequence
from dataclasses import dataclass
from types import SimpleNamespace

from benchmarks.emulators import Buffer, Call, emulate
from pixelchain_tools.effects_table import firmware_module


@dataclass(frozen=True)
class Window:
    """The arguments of the engine's `draw`, with a canvas that is no larger than it has to be."""

    program: bytes
    stops: bytes
    at: int
    first: int
    count: int
    length: int
    stride: int
    time: int
    age_ms: int
    shape: tuple[bytes, bytes] | None = None  # A table, and the axes that `paint_places` takes.


def shape_of(
    program: bytes, places: Sequence[int], width: int, height: int = 1, direction: str | None = None
) -> tuple[bytes, bytes]:
    """As a chain's own light has it."""
    row = 256 * (height == 1)
    axes = array("i", (0, 1, row or width, 0, 1, row, 0, 0, int(not row), width, 0))
    view = SimpleNamespace(axes=axes, pixels=width * height, table=array("H", places))
    bearings = firmware_module("pixelchain.effects.optional.bearings").bearings
    return view.table.tobytes(), bearings(view, program, direction).tobytes()


def serpentine(width: int, height: int) -> list[int]:
    return [(x, width - 1 - x)[y % 2] + 256 * y for y in range(height) for x in range(width)]


def draw(window: Window, architecture: str) -> tuple[int, bytes, int]:
    """What `draw` returns, the canvas from `at` on, and the instructions of the three kernels."""
    engine, w = firmware_module("pixelchain.effects.engine"), window
    program, stops, grain, registers, canvas = map(Buffer, range(5))
    buffers: tuple[bytes, ...] = (
        w.program,
        w.stops,
        engine.GRAIN.tobytes(),
        engine.SHARED_REGISTERS.tobytes(),
        bytes(2 * (w.at + w.count * w.stride)),
    )
    calls: dict[str, tuple[int | Buffer, ...]] = {
        "evaluate": (w.length, w.age_ms, registers, program, grain, w.time),
        "paint": (canvas, w.at, program, registers, grain, w.first, w.count, w.stride),
        "shade": (canvas, stops, program, registers, w.at, w.count, w.stride),
    }
    if w.shape:
        buffers += w.shape
        placed = (canvas, w.at, Buffer(5), program, registers, grain, Buffer(6))
        calls["paint"] = (*placed, w.first, w.count, w.stride)
        calls = {name.replace("paint", "paint_places"): each for name, each in calls.items()}
    results, total = [], 0
    for kernel, arguments in calls.items():
        outcome, instructions = emulate(Call(kernel, arguments, buffers), architecture)
        if outcome.buffers[:3] != buffers[:3] or any(outcome.buffers[4][: 2 * w.at]):
            raise MemoryError(f"{kernel} wrote to what it should only read, on {architecture}")
        buffers, total = outcome.buffers, total + instructions
        results.append(outcome.result)
    return results[0], buffers[4][2 * w.at :], total
