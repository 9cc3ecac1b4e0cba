"""Accepts connections, and keeps the clients informed."""

import asyncio
import socket
import sys

from micropython import const

from pixelchain import commands
from pixelchain.network import handshake, sockets, websocket
from pixelchain.network.connection import Connection
from pixelchain.network.session import clock_ms
from pixelchain.system import memory
from pixelchain.system.wire_json import json_pieces

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Awaitable, Callable

    from pixelchain.device import Device
    from pixelchain.hints import Json
    from pixelchain.network.session import Session

    Answer = Callable[[Connection], Awaitable[None]]

_MAX_CLIENTS = const(3)
_MAX_STRANGERS = const(3)
_HANDSHAKE_MS = const(5000)
_HEARTBEAT_MS = const(5000)


def _serialized(message: Json) -> list[bytes]:
    try:
        return json_pieces(message, [])
    except MemoryError:
        memory.release()
        return json_pieces(message, [])


class Server:
    memory_failures = 0  # Connections lost for lack of memory, since a client was last heard.

    def __init__(self, device: Device) -> None:
        self._device = device
        self._strangers: list[Connection] = []
        self.sessions: list[Session] = []
        self._since_heartbeat_ms = 0

    def full(self) -> bool:
        return len(self.sessions) >= _MAX_CLIENTS

    async def listen(self, listener: socket.socket, answer: Answer) -> None:
        try:
            listener.listen(4)
            incoming = sockets.Readiness(listener)
            while True:
                await incoming.wait()
                # Also lets the new task begin, which it must before it can be aborted.
                await asyncio.sleep_ms(0 if self._accept(listener, answer) else 50)
        finally:
            listener.close()

    def tick(self, elapsed_ms: int) -> None:
        for connection in self._strangers + [session.connection for session in self.sessions]:
            connection.flush()
            connection.patience_ms -= elapsed_ms
            if connection.patience_ms <= 0:
                connection.abort()
        self._since_heartbeat_ms += elapsed_ms
        if self._since_heartbeat_ms >= _HEARTBEAT_MS:
            self._since_heartbeat_ms = 0
            self.push({"type": "heartbeat", "clock_ms": clock_ms()})

    def push(self, message: Json, but: Session | None = None) -> None:
        message.setdefault("type", "update")
        pieces: list[bytes] = []
        for session in self.sessions:
            if session is not but:
                try:
                    pieces = pieces or _serialized(message)
                    session.send(pieces)
                except MemoryError:  # It reads the whole state when it comes back.
                    session.connection.abort()

    def _accept(self, listener: socket.socket, answer: Answer) -> bool:
        sock = None
        try:
            sock = listener.accept()[0]
            connection = Connection(sock, _HANDSHAKE_MS)
            self._strangers.append(connection)
            connection.task = asyncio.create_task(self._serve(connection, answer))
        except (OSError, MemoryError):
            if sock:
                sock.close()
            return False
        finally:
            # The board has ten sockets. The oldest stranger makes way, so none keeps a client out.
            if len(self._strangers) > _MAX_STRANGERS:
                self._strangers.pop(0).abort()
        return True

    async def _serve(self, connection: Connection, answer: Answer) -> None:
        try:
            try:
                await answer(connection)
            except websocket.Closing as closing:
                websocket.send_close(connection, closing.args[0])
            except MemoryError:
                self.memory_failures += 1
                websocket.send_close(connection, websocket.TOO_BIG)
        except (OSError, EOFError):
            pass
        except Exception as error:
            sys.print_exception(error)
        finally:
            connection.close()
            if connection in self._strangers:
                self._strangers.remove(connection)

    async def converse(self, connection: Connection) -> None:
        memory.release()
        session = await handshake.admit(self._device, connection)
        self._strangers.remove(connection)
        self.sessions.append(session)
        try:
            while True:
                self._answer(session, await session.receive())
        finally:
            self.sessions.remove(session)

    def _answer(self, session: Session, message: Json) -> None:
        if message.get("type") == "heartbeat":
            self.memory_failures = 0
            self._device.heard_from_client()
            return
        reply = commands.execute(self._device, session, message)
        if message.get("type") in ("describe", "get"):  # Large, and no client starts without them.
            memory.release()
            self.memory_failures += reply.get("code") == "no_memory"
        changes = reply.pop("changes", {})
        attachment = reply.pop("attachment", b"")
        reply.update(changes)
        if changes:
            self.push(changes, session)
        pieces = _serialized(reply)
        reply.clear()
        session.send(pieces + ([b"\n", attachment] if attachment else []))
