"""DDP streams. A chain lies at its offset, or else after the one before it that allows DDP."""

import socket

from micropython import const

from pixelchain.network import sockets
from pixelchain.network.optional.streams import LOST_END_MS, TIMEOUT_MS, pixels_of, tiled_into

TYPE_CHECKING = False
if TYPE_CHECKING:
    from pixelchain.hints import Services, Steps
    from pixelchain.network.optional.streams import Receiver

_PORT = const(4048)
_MAX_DATAGRAM_BYTES = const(1472)
_HEAD_BYTES = const(10)
# Of the first byte: the version, and the flags for storage, reply and query.
_KIND_MASK = const(0xCE)
_VERSION_1_DATA = const(0x40)
_TIMECODE = const(0x10)
_PUSH = const(0x01)
# Of the third byte: the type of data, and its size. Senders give 8 bits as several other sizes.
_TYPE_MASK = const(0x38)
_RGB = const(0x08)
_RGBW = const(0x18)
_SIZE_MASK = const(0x07)
_16_BITS = const(4)
_BEYOND_ANY_CHAIN = const(0x3C)  # As an offset's first byte. Lower ones make small integers.


class Ddp:
    def __init__(self, receiver: Receiver) -> None:
        self._receiver = receiver
        self._last_offset = 0
        # Data with no type is RGB from most senders, but xLights sends what its model has. Then
        # the frame ends just where the chains would with a channel for each emitter.
        self._each_emitter = True
        self._end_with_each_emitter = self._place(b"", 0, 0, 0, 0)
        self._each_emitter = False

    def take(self, packet: bytes, *_: object) -> bool:
        """Return whether a frame was shown."""
        if len(packet) < _HEAD_BYTES or packet[0] & _KIND_MASK != _VERSION_1_DATA:
            return False
        start = _HEAD_BYTES + 4 if packet[0] & _TIMECODE else _HEAD_BYTES
        end = start + (packet[8] << 8 | packet[9])
        # The destination is unset, the display, or all.
        if end > len(packet) or packet[3] not in (0, 1, 255) or packet[4] >= _BEYOND_ANY_CHAIN:
            return False
        receiver, kind, shown = self._receiver, packet[2] & _TYPE_MASK, False
        offset = packet[4] << 24 | packet[5] << 16 | packet[6] << 8 | packet[7]
        if end > start:
            typed = 4 if kind == _RGBW else 3 if kind == _RGB else 0
            if (kind and not typed) or packet[2] & _SIZE_MASK == _16_BITS:
                receiver.account("ddp", "format", offset)
                return False
            # The next frame begins, so the last is as whole as it will get. lwIP drops the end of
            # a long frame, and with it the push, when its queue is full.
            shown = offset <= self._last_offset and receiver.show()
            self._last_offset = offset
            beyond = offset + end - start - self._end_with_each_emitter
            if beyond >= 0 or packet[0] & _PUSH:
                self._each_emitter = not beyond
            receiver.usual_ms = TIMEOUT_MS
            self._place(packet, offset, start, end, typed)
            receiver.account("ddp", "offset", offset)
        if packet[0] & _PUSH:
            receiver.patience_ms = LOST_END_MS
            shown = receiver.show() or shown
        return shown

    def _place(self, packet: bytes, offset: int, start: int, end: int, typed: int) -> int:
        """`typed` is the bytes a pixel, if the packet says. Return the offset where the chains end."""
        first = last = tiled = 0
        for chain in self._receiver.installation.chains:
            config = chain.config
            if config["ddp"]:
                usual = len(chain.emitters) if self._each_emitter else 3
                sent = typed or config.get("stream_channels", usual)
                if tiled and tiled == tiled_into(chain):  # Tiles have the same picture.
                    first -= pixels_of(chain) * sent
                first = config.get("stream_offset", first)
                tiled = tiled_into(chain)
                self._receiver.put(chain, packet, start, end, offset - first, sent)
                first += pixels_of(chain) * sent
                last = max(last, first)
        return last


def _open_socket() -> socket.socket:
    return sockets.bound(socket.SOCK_DGRAM, _PORT)


def start(services: Services) -> list[Steps[None]]:
    take = Ddp(services.receiver).take
    return [sockets.receive_datagrams(_open_socket, take, _MAX_DATAGRAM_BYTES)]
