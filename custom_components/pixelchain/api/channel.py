"""A WebSocket on which both sides have proved the key, and every message carries a tag."""

import asyncio
import hmac
import json
import re
import secrets
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, suppress
from typing import Self

import aiohttp

from .address import Address
from .errors import (
    CannotConnectError,
    ContestedError,
    DeviceBusyError,
    NotPairingError,
    ProtocolError,
    RefusedError,
    WrongDeviceError,
    WrongKeyError,
)
from .reading import Json, get

PROTOCOL_VERSION = 1
_HANDSHAKE_TIMEOUT_S = 5
_MAX_MESSAGE_BYTES = 1 << 17
_MOST_JSON_BYTES, _MOST_BRACKETS, _MOST_COMMAND_BYTES = 10_240, 128, 33_280
_TAG_BYTES = 16
_WRONG_KEY, _BUSY, _NOT_PAIRING, _CONTESTED = 4001, 4002, 4004, 4005


def _parse(text: str | bytes) -> Json:
    try:
        message = json.loads(text)
    except (ValueError, RecursionError) as error:
        raise ProtocolError("The device sent something other than JSON") from error
    if not isinstance(message, dict):
        raise ProtocolError("The device sent something other than an object")
    return message


def _get_bytes(message: Json, key: str) -> bytes:
    try:
        return bytes.fromhex(get(message, key, str))
    except ValueError as error:
        raise ProtocolError(f"The device sent a bad {key}") from error


async def _receive(socket: aiohttp.ClientWebSocketResponse) -> str | bytes:
    message = await socket.receive()
    if message.type in (aiohttp.WSMsgType.TEXT, aiohttp.WSMsgType.BINARY):
        data: str | bytes = message.data
        return data
    if socket.close_code == _WRONG_KEY:
        raise WrongKeyError("The device does not accept the key")
    if socket.close_code == _NOT_PAIRING:
        raise NotPairingError("The device does not hand out its key")
    if socket.close_code == _CONTESTED:
        raise ContestedError("Another client claims the device too")
    if socket.close_code == _BUSY:
        raise DeviceBusyError("The device has too many clients")
    if socket.close_code == aiohttp.WSCloseCode.MESSAGE_TOO_BIG:
        raise CannotConnectError("A message was too large for the device's memory")
    raise CannotConnectError(f"The connection closed with code {socket.close_code}")


async def _exchange(socket: aiohttp.ClientWebSocketResponse, message: Json) -> Json:
    """One round of the handshake."""
    await socket.send_json(message)
    return _parse(await _receive(socket))


@asynccontextmanager
async def _greeting(
    session: aiohttp.ClientSession, address: Address, device_id: str | None
) -> AsyncIterator[tuple[aiohttp.ClientWebSocketResponse, Json]]:
    """Open a socket and read the device's hello. The socket stays open unless the block fails."""
    socket = None
    try:
        try:
            async with asyncio.timeout(_HANDSHAKE_TIMEOUT_S):
                socket = await session.ws_connect(
                    address.url,
                    max_msg_size=_MAX_MESSAGE_BYTES,
                    timeout=aiohttp.ClientWSTimeout(ws_close=0.5),
                )
                hello = _parse(await _receive(socket))
                if hello.get("type") != "hello" or get(hello, "protocol", int) < PROTOCOL_VERSION:
                    raise ProtocolError("What answers is not a PixelChain device")
                if not re.fullmatch("[0-9a-f]{12}", get(hello, "id", str)):
                    raise ProtocolError("The device sent a bad id")
                if device_id not in (None, hello["id"]):
                    raise WrongDeviceError("Another device answers at this address")
                yield socket, hello
        except (aiohttp.ClientError, OSError, UnicodeError) as error:
            raise CannotConnectError(str(error) or "No answer in time") from error
    except BaseException:
        if socket:
            await socket.close()
        raise


async def identify(session: aiohttp.ClientSession, address: Address) -> str:
    """The id that the device at an address claims."""
    async with _greeting(session, address, None) as (socket, hello):
        await socket.close()
        return get(hello, "id", str)


