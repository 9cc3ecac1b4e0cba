"""What every kind of stream shares: its bytes go straight to a chain's canvas."""

from time import ticks_add, ticks_diff, ticks_ms

import micropython
from micropython import const

from pixelchain.lights import showing
from pixelchain.lights.look import changed
from pixelchain.lights.report import report
from pixelchain.render import kernels
from pixelchain.render.lightness import LIGHTNESS_STEP

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from pixelchain.hints import Changes, Look, Services, Steps, Ticks, ptr8, ptr16
    from pixelchain.lights.chain import Chain, Light
    from pixelchain.lights.installation import Installation

_WIDEN = const(257)  # A byte times this fills 16 bits.
TIMEOUT_MS = const(2500)  # E1.31's own, which suits DDP too.
_LONGEST_MS = const(3_600_000)  # Of the time-outs that can be set.
_WATCH_MS = const(25)
LOST_END_MS = const(250)  # How long a frame waits for an end that its sender is known to send.
_NOTE_MS = const(65_000)  # Longer than Home Assistant's rest between two polls.


@micropython.viper
def widen(canvas: ptr16, data: ptr8, end: int, k: int, i: int) -> object:
    """Copy `data[k:end]` to the values from `i`: six at a time, and then the rest."""
    end += int(data) - 5
    canvas = ptr16(int(canvas) + i + i)
    data = ptr8(int(data) + k)
    while int(data) < end:
        canvas[0] = data[0] * _WIDEN
        canvas[1] = data[1] * _WIDEN
        canvas[2] = data[2] * _WIDEN
        canvas[3] = data[3] * _WIDEN
        canvas[4] = data[4] * _WIDEN
        canvas[5] = data[5] * _WIDEN
        canvas = ptr16(int(canvas) + 12)
        data = ptr8(int(data) + 6)
    i = end + 5 - int(data)
    while i > 0:
        i -= 1
        canvas[i] = data[i] * _WIDEN


@micropython.viper
def place(
    i: int, canvas: ptr16, data: ptr8, k: int, end: int, channel: int, sent: int, stride: int
) -> object:
    """As `widen`, from `sent` bytes a pixel to `stride` values.

    `i` is the first value of the pixel that `data[k]` belongs to, as its `channel`.
    """
    while k < end:
        if channel < stride:
            canvas[i + channel] = data[k] * _WIDEN
        k += 1
        channel += 1
        if channel == sent:
            while channel < stride:
                canvas[i + channel] = 0
                channel += 1
            channel = 0
            i += stride


def tiled_into(chain: Chain) -> int:
    """The id of its join, if that has rows, or 0. A sender then has the whole picture for it."""
    join = chain.config.get("join")
    return join["id"] if join and join["height"] > 1 else 0


def _view_of(chain: Chain) -> Any:
    return chain.lights[0].joined if tiled_into(chain) else chain.lights[0].view


def pixels_of(chain: Chain) -> int:
    """How many a sender has for it. Those of a shape count row by row."""
    view = _view_of(chain)
    return view.pixels if view else chain.config["pixels"]


class Stream:
    """A stream that a chain is showing."""

    priority = 0  # E1.31's.

    def __init__(self, chain: Chain, usual_ms: int) -> None:
        self._usual_ms = usual_ms
        self.timeout_ms = chain.config.get("stream_timeout_ms", usual_ms)  # 0 is never.
        self.muted: list[Light] = []  # Turned off during this stream.
        self.heard_ms: Ticks = ticks_ms()
        self.unshown = False
        self._lights = chain.lights
        self._full = chain.config.get("stream_full_brightness")
        self._on_before = [light.look.on for light in chain.lights]

    def obey(self, looks: list[Look], commanded: dict[int, Changes]) -> None:
        """Dimming a stream does not leave its light on afterwards, but choosing a colour does."""
        for index, named in commanded.items():
            light = self._lights[index]
            if named.get("on") is False or "color" in named or "effect" in named:
                # Or a frame that is held for ever would leave no way back to the light's own look.
                self.timeout_ms = self.timeout_ms or self._usual_ms
            if "on" in named:
                self.muted = [each for each in self.muted if each is not light]
                if not named["on"]:
                    self.muted.append(light)
                elif "color" not in named and "effect" not in named:
                    looks[index] = changed(looks[index], {"on": self._on_before[index]})

    def lightness(self, light: Light) -> int:
        if light in self.muted:
            return 0
        return (255 if self._full else light.look.brightness) * LIGHTNESS_STEP

    def is_muted(self) -> bool:
        return all([light in self.muted or not light.zones for light in self._lights])


