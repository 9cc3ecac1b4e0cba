"""One TCP connection: reads that wait, writes that never do, and a time limit."""

import asyncio
import socket

from micropython import const

from pixelchain.network.sockets import Readiness

_MAX_BACKLOG_BYTES = const(4096)
_PACKET_BYTES = const(512)


def _join_first(parts: list[bytes]) -> None:
    """Each write is a packet, so small parts travel together, if the heap has a gap for them."""
    try:
        while len(parts) > 1 and len(parts[0]) + len(parts[1]) <= _PACKET_BYTES:
            parts[0] += parts[1]
            del parts[1]
    except MemoryError:
        return


class Connection:
    task: asyncio.Task[None] | None = None
    _sent = 0  # How much of the backlog's first part has left.

    def __init__(self, sock: socket.socket, patience_ms: int) -> None:
        sock.setblocking(False)
        sock.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self._sock = sock
        self._readable = Readiness(sock)
        self._backlog: list[bytes] = []
        self.patience_ms = patience_ms  # The server counts it down, and aborts at zero.
        self.open = True

    async def read_into(self, view: memoryview) -> None:
        while len(view):
            count = self._sock.readinto(view)
            if count == 0:
                raise EOFError
            if count is None:
                await self._readable.wait()
            else:
                view = view[count:]

    async def read(self, size: int) -> bytearray:
        data = bytearray(size)
        await self.read_into(memoryview(data))
        return data

    async def read_line(self, most: int) -> bytes:
        """Up to and with the next newline, or `most` bytes."""
        line = b""
        while len(line) < most and line[-1:] != b"\n":
            await self._readable.wait()
            part = self._sock.readline(most - len(line))  # type: ignore[call-arg]
            if part == b"":
                raise EOFError
            line += part or b""
        return line

    async def turn(self) -> None:
        """Wait until the peer has taken all that it was sent, and says more."""
        await self.drain()
        await self._readable.wait()

    async def drain(self) -> None:
        while self.flush():
            await asyncio.sleep_ms(5)

    def write(self, parts: list[bytes]) -> None:
        """A peer that has stopped reading is dropped, so that it can hold nothing up."""
        if sum([len(part) for part in self._backlog]) - self._sent > _MAX_BACKLOG_BYTES:
            self.abort()
        elif self.open:
            self._backlog += parts
            self.flush()

    def flush(self) -> bool:
        """Send what the socket will take, and return whether more is waiting."""
        backlog = self._backlog
        try:
            while backlog:
                _join_first(backlog)
                self._sent += self._sock.write(memoryview(backlog[0])[self._sent :]) or 0
                if self._sent < len(backlog[0]):
                    break
                self._sent = 0
                del backlog[0]
        except (OSError, MemoryError):
            self.abort()
        return bool(backlog)

    def abort(self) -> None:
        """End the connection's task, which then closes it."""
        self._backlog.clear()
        if self.open and self.task and self.task is not asyncio.current_task():
            self.task.cancel()
        self.open = False

    def close(self) -> None:
        self.open = False
        self._sock.close()
