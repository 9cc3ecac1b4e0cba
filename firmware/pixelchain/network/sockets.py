"""Non-blocking sockets under asyncio."""

import asyncio
import socket
import sys

from micropython import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

SERVER_PORT = const(7427)
_MAX_DATAGRAM_BYTES = const(1472)
_EAGAIN = const(11)
_NOTHING = bytearray()


def bound(kind: int, port: int, host: str = "0.0.0.0") -> socket.socket:
    """By default on all addresses, so that it outlives a change of address."""
    sock = socket.socket(socket.AF_INET, kind)
    try:
        sock.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        sock.bind(socket.getaddrinfo(host, port)[0][-1])
        sock.setblocking(False)
    except OSError:
        sock.close()
        raise
    return sock


class Readiness:
    def __init__(self, sock: socket.socket) -> None:
        self._stream = asyncio.StreamReader(sock)

    async def wait(self) -> None:
        """Wait for data or a connection. A read of no bytes takes nothing from the socket."""
        await self._stream.readinto(_NOTHING)


async def receive_datagrams(
    open_socket: Callable[[], socket.socket], take: Callable[[bytes, socket.socket, Any], None]
) -> None:
    """Hand each datagram to `take`, with the socket and the sender, until cancelled."""
    while True:
        try:
            sock = open_socket()
            try:
                await _receive(sock, take)
            finally:
                sock.close()
        except Exception as error:
            sys.print_exception(error)
            await asyncio.sleep_ms(500)


async def _receive(sock: socket.socket, take: Callable[[bytes, socket.socket, Any], None]) -> None:
    readable = Readiness(sock)
    while True:
        await readable.wait()
        try:
            packet, sender = sock.recvfrom(_MAX_DATAGRAM_BYTES)
        except OSError as error:
            if error.errno != _EAGAIN:
                raise
            continue
        if not packet:  # The ESP32 port takes an empty datagram for a close, and reads no more.
            return
        take(packet, sock, sender)
