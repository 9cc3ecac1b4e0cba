"""The longest that a running effect stands still on a modelled board. Flash erases come on top."""

from collections.abc import AsyncIterator, Awaitable, Callable
from itertools import pairwise

from benchmarks.boards import connected
from benchmarks.figures import Figure, Method
from benchmarks.frame_rates import Setup, running, until_saved
from benchmarks.modelled_board import ModelledBoard
from benchmarks.processor import ESP32
from pixelchain_tools.client import api

_LONGEST_GAP_MS = 100
_SETUPS = (
    Setup("ws2812b", 300, "rmt"),
    Setup("ws2812b", 300, "uart"),
    Setup("sk9822", 300),
    Setup("ws2812b", 576, "rmt", segments=24, own_effects=True),
)
_OTHER = {"name": "Other", "chip": "ws2812b", "pixels": 100, "data_pin": 4, "output": "rmt"}

Deed = Callable[[ModelledBoard, api.Client], Awaitable[object]]


async def _save_effect(_: ModelledBoard, client: api.Client) -> None:
    definition = await client.get_saved("effect", "fireworks")
    await client.put_saved("effect", "Mine", api.library.pack(definition))


async def _connect(board: ModelledBoard, _: api.Client) -> None:
    async with connected(board):
        pass


async def _paint(_: ModelledBoard, client: api.Client) -> None:
    await client.paint(max(client.snapshot.chains), [2700, 6000], gradient=True)


async def _save_state(board: ModelledBoard, client: api.Client) -> None:
    await client.set(1, brightness=200)
    await until_saved(board, client)


async def _play(board: ModelledBoard, client: api.Client) -> None:
    steps = [{"effect": name, "duration_ms": 300} for name in ("rainbow", "comet")]
    await client.put_saved("playlist", "Show", api.playlists.pack({"steps": steps}))
    await client.set(max(client.snapshot.chains), on=True, effect="playlist:Show")
    await board.run_for(0.8)
    await client.set(max(client.snapshot.chains), on=False, effect=None)


DEEDS: dict[str, Deed] = {
    "an effect is saved": _save_effect,
    "a client connects": _connect,
    "a pattern is saved": lambda _, client: client.save_pattern(1, "Still"),
    "another chain is painted": _paint,
    "a preview is made": lambda _, client: client.preview(1, 256),
    "the state is saved": _save_state,
    "the chain is renamed": lambda _, client: client.put_chain({"id": 1, "name": "New"}),
    "another chain plays a playlist": _play,
}


async def longest_gaps_ms(setup: Setup, deeds: list[str]) -> dict[str, float]:
    """From the start of one frame of Rainbow to the start of the next."""
    gaps = {}
    other = _OTHER | ({"pixels": 20} if setup.segments else {})  # That board has room for no more.
    async with running(setup, ESP32, other) as (board, client):
        pin = client.snapshot.chains[1].pins[0]
        for name in deeds:
            await client.read_clock_ms()  # In place of a heartbeat, or the board would hang up.
            await board.record(0.1)
            await board.run_for(0.05)
            await DEEDS[name](board, client)
            starts = [frame.start_ns for frame in (await board.run_for(0.1))[pin]]
            gaps[name] = max(after - before for before, after in pairwise(starts)) / 1e6
    return gaps


async def figures() -> AsyncIterator[Figure]:
    for setup in _SETUPS:
        # The board with segments is too full for a playlist.
        deeds = [name for name in DEEDS if not (setup.segments and DEEDS[name] is _play)]
        for name, gap_ms in (await longest_gaps_ms(setup, deeds)).items():
            yield Figure(f"{setup}: {name}", gap_ms, "ms", Method.MODELLED, at_most=_LONGEST_GAP_MS)
