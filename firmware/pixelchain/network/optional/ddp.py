"""DDP streams. The chains that allow it lie end to end, in the order of the configuration."""

import socket

from micropython import const

from pixelchain.network import sockets

TYPE_CHECKING = False
if TYPE_CHECKING:
    from pixelchain.hints import Steps
    from pixelchain.network.optional.streams import Receiver

_PORT = const(4048)
_MAX_DATAGRAM_BYTES = const(1472)
_HEAD_BYTES = const(10)
# Of the first byte: the version, and the flags for storage, reply and query.
_KIND_MASK = const(0xCE)
_VERSION_1_DATA = const(0x40)
_TIMECODE = const(0x10)
_PUSH = const(0x01)
# Of the third byte: the type of data.
_TYPE_MASK = const(0x38)
_RGBW = const(0x18)
_LOST_PUSH_MS = const(250)


class Ddp:
    def __init__(self, receiver: Receiver) -> None:
        self._receiver = receiver
        self._last_offset = 0

    def listen(self) -> Steps[None]:
        return sockets.receive_datagrams(
            lambda: sockets.bound(socket.SOCK_DGRAM, _PORT), self.take, _MAX_DATAGRAM_BYTES
        )

    def take(self, packet: bytes, *_: object) -> bool:
        """Return whether a frame was shown."""
        # The destination is unset, the display, or all. No chain lies beyond an offset of 2**24.
        if len(packet) < _HEAD_BYTES or packet[0] & _KIND_MASK != _VERSION_1_DATA:
            return False
        start = _HEAD_BYTES + 4 if packet[0] & _TIMECODE else _HEAD_BYTES
        end = start + (packet[8] << 8 | packet[9])
        if end > len(packet) or packet[3] not in (0, 1, 255) or packet[4]:
            return False
        receiver, offset, shown = (
            self._receiver,
            packet[5] << 16 | packet[6] << 8 | packet[7],
            False,
        )
        if end > start:
            # The next frame begins, so the last is as whole as it will get. lwIP drops the end of
            # a long frame, and with it the push, when its queue is full.
            shown = offset <= self._last_offset and receiver.show()
            self._last_offset = offset
            self._place(packet, offset, start, end, 4 if packet[2] & _TYPE_MASK == _RGBW else 3)
        if packet[0] & _PUSH:
            receiver.patience_ms = _LOST_PUSH_MS
            shown = receiver.show() or shown
        return shown

    def _place(self, packet: bytes, offset: int, start: int, end: int, sent: int) -> None:
        first = 0  # The offset of the chain's first byte.
        for chain in self._receiver.installation.chains:
            if chain.config["ddp"]:
                size = chain.config["pixels"] * sent
                k, stop = start + max(0, first - offset), min(end, start + first + size - offset)
                if k < stop:
                    self._receiver.put(chain, packet, k, stop, max(0, offset - first), sent)
                first += size
