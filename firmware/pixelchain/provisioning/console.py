"""Listens on the serial console for Improv packets, and for Ctrl-C between them."""

import asyncio
import sys
from time import ticks_diff, ticks_ms

import micropython
from micropython import const

from pixelchain.provisioning.visiting import improv

TYPE_CHECKING = False
if TYPE_CHECKING:
    from pixelchain.device import Device

_HEADER = b"IMPROV"
_GAP_MS = const(500)


async def listen(device: Device) -> None:
    # A packet may hold the byte of Ctrl-C, so the interrupt is ours to raise.
    micropython.kbd_intr(-1)
    stream = asyncio.StreamReader(sys.stdin.buffer)
    packet, heard_ms = b"", ticks_ms()
    while byte := await stream.read(1):
        if not 0 <= ticks_diff(ticks_ms(), heard_ms) < _GAP_MS:
            packet = b""
        heard_ms = ticks_ms()
        packet += byte
        if not _HEADER.startswith(packet[:6]):
            if byte == b"\x03":
                raise KeyboardInterrupt
            packet = byte if byte == b"I" else b""
        elif len(packet) > 8 and len(packet) == 10 + packet[8]:
            try:
                improv.answer(device, packet)
            except Exception as error:
                sys.print_exception(error)
            packet = b""
    micropython.kbd_intr(3)
