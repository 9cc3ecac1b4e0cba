"""Lets Home Assistant find the board. Stock MicroPython cannot advertise an mDNS service."""

import socket

from pixelchain.network import sockets
from pixelchain.network.visiting import ssdp_messages

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from pixelchain.device import Device


async def serve(device: Device) -> None:
    """Announce the present address, and answer searches until cancelled."""

    def take(packet: bytes, sock: socket.socket, sender: Any) -> None:
        # Most of a home's SSDP is about other things, and is not worth loading a module for.
        if packet.startswith(b"M-SEARCH ") and (b"ssdp:all" in packet or b"pixelchain" in packet):
            sock.sendto(ssdp_messages.reply(device), sender)

    await sockets.receive_datagrams(lambda: ssdp_messages.join(device), take)
