"""Accepts connections, and keeps the clients informed."""

import socket

from micropython import const

from pixelchain.network import sockets, websocket
from pixelchain.network.connection import Connection
from pixelchain.network.session import clock_ms
from pixelchain.system import budgets, jobs, memory
from pixelchain.system.paging import visit
from pixelchain.system.scheduler import Task, collect
from pixelchain.system.wire_json import json_pieces

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from pixelchain.hints import Json, Steps
    from pixelchain.network.session import Session
    from pixelchain.system.supervisor import Supervisor

    Answer = Callable[[Connection], Steps[None]]
    Admit = Callable[[Connection, list[Session], int], Steps[Session]]

_MAX_CLIENTS = const(3)
_MAX_STRANGERS = const(3)
_HANDSHAKE_MS = const(5000)
_CATCH_UP_MS = const(1000)
_HEARTBEAT_MS = const(5000)
_MAX_MESSAGE_BYTES = const(33_280)  # A pattern of 4,096 RGBW pixels, and its command.


class Server:
    execute: Callable[[Json], Json]
    sender: Session  # Of the command that is being carried out.
    _load_handshake: Callable[[], Admit]
    _admit: Admit | None = None
    _since_heartbeat_ms = 0

    def __init__(self, supervisor: Supervisor, spare_bytes: Callable[[], int]) -> None:
        self._supervisor, self._spare_bytes = supervisor, spare_bytes
        self._strangers: list[Connection] = []
        self.sessions: list[Session] = []

    def open(self, load_handshake: Callable[[], Admit]) -> None:
        self._load_handshake = load_handshake
        listener = sockets.bound(socket.SOCK_STREAM, sockets.SERVER_PORT)
        Task(self.listen(listener, self._converse), True)

    def listen(self, listener: socket.socket, answer: Answer) -> Steps[None]:
        try:
            listener.listen(4)
            while True:
                yield listener
                sock = None
                try:
                    sock = listener.accept()[0]
                    connection = Connection(sock, _HANDSHAKE_MS)
                    self._strangers.append(connection)
                    connection.task = Task(self._serve(connection, answer))
                    sock = connection = None  # type: ignore[assignment]
                    pause_ms = 0
                except (OSError, MemoryError):
                    if sock:
                        sock.close()
                    pause_ms = 50
                # The board has ten sockets. The oldest stranger makes way, so none keeps a client out.
                if len(self._strangers) > (0 if pause_ms else _MAX_STRANGERS):
                    self._strangers.pop(0).abort()
                if pause_ms:
                    yield pause_ms
        finally:
            listener.close()

    def tick(self, elapsed_ms: int) -> None:
        for connection in self._connections():
            connection.flush(False)
            connection.patience_ms -= elapsed_ms
            if connection.patience_ms <= 0 or not connection.open:
                connection.abort()
        self._since_heartbeat_ms += elapsed_ms
        if self._since_heartbeat_ms >= _HEARTBEAT_MS:
            self._since_heartbeat_ms = 0
            self.push({"type": "heartbeat", "clock_ms": clock_ms()})
            collect()  # See system/budgets.py.

    def hang_up(self, on_clients: bool) -> None:
        for connection in self._connections() if on_clients else self._strangers[:]:
            connection.abort()

    def _connections(self) -> list[Connection]:
        return self._strangers + [session.connection for session in self.sessions]

    def push(self, message: Json) -> None:
        if self.sessions:
            message.setdefault("type", "update")
            self._tell(json_pieces(message, []), None)

    def _tell(self, pieces: list[bytes], but: Session | None) -> None:
        for session in self.sessions[:]:
            try:
                if session is not but:
                    session.send(pieces)
            except MemoryError:  # It reads the whole state when it comes back.
                session.connection.abort()

    def _serve(self, connection: Connection, answer: Answer) -> Steps[None]:
        try:
            yield from answer(connection)
        except websocket.Closing as closing:
            websocket.send_close(connection, closing.args[0])
        except MemoryError:
            websocket.send_close(connection, websocket.TOO_BIG)
        except (OSError, EOFError):
            pass
        finally:
            connection.open = False
            connection.sock.close()
            self._forget_stranger(connection)

    def _forget_stranger(self, connection: Connection) -> None:
        if connection in self._strangers:
            self._strangers.remove(connection)
        if not self._strangers:
            self._admit = None

    def borrowed_bytes(self) -> int:
        """What large messages take of the capacity."""
        held_bytes = sum([each.connection.holds_bytes for each in self.sessions])
        return max(0, held_bytes - budgets.MESSAGES_SHARE_BYTES)

    def _converse(self, connection: Connection) -> Steps[None]:
        def has_room(size: int) -> bool:
            if size > _MAX_MESSAGE_BYTES:
                raise websocket.Closing(websocket.TOO_BIG)
            if size <= budgets.SMALL_MESSAGE_BYTES:
                return True
            connection.holds_bytes = size
            collect()
            held_bytes = sum([each.connection.holds_bytes for each in self.sessions])
            free_bytes = memory.free_bytes(self._supervisor.heap_bytes)
            if held_bytes + budgets.BESIDE_MESSAGE_BYTES > free_bytes or (
                self.borrowed_bytes() and self._spare_bytes() < 0
            ):
                connection.holds_bytes = 0
            return connection.holds_bytes > 0

        self._admit = self._admit or self._load_handshake()
        session = yield from self._admit(connection, self.sessions, _MAX_CLIENTS)
        self._forget_stranger(connection)
        self.sessions.append(session)
        try:
            while True:
                receiving = websocket.receive(connection, has_room, session.spill)
                self._answer(session, (yield from receiving))
                connection.holds_bytes = 0
                # The news of a further command would drop a client that is still taking these.
                for _ in range(_CATCH_UP_MS // 10):
                    if not any([each.connection.is_behind() for each in self.sessions]):
                        break
                    yield 10
        finally:
            self.sessions.remove(session)

    def _answer(self, session: Session, received: list[bytearray]) -> None:
        message = session.open(received)
        if message.get("type") == "heartbeat":
            if self._supervisor.boot.record.get("trial") == 2:
                visit(jobs.PROVING, self._supervisor.boot)
            return
        self.sender = session
        reply = self.execute(message)
        # This task's frame may hold on to them until the next message.
        message.clear()
        received.clear()
        attachment = [b"\n"] + reply.pop("attachment") if "attachment" in reply else []
        # Changes can be long, so they are spelt once, as the end of both kinds of message.
        changes, ending = reply.pop("changes", None), reply.pop("spelt", None)
        if changes:
            ending = json_pieces(changes, [])
            changes.clear()
        if ending:
            ending[0] = b"," + ending[0][1:]
        if changes is not None:
            self._tell([b'{"type":"update"'] + ending, session)
        pieces = json_pieces(reply, [])
        reply.clear()
        pieces[-1] = pieces[-1][:-1]
        pieces += ending or [b"}"]
        pieces += attachment
        session.send(pieces)
        if changes is not None:
            ending.clear()
            collect()
