"""Rainbow's frame rate on a modelled board, with one quiet client. No real board has confirmed it."""

import asyncio
import tempfile
from collections.abc import AsyncIterator, Sequence
from contextlib import asynccontextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any
from unittest.mock import patch

from benchmarks.boards import chain, connected, segments
from benchmarks.figures import Figure, Method
from benchmarks.modelled_board import Frame, ModelledBoard
from benchmarks.processor import C3, EMULATOR, ESP32, ESP32_SLOW_FLASH, Processor, Work
from pixelchain_tools.client import api
from pixelchain_tools.models import SHEETS

_SETTLING_S = 0.2
_HEARTBEAT_S = 5  # The board sends one this often, and collects its garbage.


@dataclass(frozen=True)
class Setup:
    chip: str
    pixels: int
    output: str = "auto"
    chains: int = 1
    segments: int = 0
    own_effects: bool = False  # Each segment has a Rainbow of its own.
    limited: bool = False  # A power budget binds.
    width: int = 0  # Each chain is a serpentine panel, and runs the effect that is dearest there.
    dearest: str = "blobs"
    marks: int = 0  # Of one pixel each, on the first chain.

    def __str__(self) -> str:
        return ", ".join(
            [f"{self.chains} x " * (self.chains > 1) + f"{self.pixels:,} {self.chip}"]
            + [self.output.upper()] * (self.output != "auto")
            + [f"{self.segments} segments"] * bool(self.segments)
            + ["each its own"] * self.own_effects
            + ["power limited"] * self.limited
            + [f"{self.width} wide, {self.dearest}"] * bool(self.width)
        )

    @property
    def effect(self) -> str:
        """A chain of whites has no Rainbow. Flow is the same definition with another palette."""
        if self.width:
            return self.dearest
        return "flow" if self.chip == "lc8812wwa" else "rainbow"

    def config(self, pin: int) -> dict[str, Any]:
        config = chain(f"Chain {pin}", self.chip, self.pixels, pin)
        config |= {"clock_hz": 8_000_000} if "clock_pin" in config else {"output": self.output}
        if self.width:
            height = self.pixels // self.width
            config["shape"] = {"kind": "matrix", "width": self.width, "height": height}
        config["segments"] = segments(self.pixels, self.segments)
        return config | {"budget_ma": 3 * self.pixels if self.limited else None}


@dataclass(frozen=True)
class Outcome:
    rate: float  # Of the slowest chain, in frames a second.
    wire_limit: float  # The same, if nothing but the chip's latch time lay between two frames.
    instructions: dict[Work, float]  # For one frame of the first chain, and the others' meanwhile.

    @property
    def between_writes(self) -> float:
        return sum(self.instructions.values()) - self.instructions[Work.REFILLS]


def _outcome(record: dict[int, list[Frame]], setup: Setup) -> Outcome:
    chains = [frames for frames in record.values() if len(frames) > 1]
    if len(chains) != setup.chains:
        raise RuntimeError(f"{setup}: a chain got no frames")
    if any(len({frame.wire_ns for frame in each[:-1]}) > 1 for each in chains):
        raise RuntimeError(f"{setup}: a frame was cut short")
    rates = [1e9 * (len(each) - 1) / (each[-1].start_ns - each[0].start_ns) for each in chains]
    frames = chains[0]
    wire_limit = 1e6 / (frames[0].wire_ns / 1000 + getattr(SHEETS[setup.chip], "latch_us", 0))
    first, last = frames[0].instructions, frames[-1].instructions
    each = {work: (last[work] - first[work]) / (len(frames) - 1) for work in Work}
    return Outcome(min(rates), wire_limit, each)


async def until_saved(board: ModelledBoard, client: api.Client) -> None:
    """That follows a command, and is no part of a steady animation."""
    board.world.flash_log.clear()
    async with asyncio.timeout(600):
        while ("rename", "state.json") not in board.world.flash_log:
            await client.read_clock_ms()  # The board drops a client that stays silent.
            await asyncio.sleep(0.2)


@asynccontextmanager
async def running(
    setup: Setup, processor: Processor = ESP32, *dark_chains: dict[str, Any]
) -> AsyncIterator[tuple[ModelledBoard, api.Client]]:
    """A board that shows Rainbow, and has nothing else left to do."""
    # The client's heartbeats and its patience would follow this computer's clock.
    quiet = patch.multiple(api.link, HEARTBEAT_S=3600, SILENCE_S=3600, COMMAND_TIMEOUT_S=600)
    with quiet, tempfile.TemporaryDirectory() as folder:
        board = ModelledBoard(Path(folder), processor)
        board.world.on_write.clear()
        board.install()
        try:
            await board.power_on()
            async with connected(board) as client:
                pins = (4, 6) if processor is C3 else (16, 18, 22)
                for pin in pins[: setup.chains]:
                    await client.put_chain(setup.config(pin))
                lights = list(client.snapshot.lights)
                for dark in dark_chains:
                    await client.put_chain(dark)
                for light in lights:
                    if (light in client.snapshot.chains) != setup.own_effects:
                        await client.set_light(light, on=True, brightness=255, effect=setup.effect)
                for n in range(setup.marks):
                    await client.mark(lights[0], f"Mark {n}", 10 * n, (255, 0, 0))
                await until_saved(board, client)
                await board.record(_SETTLING_S)
                yield board, client
                await board.cut_power()
        except api.PixelChainError as error:
            raise RuntimeError(f"{setup}:\n{board.console_text()}") from error
        finally:
            await board.cut_power()


