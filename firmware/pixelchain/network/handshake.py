"""From a stranger's first byte to a session: the upgrade, pairing, and the proofs of the key."""

import asyncio
import json
import os
from binascii import b2a_base64, hexlify
from hashlib import sha1

from micropython import const

from pixelchain.network import auth, http, websocket
from pixelchain.network.session import Session, parse
from pixelchain.network.visiting import ssdp_messages
from pixelchain.system import memory
from pixelchain.system.errors import Refused
from pixelchain.system.visiting import credentials
from pixelchain.system.visiting.texts import hex_bytes

ON_DEMAND = True
TYPE_CHECKING = False
if TYPE_CHECKING:
    from pixelchain.device import Device
    from pixelchain.hints import Json
    from pixelchain.network.connection import Connection

_PROTOCOL_VERSION = const(1)
_MAX_MESSAGE_BYTES = const(256)
_NONCE_BYTES = const(16)
_WRONG_KEY_DELAY_MS = const(1000)
_WRONG_KEY = const(4001)
_BUSY = const(4002)
_NOT_PAIRING = const(4004)
_GUID = b"258EAFA5-E914-47DA-95CA-C5AB0DC85B11"


def _send(connection: Connection, message: Json) -> None:
    websocket.send(connection, websocket.TEXT, [json.dumps(message).encode()])


def _derive(key: bytes, purpose: bytes, transcript: bytes) -> bytes:
    return auth.Hmac(key).digest(b"pixelchain ", purpose, transcript)


async def admit(device: Device, connection: Connection) -> Session:
    """Return the session of a client that has proved the key, or raise."""
    memory.in_use.append(__name__)
    try:
        from_browser = await _upgrade(device, connection)
        nonce = os.urandom(_NONCE_BYTES)
        hello = {"type": "hello", "protocol": _PROTOCOL_VERSION, "id": device.id}
        _send(connection, dict(hello, nonce=hexlify(nonce).decode()))
        answer = parse(bytes((await websocket.receive(connection, _MAX_MESSAGE_BYTES))[1]))
        if answer.get("type") == "pair":
            _pair(device, connection, from_browser)
        return await _check_proof(device, connection, nonce, answer)
    finally:
        memory.in_use.remove(__name__)


async def _upgrade(device: Device, connection: Connection) -> bool:
    """Switch to WebSocket, and return whether a web page asked."""
    request, headers = await http.read_request(connection)
    key = headers.get(b"sec-websocket-key")
    wanted = headers.get(b"upgrade", b"").lower(), headers.get(b"sec-websocket-version")
    if request == b"GET /description.xml":
        http.respond(connection, "200 OK", ssdp_messages.description(device), "text/xml")
    elif request != b"GET /":
        http.respond(connection, "404 Not Found")
    elif not key or wanted != (b"websocket", b"13"):
        http.respond(connection, "426 Upgrade Required", "This is a PixelChain controller.\n")
    else:
        head = b"HTTP/1.1 101 Switching Protocols\r\nUpgrade: websocket\r\nConnection: Upgrade\r\n"
        accept = b2a_base64(sha1(key + _GUID).digest()).strip()
        connection.write([head, b"Sec-WebSocket-Accept: ", accept, b"\r\n\r\n"])
        return b"origin" in headers
    raise EOFError


def _pair(device: Device, connection: Connection, from_browser: bool) -> None:
    # Any web page may open a WebSocket to any address, and must not come away with the key.
    if device.paired or from_browser or device.pairing_left_ms <= 0:
        raise websocket.Closing(_NOT_PAIRING)
    try:
        credentials.store_key(device, device.key)
    except Refused:  # It would hand the key out again after a restart.
        raise websocket.Closing(_NOT_PAIRING)
    _send(connection, {"type": "key", "key": hexlify(device.key).decode()})
    raise websocket.Closing(1000)


async def _check_proof(
    device: Device, connection: Connection, nonce: bytes, answer: Json
) -> Session:
    try:
        transcript = (
            device.id.encode() + nonce + hex_bytes("nonce", answer.get("nonce"), _NONCE_BYTES)
        )
        proof = hex_bytes("proof", answer.get("proof"), 32)
    except Refused:
        raise websocket.Closing(websocket.PROTOCOL_ERROR)
    if not auth.equal(_derive(device.key, b"client", transcript), proof):
        await asyncio.sleep_ms(_WRONG_KEY_DELAY_MS)
        raise websocket.Closing(_WRONG_KEY)
    if device.server.full():
        raise websocket.Closing(_BUSY)
    if not device.paired:
        credentials.remember(device, True)
    proof = _derive(device.key, b"device", transcript)
    _send(connection, {"type": "welcome", "proof": hexlify(proof).decode()})
    return Session(connection, auth.Seal(_derive(device.key, b"session", transcript)))
