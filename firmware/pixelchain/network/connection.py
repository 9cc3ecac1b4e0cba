"""One TCP connection: reads that wait, writes that never do, and a time limit."""

import socket

import uctypes
from micropython import const

from pixelchain.render.sources import TILE, TILE_VALUES
from pixelchain.system import memory

TYPE_CHECKING = False
if TYPE_CHECKING:
    from pixelchain.hints import Steps
    from pixelchain.system.scheduler import Task

_MAX_BACKLOG_BYTES = const(4096)
_WIFI_BYTES = const(16_000)
_SPARING_TRIES = const(40)
_NO_BUFFERS = (12, 105)  # ENOMEM and ENOBUFS.
# The scratch that drawing uses, as bytes. A busy heap may have no gap this large.
_PACKET = uctypes.bytearray_at(uctypes.addressof(TILE), 2 * TILE_VALUES)


class Connection:
    task: Task | None = None
    early = b""  # What was read along with the head of an HTTP request.

    def __init__(self, sock: socket.socket, patience_ms: int) -> None:
        sock.setblocking(False)
        sock.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self.sock = sock
        self._backlog: list[bytes] = []
        self.patience_ms = patience_ms  # The server counts it down, and aborts at zero.
        self.open = True
        self.holds_bytes = 0  # Of a large message that is on its way in.

    def read(self, size: int) -> Steps[bytearray]:
        data, early = bytearray(size), self.early[:size]
        if early:
            data[: len(early)], self.early = early, self.early[size:]
        view = memoryview(data)[len(early) :]
        while len(view):
            count = yield from self.read_some(view)
            view = view[count:]
        return data

    def read_some(self, view: memoryview) -> Steps[int]:
        while True:
            count = self.sock.readinto(view)
            if count == 0:
                raise EOFError
            if count:
                return count
            yield self.sock

    def drain(self) -> Steps[None]:
        tries = 0
        while self.flush(tries < _SPARING_TRIES):
            tries = 0 if tries == _SPARING_TRIES else tries + 1
            yield 5

    def is_behind(self) -> bool:
        return self.flush(True) and sum(map(len, self._backlog)) > _MAX_BACKLOG_BYTES

    def write(self, parts: list[bytes]) -> None:
        """A peer that has stopped reading is dropped, so that it can hold nothing up."""
        if self.is_behind():
            self.abort()
        elif self.open:
            self._backlog += parts
            self.flush(True)

    def flush(self, sparing: bool) -> bool:
        """Send what the socket will take, and return whether more is waiting.

        lwIP keeps it until it is acknowledged. If `sparing`, that leaves Wi-Fi room to receive.
        """
        backlog = self._backlog
        try:
            while backlog:
                # Each write is a packet, so small parts travel together.
                size = 0
                for part in backlog:
                    count = min(len(part), len(_PACKET) - size)
                    _PACKET[size : size + count] = memoryview(part)[:count]
                    size += count
                    if size == len(_PACKET):
                        break
                if sparing and size == len(_PACKET) and memory.network_bytes() < _WIFI_BYTES:
                    break
                sent = self.sock.write(_PACKET, size) or 0  # type: ignore[call-arg]
                blocked = sent < size
                while backlog and len(backlog[0]) <= sent:
                    sent -= len(backlog.pop(0))
                if sent:
                    backlog[0] = memoryview(backlog[0])[sent:]  # type: ignore[call-overload]
                if blocked:
                    break
        except OSError as error:
            if error.errno not in _NO_BUFFERS:  # Those pass, as other packets leave.
                self.abort()
        return bool(backlog)

    def abort(self) -> None:
        """End the connection's task, which then closes it."""
        self._backlog.clear()
        self.open = False
        if self.task:
            self.task.cancel()
