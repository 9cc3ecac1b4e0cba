"""A device that is not ours: it knows another key, or says what it is told to."""

import json
from contextlib import asynccontextmanager
from dataclasses import dataclass, field

from aiohttp import web

from pixelchain_tools.simulator.ports import free_port
from tests.rig import FIXTURES
from tests.wire import Keys

UNKNOWN = {"type": "error", "code": "unknown_command", "message": "It was not recorded"}


def recorded_replies(release="0.1"):
    steps = json.loads((FIXTURES / release / "exchange.json").read_text())["steps"]
    return {step["request"]["type"]: step["reply"] for step in steps}


@dataclass
class Fake:
    port: int
    replies: dict = field(default_factory=recorded_replies)
    commands: list = field(default_factory=list)
    received: list = field(default_factory=list)
    socket: object = None
    keys: object = None

    async def push(self, message):
        body = message if isinstance(message, bytes) else json.dumps(message).encode()
        await self.socket.send_bytes(self.keys.tagged(body, b"D"))


@asynccontextmanager
async def fake_device(key="0" * 32, device_id="02" * 6, hello=None, port=0):
    """It lets anyone in, and answers as the first release did."""
    fake = Fake(free_port(port))

    async def converse(request):
        fake.socket = socket = web.WebSocketResponse()
        await socket.prepare(request)
        greeting = {"type": "hello", "protocol": 1, "id": device_id, "nonce": "00" * 16}
        await socket.send_json(hello or greeting)
        async for message in socket:
            fake.received.append(message.data)
            if isinstance(message.data, str):
                nonce = bytes.fromhex(message.json().get("nonce", "00"))
                fake.keys = Keys(key, greeting, nonce)
                await socket.send_json(
                    {"type": "welcome", "proof": fake.keys.device.hex(), "key": "00"}
                )
            elif (command := json.loads(message.data[16:]))["type"] != "heartbeat":
                fake.commands.append(command)
                await fake.push(fake.replies.get(command["type"], UNKNOWN) | {"id": command["id"]})
        return socket

    app = web.Application()
    app.router.add_get("/", converse)
    runner = web.AppRunner(app, access_log=None, shutdown_timeout=0.1)
    await runner.setup()
    await web.TCPSite(runner, "127.0.0.1", fake.port).start()
    try:
        yield fake
    finally:
        await runner.cleanup()
