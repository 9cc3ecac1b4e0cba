"""From an action in a real Home Assistant to the start of the write on simulated boards."""

import asyncio
import json
import random
import shutil
import statistics
import tempfile
import time
from collections.abc import AsyncIterator
from contextlib import AsyncExitStack, asynccontextmanager
from itertools import count
from pathlib import Path

import aiohttp

from benchmarks.boards import board_with, chain
from benchmarks.figures import Figure, Method
from pixelchain_tools.demo.home_assistant import prepare, running_home_assistant
from pixelchain_tools.demo.remote import Remote
from pixelchain_tools.models.signals import Write
from pixelchain_tools.simulator.board import SimulatedBoard
from pixelchain_tools.simulator.ports import LOOPBACK, free_port

_PIN = 18
_COMMANDS, _SCENES = 500, 20
_SAVE_DELAY_S = 12  # Home Assistant writes its registries 10 s after a change.


class _Home:
    def __init__(self, remote: Remote, socket: aiohttp.ClientWebSocketResponse, log: Path) -> None:
        self.remote, self.log = remote, log
        self._socket, self._ids = socket, count(1)

    async def add(self, board: SimulatedBoard) -> list[str]:
        """Pair, and return the chains' lights."""
        await self.remote.add(board.address, board.key)
        ids = [f"{board.world.id}_{each['id']}" for each in board.world.wiring.chains()]
        return await self.remote.until_available(ids)

    async def live_blocks(self) -> int:
        await asyncio.sleep(_SAVE_DELAY_S)
        await self.remote.act("heap_probe.count")
        return int((await self.remote.states())["heap_probe.blocks"]["state"])

    async def until_written_ms(
        self, boards: list[SimulatedBoard], action: str, data: dict[str, object]
    ) -> float:
        """From sending the action to the start of the last board's write."""
        starts_us: asyncio.Queue[int] = asyncio.Queue()

        def listen(write: Write) -> None:
            if write.pin == _PIN:
                starts_us.put_nowait(write.t_us)

        for board in boards:
            board.world.on_write[:] = [listen]
        domain, service = action.split(".")
        call = {"domain": domain, "service": service, "service_data": data}
        sent_us = time.monotonic_ns() // 1000
        await self._socket.send_json({"id": next(self._ids), "type": "call_service"} | call)
        if not (reply := await self._socket.receive_json())["success"]:
            raise RuntimeError(reply)
        async with asyncio.timeout(10):
            return (max([await starts_us.get() for _ in boards]) - sent_us) / 1000


def _add_heap_probe(folder: Path) -> None:
    probe = folder / "custom_components" / "heap_probe"
    probe.mkdir()
    shutil.copy(Path(__file__).with_name("heap_probe.py"), probe / "__init__.py")
    manifest = {"domain": probe.name, "name": "Heap probe", "version": "1.0.0"}
    (probe / "manifest.json").write_text(json.dumps(manifest))
    with (folder / "configuration.yaml").open("a") as configuration:
        configuration.write("heap_probe:\n")


@asynccontextmanager
async def _home() -> AsyncIterator[_Home]:
    with tempfile.TemporaryDirectory() as name:
        folder, port = Path(name), free_port()
        prepare(folder, port)
        _add_heap_probe(folder)
        async with running_home_assistant(folder), aiohttp.ClientSession() as session:
            remote = Remote(session, f"http://{LOOPBACK}:{port}")
            await remote.log_in(folder / "login.json")
            async with remote.websocket() as socket:
                yield _Home(remote, socket, folder / "console.log")


async def latency() -> AsyncIterator[Figure]:
    chains = chain("Timed", "lc8812b", 60, _PIN), chain("Moving", "lc8812b", 300, 4)
    async with _home() as home, board_with(*chains) as board:
        timed, moving = await home.add(board)
        await home.remote.act("light.turn_on", entity_id=moving, effect="Rainbow")
        times_ms, pauses = [], random.Random(1)
        for turn in range(_COMMANDS):
            await asyncio.sleep(pauses.uniform(0.01, 0.03))  # At any moment of the other's frame.
            data = {"entity_id": timed, "brightness": 100 + turn % 2 * 100, "transition": 0}
            times_ms.append(await home.until_written_ms([board], "light.turn_on", data))
    median_ms, tail_ms = statistics.median(times_ms), statistics.quantiles(times_ms, n=100)[98]
    yield Figure("light.turn_on to the write, median", median_ms, "ms", Method.TIMED, at_most=15)
    yield Figure(
        "light.turn_on to the write, 99th percentile", tail_ms, "ms", Method.TIMED, at_most=40
    )


async def _scenes_ms(home: _Home, lights: dict[SimulatedBoard, str]) -> list[float]:
    times_ms = []
    for turn in range(_SCENES):
        await asyncio.sleep(0.2)
        state = {"state": "on", "brightness": 100 + turn % 2 * 100}
        data = {"entities": dict.fromkeys(lights.values(), state), "transition": 0}
        times_ms.append(await home.until_written_ms(list(lights), "scene.apply", data))
    return times_ms


async def _growing(home: _Home) -> AsyncIterator[dict[SimulatedBoard, str]]:
    """The boards and their lights: 1, then 5, then 50."""
    async with AsyncExitStack() as stack:
        lights: dict[SimulatedBoard, str] = {}
        for size in (1, 5, 50):
            while len(lights) < size:
                strip = chain(f"Strip {len(lights)}", "lc8812b", 60, _PIN)
                board = await stack.enter_async_context(board_with(strip))
                (lights[board],) = await home.add(board)
            yield lights


async def controllers() -> AsyncIterator[Figure]:
    async with _home() as home:
        _, few_ms, many_ms = [await _scenes_ms(home, lights) async for lights in _growing(home)]
        warnings = home.log.read_text().count("Detected blocking call")
    median_ms = statistics.median(many_ms)
    yield Figure(
        "a scene reaches 50 controllers, median", median_ms, "ms", Method.TIMED, at_most=250
    )
    yield Figure(f"the slowest of {_SCENES} scenes", max(many_ms), "ms", Method.TIMED, at_most=250)
    yield Figure("blocking-call warnings", warnings, "", Method.COUNTED, at_most=0)
    growth = median_ms / statistics.median(few_ms)
    yield Figure("time, 50 against 5 controllers", growth, "times", Method.TIMED, at_most=11)

    # In a run of its own, since counting collects the garbage that a scene would have met.
    async with _home() as home:
        one, few, many = [await home.live_blocks() async for _ in _growing(home)]
    # The first controller loads the code, so a controller's share is taken from the later ones.
    early, late = (few - one) / 4, (many - one) / 49
    yield Figure("live heap of a controller", late, "blocks", Method.COUNTED)
    growth = 10 * late / early
    yield Figure("memory, 50 against 5 controllers", growth, "times", Method.COUNTED, at_most=11)
