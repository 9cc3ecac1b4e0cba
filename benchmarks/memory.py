"""The heaps of the small board, which has an ESP32's objects and its rules."""

from collections.abc import AsyncIterator, Awaitable, Callable
from contextlib import asynccontextmanager
from dataclasses import dataclass
from typing import Any

from benchmarks.boards import board_with, chain, connected, segments
from benchmarks.counting import count_steady
from benchmarks.figures import Figure, Method
from benchmarks.frames import every_scene
from pixelchain_tools.client import api
from pixelchain_tools.effects_table import firmware_module
from pixelchain_tools.interpreter import SMALL_BOARD, find_interpreter
from pixelchain_tools.simulator.board import SimulatedBoard

_PINS = (4, 16, 18, 22)
_SPARSE = {"kind": "line", "every": 2}
_JOIN = api.joins.lay_out(1, "A cove with a rather long name", [api.joins.Part(100)] * 2)[
    0
].to_json()
_EFFECTS = ("fire", "plasma", "juggle", "fireworks", "comet", "twinkle", "candle")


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


@asynccontextmanager
async def _busy(
    chains: list[dict[str, Any]], **controls: Any
) -> AsyncIterator[tuple[SimulatedBoard, api.Client]]:
    """With one client, and each light fading from one effect of its own to another."""
    async with (
        board_with(*chains, interpreter=find_interpreter(SMALL_BOARD)) as board,
        connected(board) as client,
    ):
        if controls:
            await client.put_config(await client.get_config() | controls)
        for transition_ms in (0, 600_000):
            for light, (of_chain, _) in client.snapshot.places().items():
                effects = [each for each in _EFFECTS if each in of_chain.chip.effects]
                effect = effects[(light + bool(transition_ms)) % len(effects)]
                color = {"color": 3000 + light}  # So that no two share their colours.
                fields: dict[str, Any] = color | {"effect": effect, "transition_ms": transition_ms}
                timed = {"joined": True, "at_ms": 0} if of_chain.join else {}
                await client.set_light(light, on=True, **fields, **timed)
        if not all(state.on for state in client.snapshot.lights.values()):
            raise RuntimeError(f"The lights do not run:\n{board.console_text()}")
        yield board, client


def _charged_bytes(config: dict[str, Any]) -> int:
    capacity = firmware_module("pixelchain.config.visiting.capacity")
    buses = [each.get("output", "spi") for each in config["chains"]]
    controls_bytes = capacity.feature_bytes(capacity.controls_of(config))
    return int(capacity.bytes_for(config["chains"], buses) + controls_bytes)


async def _live_bytes(board: SimulatedBoard, client: api.Client) -> int:
    """The least of a few readings, since a stale word on the stack can keep some garbage."""
    readings = []
    for command in ("describe", "status", "get", "clock"):
        await client.request(command)
        readings.append(await board.gauges.collect())
    return min(readings)


