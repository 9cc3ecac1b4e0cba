"""Lets Home Assistant find the board. Stock MicroPython cannot advertise an mDNS service."""

import socket

from micropython import const

from pixelchain.network import sockets

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from pixelchain.hints import Steps

PORT = const(1900)
_SEARCH_BYTES = const(512)


def answer_searches(reply: bytes) -> Steps[None]:
    def take(packet: bytes, sock: socket.socket, sender: Any) -> None:
        if packet.startswith(b"M-SEARCH ") and (b"ssdp:all" in packet or b"pixelchain" in packet):
            sock.sendto(reply, sender)

    return sockets.receive_datagrams(
        lambda: sockets.bound(socket.SOCK_DGRAM, PORT), take, _SEARCH_BYTES
    )
