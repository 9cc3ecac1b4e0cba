"""Models a rainbow's frame rate on each board, from the counts. No board has confirmed it."""

import math
from collections.abc import AsyncIterator
from dataclasses import dataclass

from benchmarks.counting import count_frame, count_interpreter, record_frames
from benchmarks.figures import Figure, Method
from pixelchain_tools.simulator.script import run_script

# The assumptions.
_NATIVE_CYCLES = 1.5  # For an instruction of a kernel, which runs from RAM.
_INTERPRETER_CYCLES = (
    3  # For an x86-64 instruction of the interpreter, which runs from cached flash.
)
_RMT_CALL_US = 150  # `bitstream` makes and deletes its channel at each call.
_SPI_TRANSACTION_US, _SPI_TRANSACTION_BYTES = 30, 4092
_SPI_HZ = 8_000_000
_SHORTEST_FRAME_US, _POLLED_REST_US = 8000, 3000  # As the renderer paces frames.
_TICK_US = 10_000  # A longer rest ends at a tick of the system.
_BOARDS = {"ESP32, S3": ("xtensawin", 240), "C3, C6": ("rv32imc", 160)}
_CHIPS = """
from pixelchain.leds.visiting.chips import CHIPS
give({name: [chip.timing_ns, chip.latch_us, len(chip.emitters)] for name, chip in CHIPS.items()})
"""


@dataclass(frozen=True)
class _Wire:
    pixels: int
    output: str
    sending_us: float
    latch_us: float
    driver_us: float


def _wire(pixels: int, timing_ns: list[int] | None, latch_us: int, channels: int) -> _Wire:
    if timing_ns:
        sending_us = pixels * channels * 8 * sum(timing_ns) / 2000
        return _Wire(pixels, "one_wire", sending_us, latch_us, _RMT_CALL_US)
    size = 9 + 4 * pixels + pixels // 16
    transactions = -(-size // _SPI_TRANSACTION_BYTES)
    return _Wire(pixels, "per_light", size * 8e6 / _SPI_HZ, 0, transactions * _SPI_TRANSACTION_US)


def _frame_us(wire: _Wire, work_us: float, loop_us: float) -> float:
    """The renderer's rest after a frame covers the event loop, and both cover the latch time."""
    busy_us = work_us + wire.driver_us + wire.sending_us
    rest_us = max(_SHORTEST_FRAME_US - busy_us, min(busy_us // 16_000 * 1000, _SHORTEST_FRAME_US))
    if rest_us > _POLLED_REST_US:
        return math.ceil((busy_us + rest_us) / _TICK_US) * _TICK_US
    return busy_us + max(rest_us, loop_us)


async def figures() -> AsyncIterator[Figure]:
    chips = await run_script(_CHIPS)
    wires = [
        (name, _wire(pixels, *chips[name]))
        for name in sorted(chips)
        for pixels in ((300, 1000) if chips[name][0] else (1024,))
    ]
    scenes = sorted({("rainbow", wire.output, wire.pixels, True) for _, wire in wires})
    calls = await record_frames(scenes)
    *counts, loop = await count_interpreter(scenes)
    interpreter = dict(zip(scenes, counts, strict=True))
    for board, (architecture, mhz) in _BOARDS.items():
        native = {each: (await count_frame(calls[each], architecture)).total() for each in scenes}
        for chip, wire in wires:
            scene = ("rainbow", wire.output, wire.pixels, True)
            channels = chips[chip][2]  # The counts are of three.
            cycles = native[scene] * channels / 3 * _NATIVE_CYCLES
            cycles += interpreter[scene] * _INTERPRETER_CYCLES
            rate = 1e6 / _frame_us(wire, cycles / mhz, loop * _INTERPRETER_CYCLES / mhz)
            limit = 1e6 / (wire.sending_us + wire.latch_us)
            aims = {300: round(0.9 * limit, 1), 1024: 100} if mhz == 240 else {}
            what = f"{board}: {wire.pixels:,} {chip}, {rate / limit:.0%} of the wire's {limit:.0f}"
            yield Figure(
                what, rate, "frames a second", Method.MODELLED, at_least=aims.get(wire.pixels)
            )
