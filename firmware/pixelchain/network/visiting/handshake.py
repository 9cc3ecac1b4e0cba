"""From a stranger's first byte to a session: the upgrade, and the proofs of the key."""

import json
import os
from binascii import b2a_base64, hexlify, unhexlify
from hashlib import sha1

from micropython import const

from pixelchain.network import auth, websocket
from pixelchain.network.session import Session, parse
from pixelchain.network.visiting import http
from pixelchain.system.paging import LINGERS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from pixelchain.hints import Job, Json, Steps
    from pixelchain.network.connection import Connection
    from pixelchain.network.server import Admit
    from pixelchain.system.identity import Identity

LIFE = LINGERS
_PROTOCOL_VERSION = const(1)
_MAX_MESSAGE_BYTES = const(256)
_NONCE_BYTES = const(16)
_PROOF_BYTES = const(32)
_WRONG_KEY_DELAY_MS = const(1000)
_WRONG_KEY = const(4001)
_BUSY = const(4002)
_GUID = b"258EAFA5-E914-47DA-95CA-C5AB0DC85B11"


def send_text(connection: Connection, message: Json) -> None:
    websocket.send(connection, websocket.TEXT, [json.dumps(message).encode()])


def _upgrade(connection: Connection, describe: Job) -> Steps[bool]:
    """Switch to WebSocket, and return whether a web page asked."""
    request, headers = yield from http.read_request(connection)
    key = headers.get(b"sec-websocket-key")
    wanted = headers.get(b"upgrade", b"").lower(), headers.get(b"sec-websocket-version")
    if request != b"GET /" or not key or wanted != (b"websocket", b"13"):
        describe(connection, request)
        raise EOFError
    head = b"HTTP/1.1 101 Switching Protocols\r\nUpgrade: websocket\r\nConnection: Upgrade\r\n"
    accept = b2a_base64(sha1(key + _GUID).digest()).strip()
    connection.write([head, b"Sec-WebSocket-Accept: ", accept, b"\r\n\r\n"])
    return b"origin" in headers


def _admit(
    identity: Identity,
    pair: Job,
    describe: Job,
    connection: Connection,
    sessions: list[Session],
    most: int,
) -> Steps[Session]:
    """Return the session of a client that has proved the key, or raise."""
    from_browser = yield from _upgrade(connection, describe)
    nonce = os.urandom(_NONCE_BYTES)
    hello = {"type": "hello", "protocol": _PROTOCOL_VERSION, "id": identity.id}
    send_text(connection, dict(hello, nonce=hexlify(nonce).decode()))
    answer = parse((yield from websocket.receive(connection, lambda n: n <= _MAX_MESSAGE_BYTES)))
    if answer.get("type") in ("pair", "claim"):
        raise websocket.Closing(pair(connection, answer, from_browser))
    try:
        their_nonce, proof = unhexlify(answer["nonce"]), unhexlify(answer["proof"])
    except (KeyError, TypeError, ValueError):
        their_nonce = proof = b""
    if len(their_nonce) != _NONCE_BYTES or len(proof) != _PROOF_BYTES:
        raise websocket.Closing(websocket.PROTOCOL_ERROR)
    transcript, hmac = identity.id.encode() + nonce + their_nonce, auth.Hmac(identity.key)
    if not auth.equal(hmac.digest(b"pixelchain client", transcript), proof):
        yield _WRONG_KEY_DELAY_MS
        raise websocket.Closing(_WRONG_KEY)
    if len(sessions) >= most:
        raise websocket.Closing(_BUSY)
    if not identity.paired:  # A first proof of the key counts as pairing.
        pair(connection, answer, from_browser)
    proof = hmac.digest(b"pixelchain device", transcript)
    send_text(connection, {"type": "welcome", "proof": hexlify(proof).decode()})
    return Session(connection, auth.Seal(hmac.digest(b"pixelchain session", transcript)))


def run(identity: Identity, pair: Job, describe: Job) -> Admit:
    """The server keeps the result while it has strangers, so that they share one copy of this code."""
    return lambda connection, sessions, most: _admit(
        identity, pair, describe, connection, sessions, most
    )