async def pair(session: aiohttp.ClientSession, address: Address, device_id: str) -> str:
    """Ask a new device for its key. It answers only once, so keep the result."""
    async with _greeting(session, address, device_id) as (socket, _):
        key = _read_key(await _exchange(socket, {"type": "pair"}))
        await socket.close()
        return key


async def claim(
    session: aiohttp.ClientSession, address: Address, device_id: str, token: str
) -> str | None:
    """Ask a paired device for a new key, which it gives once BOOT has been pressed three times.

    None means not yet: ask again every second or two, with the same 16 random bytes in hex.
    """
    async with _greeting(session, address, device_id) as (socket, _):
        try:
            reply = await _exchange(socket, {"type": "claim", "token": token})
        except CannotConnectError:
            if socket.close_code == aiohttp.WSCloseCode.PROTOCOL_ERROR:  # As firmware 0.1 answers.
                raise NotPairingError("The device's firmware takes no claim") from None
            raise
        key = None if reply.get("type") == "waiting" else _read_key(reply)
        await socket.close()
        return key


def _read_key(message: Json) -> str:
    key = _get_bytes(message, "key")
    if len(key) != 16:
        raise ProtocolError("The device sent a bad key")
    return key.hex()


class Channel:
    def __init__(
        self, socket: aiohttp.ClientWebSocketResponse, device_id: str, session_key: bytes
    ) -> None:
        self.device_id = device_id
        self._socket = socket
        self._session_key = session_key
        self._sent = self._received = 0
        self._sending = asyncio.Lock()

    @classmethod
    async def open(
        cls, session: aiohttp.ClientSession, address: Address, key: str, device_id: str | None
    ) -> Self:
        async with _greeting(session, address, device_id) as (socket, hello):
            nonce = secrets.token_bytes(16)
            transcript = hello["id"].encode() + _get_bytes(hello, "nonce") + nonce

            def derive(purpose: bytes) -> bytes:
                return hmac.digest(
                    bytes.fromhex(key), b"pixelchain " + purpose + transcript, "sha256"
                )

            proof = {"type": "auth", "nonce": nonce.hex(), "proof": derive(b"client").hex()}
            welcome = await _exchange(socket, proof)
            if not hmac.compare_digest(_get_bytes(welcome, "proof"), derive(b"device")):
                raise WrongDeviceError("The device at this address cannot prove the key")
            return cls(socket, hello["id"], derive(b"session"))

    def sign(self, data: bytes) -> bytes:
        return hmac.digest(self._session_key, data, "sha256")

    async def send(self, message: Json, attachment: bytes = b"") -> None:
        body = json.dumps(message, ensure_ascii=False, separators=(",", ":")).encode(
            errors="replace"
        )
        brackets = body.count(b"{") + body.count(b"[")
        too_long = len(body) > _MOST_JSON_BYTES or brackets > _MOST_BRACKETS
        if attachment:
            body += b"\n" + attachment
        if too_long or _TAG_BYTES + len(body) > _MOST_COMMAND_BYTES:  # A board would hang up.
            raise RefusedError("too_long", "The command is longer than a board takes", {})
        async with self._sending:
            tag = self.sign(b"C" + self._sent.to_bytes(8) + body)[:_TAG_BYTES]
            self._sent += 1
            try:
                await self._socket.send_bytes(tag + body)
            except (aiohttp.ClientError, OSError) as error:
                raise CannotConnectError("The connection is closed") from error

    async def receive(self) -> tuple[Json, bytes]:
        data = await _receive(self._socket)
        if isinstance(data, str):
            raise ProtocolError("A message came with no tag")
        tag, body = data[:_TAG_BYTES], data[_TAG_BYTES:]
        expected = self.sign(b"D" + self._received.to_bytes(8) + body)[:_TAG_BYTES]
        if not hmac.compare_digest(tag, expected):
            raise ProtocolError("A message came with a wrong tag")
        self._received += 1
        text, _, attachment = body.partition(b"\n")
        return _parse(text), attachment

    async def close(self) -> None:
        with suppress(TimeoutError):  # aiohttp drops the connection when its close is cancelled.
            async with asyncio.timeout(1):
                await self._socket.close()
