"""The heaps of the small board, which has an ESP32's objects and its rules."""

import asyncio
from collections.abc import AsyncIterator
from dataclasses import dataclass
from typing import Any

from benchmarks.boards import board_with, chain, connected, segments
from benchmarks.counting import count_steady
from benchmarks.figures import Figure, Method
from benchmarks.frames import every_scene
from pixelchain_tools.effects_table import firmware_module
from pixelchain_tools.interpreter import SMALL_BOARD, find_interpreter

_PINS = (4, 16, 18, 22)
_JOB_STAYS_S = 3.6


@dataclass(frozen=True)
class _Heaps:
    live_bytes: int
    free_bytes: int  # In Python's areas.
    idf_free_bytes: int
    charged_bytes: int  # What the capacity allows for the configuration.


def _chains(
    count: int, pixels: int, chip: str = "ws2812b", **settings: Any
) -> list[dict[str, Any]]:
    if chip == "ws2812b":
        settings.setdefault("output", "rmt")
    return [chain(f"Chain {pin}", chip, pixels, pin) | settings for pin in _PINS[:count]]


async def _heaps(chains: list[dict[str, Any]], *, painted: bool = False) -> _Heaps:
    """With one client, and each light fading from one effect of its own to another."""
    async with (
        board_with(*chains, interpreter=find_interpreter(SMALL_BOARD)) as board,
        connected(board) as client,
    ):
        for effect, transition_ms in (("fire", 0), ("plasma", 600_000)):
            for light in client.snapshot.lights:
                await client.set_light(light, on=True, effect=effect, transition_ms=transition_ms)
        if painted:
            await client.paint(1, [(n % 256, n // 256, 7) for n in range(chains[0]["pixels"])])
            await asyncio.sleep(_JOB_STAYS_S)
        if not all(state.on for state in client.snapshot.lights.values()):
            raise RuntimeError(f"The lights do not run:\n{board.console_text()}")
        gauges, stored = board.gauges, board.world.wiring.chains()
        live_bytes = await gauges.collect()
        buses = [each.get("output", "spi") for each in chains]
        charged = firmware_module("pixelchain.config.visiting.capacity").bytes_for(stored, buses)
        return _Heaps(live_bytes, gauges.area_bytes - live_bytes, gauges.idf_free_bytes, charged)


async def _parts() -> AsyncIterator[Figure]:
    """Each against what the capacity allows for it."""
    plain, clocked = await _heaps(_chains(1, 100)), await _heaps(_chains(1, 100, "sk9822"))
    what = "the firmware, one client and 100 pixels"
    yield Figure(what, plain.live_bytes, "bytes", Method.COUNTED)
    few, many = [_chains(1, 100, segments=segments(100, count)) for count in (5, 20)]
    parts = (
        ("a one-wire RGB pixel", plain, _chains(1, 900), 800),
        ("a clocked pixel", clocked, _chains(1, 900, "sk9822"), 800),
        ("a chain of 100", plain, _chains(4, 100), 3),
        ("a segment", await _heaps(few), many, 15),
        ("streams", plain, _chains(1, 100, ddp=True), 1),
        ("a UART", plain, _chains(1, 100, output="uart"), 1),
        (
            "a current for each pixel",
            clocked,
            _chains(1, 100, "sk9822", current_mode="per_pixel"),
            1,
        ),
    )
    for what, less, chains, count in parts:
        more = await _heaps(chains)
        used = (more.live_bytes - less.live_bytes) / count
        allowed = (more.charged_bytes - less.charged_bytes) / count
        yield Figure(what, round(used), "bytes", Method.COUNTED, at_most=round(allowed))


async def figures() -> AsyncIterator[Figure]:
    allocated = max(used for used, _ in await count_steady(await every_scene(1000)))
    yield Figure("allocated by a frame, at most", allocated, "bytes", Method.COUNTED, at_most=0)
    async for figure in _parts():
        yield figure
    promised = {
        "1,500 pixels": (_chains(1, 1500), False),
        "4 chains of 375": (_chains(4, 375), False),
        "1,000 painted": (_chains(1, 1000), True),
        "576 in 24 segments": (_chains(1, 576, segments=segments(576, 24)), False),
    }
    for name, (chains, painted) in promised.items():
        heaps = await _heaps(chains, painted=painted)
        yield Figure(f"{name}: free in Python's heap", heaps.free_bytes, "bytes", Method.COUNTED)
        what = f"{name}: free in ESP-IDF's heap"
        yield Figure(what, heaps.idf_free_bytes, "bytes", Method.MODELLED, at_least=20 * 1024)
