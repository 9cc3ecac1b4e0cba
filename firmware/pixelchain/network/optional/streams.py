"""What every kind of stream shares: its bytes go straight to a chain's canvas."""

from time import ticks_diff, ticks_ms

import micropython
from micropython import const

from pixelchain.lights import showing
from pixelchain.lights.report import report
from pixelchain.render import kernels
from pixelchain.render.lightness import LIGHTNESS_STEP

TYPE_CHECKING = False
if TYPE_CHECKING:
    from pixelchain.hints import Changes, State, Steps, Ticks, ptr8, ptr16
    from pixelchain.lights.chain import Chain, Light
    from pixelchain.lights.installation import Installation

_WIDEN = const(257)  # A byte times this fills 16 bits.
_TIMEOUT_MS = const(2500)
_WATCH_MS = const(25)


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
            channel = 0
            i += stride


class Stream:
    """A stream that a chain is showing."""

    def __init__(self, chain: Chain) -> None:
        self.muted: list[Light] = []  # Turned off during this stream.
        self.heard_ms: Ticks = ticks_ms()
        self.unshown = False
        self._lights = chain.lights
        self._on_before = [light.state["on"] for light in chain.lights]

    def obey(self, states: list[State], commanded: dict[int, Changes]) -> None:
        """Dimming a stream does not leave its light on afterwards, but choosing a colour does."""
        for index, named in commanded.items():
            light = self._lights[index]
            if "on" in named:
                self.muted = [each for each in self.muted if each is not light]
                if not named["on"]:
                    self.muted.append(light)
                elif "color" not in named and "effect" not in named:
                    states[index]["on"] = self._on_before[index]

    def lightness(self, light: Light) -> int:
        return 0 if light in self.muted else light.state["brightness"] * LIGHTNESS_STEP


class Receiver:
    def __init__(self, installation: Installation) -> None:
        self.installation = installation
        self.patience_ms = _WATCH_MS  # How long a frame waits for the rest of it.

    def put(self, chain: Chain, data: bytes, k: int, end: int, offset: int, sent: int) -> None:
        """Put `data[k:end]`, which has `sent` bytes a pixel, at a byte offset in the chain."""
        values, stride = chain.strip.canvas.values, len(chain.emitters)
        if not chain.streaming:
            kernels.dim(0, values, len(values), 0)
            chain.stream = Stream(chain)
            self._switch(chain, True)
            chain.strip.stale = False  # Its first frame is not whole yet.
        if sent == stride:
            widen(values, data, end, k, offset)
        else:
            place(offset // sent * stride, values, data, k, end, offset % sent, sent, stride)
        chain.stream.heard_ms, chain.stream.unshown = ticks_ms(), True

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
        while True:
            live = False
            for chain in self.installation.chains:
                if chain.streaming:
                    live, silent_ms = True, ticks_diff(ticks_ms(), chain.stream.heard_ms)
                    if silent_ms >= _TIMEOUT_MS:
                        self.end(chain)
                    elif silent_ms >= self.patience_ms and chain.stream.unshown:
                        self.show()
            if not live:
                self.patience_ms = _WATCH_MS
            yield _WATCH_MS if live else 4 * _WATCH_MS

    def end(self, chain: Chain) -> None:
        self._switch(chain, False)
        chain.stream = None
        self.installation.renderer.refresh(chain.strip)

    def _switch(self, chain: Chain, streaming: bool) -> None:
        chain.streaming = streaming
        showing.restore(chain, self.installation.load_pattern)
        self.installation.push(report([chain]))