class Receiver:
    usual_ms = TIMEOUT_MS  # The time-out of the protocol whose packet is being put.
    _amiss = False

    def __init__(self, installation: Installation) -> None:
        self.installation = installation
        self.patience_ms = _WATCH_MS  # How long a frame waits for the rest of it.
        self._noted_ms: Ticks = ticks_ms()

    def put(self, chain: Chain, data: bytes, k: int, end: int, offset: int, sent: int) -> bool:
        """Put `data[k:end]`, which has `sent` bytes a pixel, at a byte offset from the chain's start.

        Return whether any of it lay within the chain.
        """
        end = min(end, k + pixels_of(chain) * sent - offset)
        if offset < 0:
            k, offset = k - offset, 0
        if k >= end:
            return False
        values, stride = chain.strip.canvas.values, len(chain.emitters)
        if not chain.streaming:
            kernels.dim(0, values, len(values), 0)
            chain.stream = Stream(chain, self.usual_ms)
            self._switch(chain, True)
            chain.strip.stale = False  # Its first frame is not whole yet.
        if view := _view_of(chain):
            view.take_stream(values, data, k, end, offset, sent)
        elif sent == stride:
            widen(values, data, end, k, offset)
        else:
            place(offset // sent * stride, values, data, k, end, offset % sent, sent, stride)
        chain.stream.heard_ms, chain.stream.unshown = ticks_ms(), True
        return True

    def account(self, protocol: str, reason: str, heard: int, amiss: bool = False) -> None:
        """After each packet, keep the note of why nothing shows.

        `reason` holds if no chain streams, or if the packet shows that the stream is `amiss`.
        """
        installation, note = self.installation, self.installation.stream_note
        own = note and note["protocol"] == protocol
        for chain in installation.chains:
            if chain.streaming and chain.config.get(protocol):
                if chain.stream.muted and chain.stream.is_muted():
                    reason = "light_off"
                elif not amiss:
                    # A note that a stream is amiss stands until its packets stop.
                    if own and not self._amiss:
                        installation.stream_note = None
                    return
        # Of a frame's packets, the lowest tells where the sender starts.
        if (
            not note
            or ticks_diff(ticks_ms(), self._noted_ms) >= TIMEOUT_MS
            or (own and (reason != note["reason"] or heard <= note["heard"]))
        ):
            installation.stream_note = {"protocol": protocol, "reason": reason, "heard": heard}
            self._noted_ms, self._amiss = ticks_ms(), amiss

    def show(self) -> bool:
        """Return whether there was anything to show."""
        shown = False
        for chain in self.installation.chains:
            if chain.streaming and chain.stream.unshown:
                chain.stream.unshown, shown = False, True
                self.installation.renderer.refresh(chain.strip, True)
        return shown

    def watch(self) -> Steps[None]:
        """Show the frames whose end never came, and end the streams that have stopped."""
        try:
            while True:
                yield _WATCH_MS if self._look() else 4 * _WATCH_MS
        finally:
            self.installation.stream_note = None

    def _look(self) -> bool:
        """Return whether any chain shows a stream."""
        live = False
        for chain in self.installation.chains:
            if chain.streaming:
                live, stream = True, chain.stream
                silent_ms = ticks_diff(ticks_ms(), stream.heard_ms)
                if silent_ms >= TIMEOUT_MS:
                    stream.priority = 0  # Any sender may take over a frame that is only held.
                if silent_ms > _LONGEST_MS:  # Or the counter would wrap past it.
                    stream.heard_ms = ticks_add(ticks_ms(), -_LONGEST_MS)
                if 0 < stream.timeout_ms <= silent_ms:
                    self.end(chain)
                elif silent_ms >= self.patience_ms and stream.unshown:
                    self.show()
        if not live:
            self.hurry()
        if ticks_diff(ticks_ms(), self._noted_ms) >= _NOTE_MS:
            self.installation.stream_note = None
        return live

    def hurry(self) -> None:
        """Expect no end of a frame."""
        self.patience_ms = _WATCH_MS

    def end(self, chain: Chain) -> None:
        self._switch(chain, False)
        chain.stream = None
        self.installation.renderer.refresh(chain.strip)

    def _switch(self, chain: Chain, streaming: bool) -> None:
        chain.streaming = streaming
        sources = [light.source for light in chain.lights]
        showing.show(chain, chain.looks(), sources, {n: {} for n in range(len(sources))}, 0, False)
        self.installation.push(report([chain]))


def start(services: Services) -> list[Steps[None]]:
    services.receiver = Receiver(services.installation)
    return [services.receiver.watch()]
