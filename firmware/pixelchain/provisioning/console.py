"""Listens on the serial console for Improv packets, and for Ctrl-C between them."""

import sys
from time import ticks_diff, ticks_ms

import micropython
from micropython import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from pixelchain.hints import Job, Steps

_HEADER = b"IMPROV"
_GAP_MS = const(500)


def listen(answer: Job) -> Steps[None]:
    # A packet may hold the byte of Ctrl-C, so the interrupt is ours to raise.
    micropython.kbd_intr(-1)
    stream = sys.stdin.buffer
    packet, heard_ms = b"", ticks_ms()
    while True:
        yield stream
        byte = stream.read(1)
        if not byte:
            break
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
                answer(packet)
            except Exception as error:
                sys.print_exception(error)
            packet = b""
    micropython.kbd_intr(3)
