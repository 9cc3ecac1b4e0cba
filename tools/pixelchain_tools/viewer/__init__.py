"""A page that draws what the chip models show."""

import asyncio
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, suppress
from pathlib import Path
from typing import Any

from aiohttp import web

from pixelchain_tools.simulator.ports import LOOPBACK, free_port
from pixelchain_tools.simulator.world import World

_FRAME_S = 1 / 30
_FILES = {"/": "index.html", "/viewer.js": "viewer.js"}


def _describe(world: World) -> list[dict[str, Any]]:
    return [
        {
            "name": chain["name"],
            "chip": chain["chip"],
            "pin": chain["data_pin"],
            "violations": strip.violations,
            **strip.describe(),
        }
        for chain in world.wiring.chains()
        if (strip := world.wiring.strips.get(chain["data_pin"]))
    ]


async def _send_changes(socket: web.WebSocketResponse, world: World) -> None:
    last = None
    with suppress(ConnectionError):
        while True:
            if (chains := repr(described := _describe(world))) != last:
                last = chains
                await socket.send_json(described)
            await asyncio.sleep(_FRAME_S)


@asynccontextmanager
async def serve_viewer(world: World, port: int = 0) -> AsyncIterator[str]:
    """Serve on loopback, and yield the address."""

    async def file(request: web.Request) -> web.FileResponse:
        return web.FileResponse(Path(__file__).parent / _FILES[request.path])

    async def frames(request: web.Request) -> web.WebSocketResponse:
        socket = web.WebSocketResponse(compress=False)
        await socket.prepare(request)
        sender = asyncio.create_task(_send_changes(socket, world))
        try:
            async for _ in socket:
                pass
        finally:
            sender.cancel()
        return socket

    app = web.Application()
    app.add_routes([*(web.get(path, file) for path in _FILES), web.get("/frames", frames)])
    runner = web.AppRunner(app, access_log=None, shutdown_timeout=0.1)
    await runner.setup()
    try:
        port = free_port(port)
        await web.TCPSite(runner, LOOPBACK, port).start()
        yield f"http://{LOOPBACK}:{port}/"
    finally:
        await runner.cleanup()
