"""A client written from docs/developers/protocol.md alone, on a raw socket, that can also misbehave."""

import asyncio
import hmac
import json
import os
import struct
from contextlib import asynccontextmanager, suppress

TEXT, BINARY, CLOSE, PING, PONG = 1, 2, 8, 9, 10
UPGRADE = (
    b"GET / HTTP/1.1\r\nHost: board\r\nUpgrade: websocket\r\nConnection: Upgrade\r\n"
    b"Sec-WebSocket-Key: AAAAAAAAAAAAAAAAAAAAAA==\r\nSec-WebSocket-Version: 13\r\n\r\n"
)


def frame(payload, opcode=BINARY, final=True):
    size, mask = len(payload), b"\x11\x22\x33\x44"
    length = bytes([0x80 | size]) if size < 126 else struct.pack(">BH", 0xFE, size)
    masked = bytes(byte ^ mask[n % 4] for n, byte in enumerate(payload))
    return bytes([0x80 * final | opcode]) + length + mask + masked


class Keys:
    """One session's proofs and tags."""

    def __init__(self, key, hello, nonce=None):
        self.nonce = nonce or os.urandom(16)
        transcript = hello["id"].encode() + bytes.fromhex(hello["nonce"]) + self.nonce
        self.client, self.device, self.session = (
            hmac.digest(bytes.fromhex(key), b"pixelchain " + purpose + transcript, "sha256")
            for purpose in (b"client", b"device", b"session")
        )
        self.counts = {b"C": 0, b"D": 0}

    def auth(self):
        return json.dumps({"type": "auth", "nonce": self.nonce.hex(), "proof": self.client.hex()})

    def tagged(self, body, direction=b"C"):
        signed = direction + self.counts[direction].to_bytes(8) + body
        self.counts[direction] += 1
        return hmac.digest(self.session, signed, "sha256")[:16] + body

    def opened(self, message, direction=b"D"):
        assert message == self.tagged(message[16:], direction)
        return json.loads(message[16:].partition(b"\n")[0])


class ClosedError(Exception):
    """Its argument is the close code, or None if the socket just ended."""


class Wire:
    def __init__(self, reader, writer):
        self.reader, self.writer = reader, writer
        self.keys = self.hello = None

    async def receive_frame(self):
        try:
            first, size = await self.reader.readexactly(2)
            if size == 126:
                size = int.from_bytes(await self.reader.readexactly(2))
            payload = await self.reader.readexactly(size)
        except (asyncio.IncompleteReadError, ConnectionError):
            raise ClosedError(None) from None
        if first & 15 == CLOSE:
            raise ClosedError(int.from_bytes(payload))
        return payload

    async def greet(self, request=UPGRADE):
        self.writer.write(request)
        return await self.read_hello()

    async def read_hello(self):
        assert (await self.reader.readuntil(b"\r\n\r\n")).startswith(b"HTTP/1.1 101")
        self.hello = json.loads(await self.receive_frame())
        return self.hello

    async def log_in(self, key):
        self.keys = Keys(key, self.hello or await self.greet())
        self.writer.write(frame(self.keys.auth().encode(), TEXT))
        assert json.loads(await self.receive_frame())["proof"] == self.keys.device.hex()
        return self

    def sealed(self, message):
        return self.keys.tagged(
            message if isinstance(message, bytes) else json.dumps(message).encode()
        )

    async def receive(self):
        return self.keys.opened(await self.receive_frame())

    async def reply(self):
        while (message := await self.receive())["type"] not in ("result", "error"):
            pass
        return message

    async def ask(self, message):
        self.writer.write(frame(self.sealed(message)))
        return await self.reply()

    async def close_code(self):
        try:
            async with asyncio.timeout(30):
                while True:
                    await self.receive_frame()
        except ClosedError as closed:
            return closed.args[0]


@asynccontextmanager
async def dial(port):
    reader, writer = await asyncio.open_connection("127.0.0.1", port)
    try:
        yield Wire(reader, writer)
    finally:
        writer.transport.abort()
        with suppress(ConnectionError):
            await writer.wait_closed()