async def _heaps(chains: list[dict[str, Any]], *, painted: bool = False, **controls: Any) -> _Heaps:
    async with _busy(chains, **controls) as (board, client):
        if painted:
            await client.paint(1, [(n % 256, n // 256, 7) for n in range(chains[0]["pixels"])])
        gauges, charged = board.gauges, _charged_bytes(await client.get_config())
        live_bytes = await _live_bytes(board, client)
        return _Heaps(live_bytes, gauges.area_bytes - live_bytes, gauges.idf_free_bytes, charged)


async def _fixed() -> AsyncIterator[Figure]:
    """What every board keeps, and the most that each kind of command takes on top."""
    budgets = firmware_module("pixelchain.system.budgets")
    async with (
        _busy(_chains(1, 100)) as (board, client),
        connected(board),
        connected(board) as third,
    ):
        definition = api.library.pack(await client.get_saved("effect", "fireworks"))
        usual, checking = budgets.WORKING_BYTES, budgets.DEFINITION_BYTES + 4 * len(definition)
        commands: dict[str, tuple[int, Callable[[], Awaitable[object]]]] = {
            "connecting": (usual, third.connect),
            "a notification": (usual, lambda: client.notify(1, 1, effect="fire")),
            "saving a pattern": (usual, lambda: client.save_pattern(1, "Mine")),
            "a gradient": (usual, lambda: client.paint(1, [2700, 6000], gradient=True)),
            "saving an effect": (checking, lambda: client.put_saved("effect", "Own", definition)),
            "an edit": (budgets.EDIT_BYTES, lambda: client.put_chain({"id": 1, "order": "RGB"})),
        }
        for what, (allowed, command) in commands.items():
            board.gauges.most_live_bytes = 0
            await command()
            peak_bytes = board.gauges.most_live_bytes
            used = peak_bytes - await _live_bytes(board, client)
            yield Figure(f"at the peak of {what}", used, "bytes", Method.COUNTED, at_most=allowed)
        await client.remove_chain(1)
        used, what = (
            await _live_bytes(board, client),
            "the firmware and three clients, after all that",
        )
        yield Figure(what, used, "bytes", Method.COUNTED, at_most=budgets.RESIDENT_BYTES)


async def _parts() -> AsyncIterator[Figure]:
    """Each against what the capacity allows for it."""
    one = _chains(1, 100)
    plain, clocked = await _heaps(one), await _heaps(_chains(1, 100, "sk9822"))
    what = "the firmware, one client and 100 pixels"
    yield Figure(what, plain.live_bytes, "bytes", Method.COUNTED)
    few, many = [_chains(1, 100, segments=segments(100, count)) for count in (5, 20)]
    own_currents = _chains(1, 100, "sk9822", current_mode="per_pixel")
    buttons = {"buttons": [{"id": 8, "name": "Wall", "pin": 34}], "next_id": 9}
    address = {"address": "192.168.1.50", "mask": "255.255.255.0", "gateway": "192.168.1.1"}
    parts: tuple[tuple[str, _Heaps, list[dict[str, Any]], int, dict[str, Any]], ...] = (
        ("a one-wire RGB pixel", plain, _chains(1, 900), 800, {}),
        ("a clocked pixel", clocked, _chains(1, 900, "sk9822"), 800, {}),
        ("a chain of 100", plain, _chains(4, 100), 3, {}),
        ("a segment", await _heaps(few), many, 15, {}),
        ("DDP", plain, _chains(1, 100, ddp=True), 1, {}),
        ("E1.31", plain, _chains(1, 100, e131=True), 1, {}),
        ("a UART", plain, _chains(1, 100, output="uart"), 1, {}),
        ("one wire through SPI", plain, _chains(1, 100, output="spi"), 1, {}),
        ("a current for each pixel", clocked, own_currents, 1, {}),
        ("several whites", plain, _chains(1, 100, "lc8812wwa", output="rmt"), 1, {}),
        ("emitters in series", plain, _chains(1, 100, "ws2815", output="rmt"), 1, {}),
        ("a shape with dark LEDs", plain, _chains(1, 100, shape=_SPARSE), 1, {}),
        ("a part of a join", plain, _chains(1, 100, join=_JOIN), 1, {}),
        ("a relay", plain, one, 1, {"relay": {"pin": 25}}),
        ("a button", plain, one, 1, buttons),
        ("a fixed address", plain, one, 1, {"fixed_address": address}),
    )
    for what, less, chains, count, controls in parts:
        more = await _heaps(chains, **controls)
        used = (more.live_bytes - less.live_bytes) / count
        allowed = (more.charged_bytes - less.charged_bytes) / count
        yield Figure(what, round(used), "bytes", Method.COUNTED, at_most=round(allowed))


async def _marks() -> AsyncIterator[Figure]:
    budgets = firmware_module("pixelchain.system.budgets")
    async with _busy(_chains(1, 100)) as (board, client):
        before = await _live_bytes(board, client)
        for count in range(1, 17):
            board.gauges.most_live_bytes = 0
            await client.mark(1, f"Mark {count:02}", count, 2700, blink=True, duration_ms=600_000)
            if count in (1, 16):
                peak_bytes, live_bytes = (
                    board.gauges.most_live_bytes,
                    await _live_bytes(board, client),
                )
                allowed = budgets.MARKS_BYTES + budgets.CHAIN_MARKS_BYTES
                allowed += count * budgets.MARK_BYTES
                used = live_bytes - before
                yield Figure(f"marks: {count}", used, "bytes", Method.COUNTED, at_most=allowed)
                used, allowed = peak_bytes - before, allowed + budgets.WORKING_BYTES
                yield Figure("  at their peak", used, "bytes", Method.COUNTED, at_most=allowed)


async def figures() -> AsyncIterator[Figure]:
    allocated = max(used for used, _ in await count_steady(await every_scene(1000)))
    yield Figure("allocated by a frame, at most", allocated, "bytes", Method.COUNTED, at_most=0)
    for group in (_fixed, _parts, _marks):
        async for figure in group():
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
