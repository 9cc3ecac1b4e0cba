"""A page that draws what the chip models show, with the board's relay and buttons."""

import asyncio
import json
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, suppress
from pathlib import Path
from typing import Any

from aiohttp import web

from pixelchain_tools.client import api
from pixelchain_tools.models import Strip
from pixelchain_tools.paths import INTEGRATION
from pixelchain_tools.simulator.ports import LOOPBACK, free_port
from pixelchain_tools.simulator.world import HTTP_PORT, World

_FRAME_S = 1 / 30
_HERE = Path(__file__).parent
_FILES = {
    "/": _HERE / "index.html",
    "/viewer.js": _HERE / "viewer.js",
    "/controls.js": _HERE / "controls.js",
    "/eye.js": INTEGRATION / "www" / "eye.js",
    "/ring.js": INTEGRATION / "www" / "ring.js",
}


def _full_flux(strip: Strip) -> float:
    return sum(flux for _, flux, _ in strip.emitters_xyz().values())


def _describe_shape(world: World, chain: dict[str, Any]) -> dict[str, Any] | None:
    """Its `places` are in the order of the wire, and begin with the skipped LEDs."""
    if not (table := world.wiring.table_of(chain)):
        return None
    width, height = chain["shape"]["width"], chain["shape"]["height"]
    places = api.Shape.from_table(table, width, height, ring=False).places
    reverse = chain.get("reverse", False)
    places = (None,) * chain.get("skip", 0) + (places[::-1] if reverse else places)
    ring = chain["shape"].get("ring", False)
    return {"width": width, "height": height, "ring": ring, "reverse": reverse, "places": places}


def _describe(world: World) -> list[dict[str, Any]]:
    return [
        {
            "name": chain["name"],
            "chip": chain["chip"],
            "pin": chain["data_pin"],
            "skip": chain.get("skip", 0),
            "shape": _describe_shape(world, chain),
            "violations": strip.violations,
            "flux_share": strip.xyz()[1] / strip.length / _full_flux(strip),
            **strip.describe(),
            "white_kelvin": chain.get("white_kelvin", strip.white_kelvin),
        }
        for chain in world.wiring.chains()
        if (strip := world.wiring.strips.get(chain["data_pin"]))
    ]


def _buttons(world: World) -> list[dict[str, Any]]:
    boot = {"name": "BOOT", "pin": world.boot_pin}
    return [{"kind": "button", "active_high": False} | b for b in (boot, *world.wiring.buttons())]


def _describe_set_up(world: World) -> dict[str, Any] | None:
    """No phone can join a simulated access point, so the page leads to what it serves."""
    with suppress(FileNotFoundError):
        if host := json.loads((world.inputs / "ap").read_text()):
            return {"url": f"http://{host}:{world.ports[HTTP_PORT]}/", "networks": world.networks}
    return None


def _describe_controls(world: World) -> dict[str, Any]:
    relay = world.wiring.config().get("relay")
    if relay:
        closed = world.pins.level(relay["pin"]) == relay.get("active_high", True)
        relay = {"pin": relay["pin"], "closed": closed}
    buttons = [
        button | {"pressed": world.pins.is_pressed(button["pin"])} for button in _buttons(world)
    ]
    return {"relay": relay, "buttons": buttons, "set_up": _describe_set_up(world)}


def _work_button(world: World, request: Any, held: set[int]) -> None:
    for button in _buttons(world):
        if (pin := button["pin"]) == request["pin"]:
            if not request["pressed"]:
                world.pins.release(pin)
                held.discard(pin)
                return
            world.pins.press(pin, int(button["active_high"]))
            if button["kind"] == "button":
                held.add(pin)


async def _send_changes(socket: web.WebSocketResponse, world: World) -> None:
    """A list is the chains, and an object the relay, the buttons and the set-up page."""
    last: dict[object, str] = {}
    with suppress(ConnectionError):
        while True:
            for describe in (_describe, _describe_controls):
                if (text := json.dumps(describe(world))) != last.get(describe):
                    last[describe] = text
                    await socket.send_str(text)
            await asyncio.sleep(_FRAME_S)


@asynccontextmanager
async def serve_viewer(world: World, port: int = 0) -> AsyncIterator[str]:
    """Serve on loopback, and yield the address."""

    async def file(request: web.Request) -> web.FileResponse:
        return web.FileResponse(_FILES[request.path])

    async def frames(request: web.Request) -> web.WebSocketResponse:
        # Another site's page must not press BOOT.
        own_origins = [f"http://{host}:{port}" for host in (LOOPBACK, "localhost")]
        may_press = request.headers.get("Origin", own_origins[0]) in own_origins
        held: set[int] = set()
        socket = web.WebSocketResponse(compress=False)
        await socket.prepare(request)
        sender = asyncio.create_task(_send_changes(socket, world))
        try:
            async for message in socket:
                if may_press:
                    with suppress(ValueError, KeyError, TypeError):
                        _work_button(world, json.loads(message.data), held)
        finally:
            for pin in held:  # A switch stays as it was left.
                world.pins.release(pin)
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
