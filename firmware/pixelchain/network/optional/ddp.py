"""DDP streams. The chains that allow it lie end to end, in the order of the configuration."""

import asyncio
import socket
from time import ticks_diff, ticks_ms

from micropython import const

from pixelchain.leds.kernels import repeat_pixels
from pixelchain.lights import commanding
from pixelchain.lights.commanding import report
from pixelchain.network import sockets

ON_DEMAND = True
TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from pixelchain.hints import Json, Ticks
    from pixelchain.lights.chain import Chain
    from pixelchain.lights.installation import Controller

_PORT = const(4048)
_TIMEOUT_MS = const(2500)
_WATCH_MS = const(25)
_TIMECODE = const(0x10)
_PUSH = const(0x01)


def parse(packet: bytes) -> tuple[int, int, int, int] | None:
    """Of display data: its byte offset, its start and end in the packet, and bytes a pixel."""
    # Version 1, and none of storage, reply and query. Destination: unset, the display, or all.
    if len(packet) < 10 or packet[0] & 0xCE != 0x40 or packet[3] not in (0, 1, 255):
        return None
    start = 14 if packet[0] & _TIMECODE else 10
    end = start + (packet[8] << 8 | packet[9])
    if end > len(packet) or packet[4] or packet[5]:
        return None
    return packet[6] << 8 | packet[7], start, end, 4 if packet[2] & 0x38 == 0x18 else 3


def _switch(chain: Chain, streaming: bool) -> None:
    chain.streaming = streaming
    for light in chain.lights:
        light.muted, light.on_before_stream = False, light.state["on"]
    commanding.change(
        chain,
        commanding.states_of(chain),
        [light.source for light in chain.lights],
        range(len(chain.lights)),
        0,
    )


class Ddp:
    def __init__(self, controller: Controller, push: Callable[[Json], None]) -> None:
        self._controller = controller
        self._push = push
        self._heard_ms: dict[Chain, Ticks] = {}
        self._unshown: list[Chain] = []
        self._sender_pushes = False
        self._last_offset = 0
        self._live = asyncio.Event()

    async def run(self) -> None:
        watch = asyncio.create_task(self._watch())
        try:
            await sockets.receive_datagrams(
                lambda: sockets.bound(socket.SOCK_DGRAM, _PORT), self.take
            )
        finally:
            watch.cancel()

    async def _watch(self) -> None:
        """Show frames whose sender never pushes, and end the streams that have stopped."""
        while True:
            await self._live.wait()
            await asyncio.sleep_ms(_WATCH_MS)
            for chain, heard_ms in list(self._heard_ms.items()):
                silent_ms = ticks_diff(ticks_ms(), heard_ms)
                if silent_ms >= _WATCH_MS and not self._sender_pushes:
                    self._show()
                if silent_ms >= _TIMEOUT_MS:
                    del self._heard_ms[chain]
                    self._set_streaming(chain, False)
            if not self._heard_ms:
                self._sender_pushes = False
                self._unshown.clear()
                self._live.clear()

    def take(self, packet: bytes, *_: object) -> None:
        header = parse(packet)
        if not header:
            return
        offset, start, end, sent = header
        if end > start:
            if offset <= self._last_offset and not self._sender_pushes:
                self._show()  # The next frame begins, so the last one is whole.
            self._last_offset = offset
            self._place(packet, offset, start, end, sent)
        if packet[0] & _PUSH and self._heard_ms:
            self._sender_pushes = True
            self._show()

    def _place(self, packet: bytes, offset: int, start: int, end: int, sent: int) -> None:
        for chain in self._controller.chains:
            if not chain.stream:
                continue
            size = chain.config["pixels"] * sent
            if offset < size and start < end:
                if chain not in self._heard_ms:  # Clear what the last stream left.
                    pwm, stride = chain.stream.pwm, len(chain.emitters)
                    pwm[:stride] = bytes(stride)
                    repeat_pixels(pwm, pwm, len(pwm), stride, stride, stride)
                stop = min(end, start + size - offset)
                chain.stream.take(packet, start, stop, offset, sent, len(chain.emitters))
                start = stop
                self._heard_ms[chain] = ticks_ms()
                if chain not in self._unshown:
                    self._unshown.append(chain)
                self._live.set()
            offset = max(0, offset - size)

    def _show(self) -> None:
        while self._unshown:
            chain = self._unshown.pop(0)
            if chain.streaming:
                self._controller.renderer.refresh(chain.strip, True)
            elif chain in self._heard_ms:
                self._set_streaming(chain, True)

    def _set_streaming(self, chain: Chain, streaming: bool) -> None:
        if chain in self._controller.chains and chain.streaming != streaming:
            _switch(chain, streaming)
            self._push(report([chain]))
