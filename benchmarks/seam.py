"""How long after its due time a joined light's part changes, on a modelled board.

Two boards differ by no more than the larger of their figures, and what their shared clock is off by.
"""

from collections.abc import AsyncIterator, Awaitable, Callable
from typing import Any

from benchmarks.figures import Figure, Method
from benchmarks.frame_rates import Setup, running, until_saved
from custom_components.pixelchain.lighting.due import lead_ms
from pixelchain_tools.client import api

_SEAM_MS = 20
_WAY_THERE_MS = 10  # Assumed, for Wi-Fi.
_PIXELS = 150
_PERIOD_MS = 1 << 30

Call = Callable[[api.Client, int, Any], Awaitable[None]]
# Each lights every pixel of a dark part at once. With each, whether the board must load anything.
_CALLS: dict[str, tuple[Call, bool]] = {
    "a colour": (lambda c, n, at: c.set(n, on=True, color=[255, 0, 0], **at), False),
    "an effect": (lambda c, n, at: c.set(n, on=True, effect="aurora", joined=True, **at), True),
    "a notification": (
        lambda c, n, at: c.notify(n, 200, effect="rainbow", joined=True, **at),
        True,
    ),
    "a gradient": (
        lambda c, n, at: c.paint(n, [2700, 6000], gradient=True, joined=True, **at),
        True,
    ),
}


async def delays_ms(parts: int) -> dict[str, list[float]]:
    """For each call, from its due time to the first frame of each part."""
    delays = {}
    async with running(Setup("ws2812b", _PIXELS, "rmt", chains=parts)) as (board, client):
        chains = list(client.snapshot.chains.values())
        laid = api.joins.lay_out(1, "Cove", [api.joins.Part(_PIXELS)] * 2)
        for chain, join in zip(chains, laid, strict=False):
            await client.put_chain({"id": chain.id, "join": join.to_json()})
        for name, (call, loads) in _CALLS.items():
            for chain in chains:
                await client.set(chain.id, on=False, effect=None, transition_ms=0)
            await until_saved(board, client)
            await board.record(0.01)
            due_ms = await client.read_clock_ms() + lead_ms(parts, loads=loads) - _WAY_THERE_MS
            for chain in chains:
                await call(client, chain.id, {"at_ms": due_ms % _PERIOD_MS})
            frames = await board.run_for(0.7)
            firsts = [frames[chain.pins[0]][0].start_ns / 1e6 - due_ms for chain in chains]
            delays[name] = [
                (each + _PERIOD_MS / 2) % _PERIOD_MS - _PERIOD_MS / 2 for each in firsts
            ]
    return delays


async def figures() -> AsyncIterator[Figure]:
    for parts, words in ((1, "one part"), (2, "two parts")):
        for name, delays in (await delays_ms(parts)).items():
            what = f"{words} of {_PIXELS} WS2812B: {name}"
            yield Figure(what, max(map(abs, delays)), "ms", Method.MODELLED, at_most=_SEAM_MS)
