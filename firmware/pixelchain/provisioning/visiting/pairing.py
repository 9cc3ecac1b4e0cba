"""Hands out a key: a new board's to the first who asks, or a new one to whoever can press BOOT."""

import os
from binascii import hexlify
from time import ticks_diff

from micropython import const

from pixelchain.network import auth, websocket
from pixelchain.network.visiting.handshake import send_text
from pixelchain.system.errors import Refused
from pixelchain.system.visiting import credentials, texts

TYPE_CHECKING = False
if TYPE_CHECKING:
    from pixelchain.hints import Json
    from pixelchain.network.connection import Connection
    from pixelchain.network.server import Server
    from pixelchain.system.identity import Identity

_NOT_PAIRING = const(4004)
_CONTESTED = const(4005)
_CLAIM_MS = const(120_000)
_VOID_MS = const(60_000)
_PRESSES = const(3)
_PRESSES_WITHIN_MS = const(5000)


def _claim(identity: Identity, connection: Connection, token: bytes) -> int | None:
    """Return the code to close with, or None if the claim is proved."""
    if not identity.claim_left_ms:
        identity.claim_token, identity.claim_left_ms, identity.presses_ms = token, _CLAIM_MS, []
    if not auth.equal(identity.claim_token, token):
        # The presses would not say for whom they are meant.
        identity.claim_token, identity.claim_left_ms = b"", _VOID_MS
        return _CONTESTED
    presses_ms = identity.presses_ms
    if len(presses_ms) < _PRESSES or ticks_diff(presses_ms[-1], presses_ms[0]) > _PRESSES_WITHIN_MS:
        send_text(connection, {"type": "waiting"})
        return websocket.NORMAL
    identity.claim_left_ms = 0
    return None


def run(
    identity: Identity, server: Server, connection: Connection, request: Json, from_browser: bool
) -> int:
    """Return the code to close with, unless the request is a proof of the key."""
    kind, key = request.get("type"), identity.key
    if kind not in ("pair", "claim"):
        credentials.remember(identity, True)
        return websocket.NORMAL
    # Any web page may open a WebSocket to any address, and must not come away with the key.
    if from_browser or server.sessions:
        return _NOT_PAIRING
    if kind == "claim":
        try:
            code = _claim(identity, connection, texts.hex_bytes("token", request.get("token"), 16))
        except Refused:
            return websocket.PROTOCOL_ERROR
        if code:
            return code
        key = os.urandom(16)
    elif identity.paired or not identity.pairing_left_ms:
        return _NOT_PAIRING
    try:
        credentials.store_key(identity, key)
    except Refused:  # After a restart it would hand the key out again, or have the old one.
        return _NOT_PAIRING
    send_text(connection, {"type": "key", "key": hexlify(key).decode()})
    return websocket.NORMAL