async def model(setup: Setup, processor: Processor = ESP32, seconds: float = 1) -> Outcome:
    async with running(setup, processor) as (board, _):
        record = await board.record(seconds)
    return _outcome(record, setup)


def _rate(what: str, outcome: Outcome, at_least: float | None = None) -> Figure:
    what = f"{what} (wire: {outcome.wire_limit:.0f})"
    return Figure(what, outcome.rate, "frames a second", Method.MODELLED, at_least=at_least)


def _share(what: str, outcome: Outcome, at_least: float | None = None) -> Figure:
    share = 100 * outcome.rate / outcome.wire_limit
    what = f"{what} ({outcome.rate:.0f} of {outcome.wire_limit:.0f})"
    return Figure(what, share, "% of the wire's", Method.MODELLED, at_least=at_least)


_CHIPS = ("ws2812b", "lc8812b")  # A long latch time and three pulses a UART's byte; short, and two.
_TARGETS = (
    *((Setup(chip, 333, chains=3), _rate, 70) for chip in (*_CHIPS, "lc8812wwa", "rgb3228")),
    *((Setup(chip, 300, "uart"), _share, 95) for chip in _CHIPS),
    *((Setup(chip, 300, "rmt"), _share, 85) for chip in _CHIPS),
    (Setup("sk9822", 1024), _rate, 150),
)
_PANELS = (
    (Setup("ws2812b", 256, width=16), 100),
    (Setup("ws2812b", 1024, width=32), 27),
    (Setup("ws2812b", 512, chains=2, width=32, dearest="torch"), 48),
    (Setup("sk9822", 1024, width=32), 120),
)
_OTHERS = (
    Setup("ws2812b", 1000),
    Setup("ws2812b", 1000, "uart"),
    Setup("sk6812_rgbw", 300),
    Setup("ws2812b", 300, segments=10, own_effects=True),
    Setup("ws2812b", 333, chains=3, limited=True),
    Setup("lc8812b", 333, chains=3, limited=True),
    Setup("ws2812b", 300, "uart", limited=True),
    Setup("ws2812b", 300, "rmt", limited=True),
    Setup("sk9822", 1024, limited=True),
)
_ON_THE_C3 = (Setup("ws2812b", 300, "uart"), Setup("ws2812b", 300, "rmt"), Setup("sk9822", 1024))
_COMPARED: Sequence[Setup] = (
    Setup("ws2812b", 300),
    Setup("ws2812b", 300, segments=10),
    Setup("ws2812b", 300, segments=10, own_effects=True),
    Setup("ws2812b", 333, chains=3),
    Setup("lc8812b", 333, chains=3),
    Setup("ws2812b", 300, "uart"),
    Setup("sk9822", 1024),
)


async def figures() -> AsyncIterator[Figure]:
    for setup, figure, target in _TARGETS:
        yield figure(f"ESP32: {setup}", await model(setup, ESP32, _HEARTBEAT_S), target)
    for setup, figure, _ in _TARGETS:
        yield figure(f"ESP32, slow flash: {setup}", await model(setup, ESP32_SLOW_FLASH))
    for setup in _OTHERS:
        yield _rate(f"ESP32: {setup}", await model(setup))
    for setup in _ON_THE_C3:
        yield _rate(f"C3: {setup}", await model(setup, C3))


async def panels() -> AsyncIterator[Figure]:
    for setup, target in _PANELS:
        yield _rate(f"ESP32: {setup}", await model(setup), target)


async def marks() -> AsyncIterator[Figure]:
    for setup in (Setup("ws2812b", 300, "rmt"), Setup("sk9822", 1024)):
        plain, marked = await model(setup), await model(replace(setup, marks=8))
        what = f"ESP32: {setup}, 8 marks ({marked.rate:.0f} of {plain.rate:.0f})"
        share = 100 * marked.rate / plain.rate
        yield Figure(what, share, "% of the frame rate", Method.MODELLED, at_least=95)


async def calibration() -> AsyncIterator[Figure]:
    """The model on the emulator's clock, so that the two can be compared."""
    for setup in _COMPARED:
        outcome = await model(setup, EMULATOR)
        yield _rate(f"{setup}", outcome)
        yield Figure(
            "  between two writes", outcome.between_writes, "instructions", Method.MODELLED
        )
        for work, count in outcome.instructions.items():
            yield Figure(f"    {work}", count, "instructions", Method.MODELLED)
