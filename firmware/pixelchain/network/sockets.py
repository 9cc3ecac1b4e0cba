"""Non-blocking sockets."""

import socket
import sys

from micropython import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from pixelchain.hints import Steps

SERVER_PORT = const(7427)
_EAGAIN = const(11)
_QUEUED_DATAGRAMS = const(6)  # lwIP holds this many for a socket.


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


def receive_datagrams(
    open_socket: Callable[[], socket.socket],
    take: Callable[[bytes, socket.socket, Any], object],
    most_bytes: int,
) -> Steps[None]:
    """Hand each datagram to `take`, with the socket and the sender, until cancelled.

    `take` returns something true once it has kept the board busy, so that others get a turn.
    """
    while True:
        try:
            sock = open_socket()
            try:
                yield sock
                while _drain(sock, take, most_bytes):
                    yield sock
            finally:
                sock.close()
        except Exception as error:
            sys.print_exception(error)
            yield 2000


def _drain(
    sock: socket.socket, take: Callable[[bytes, socket.socket, Any], object], most_bytes: int
) -> bool:
    for _ in range(_QUEUED_DATAGRAMS):
        try:
            packet, sender = sock.recvfrom(most_bytes)
        except OSError as error:
            if error.errno != _EAGAIN:
                raise
            break
        if not packet:  # The ESP32 port takes an empty datagram for a close, and reads no more.
            return False
        if take(packet, sock, sender):
            break
    return True
