"""A chain's marks, which are stuck onto the wire's bytes after each frame. So no source can hide one.

Their draw counts as the meter's idle draw, which the power limit keeps free of the light.
"""

from time import ticks_diff

from micropython import const, heap_lock, heap_unlock

from pixelchain.leds.kernels import repeat_bytes, set_headers
from pixelchain.render import kernels
from pixelchain.render.sources import TILE
from pixelchain.render.strip import Strip
from pixelchain.render.zone import CHANGING

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    from pixelchain.hints import Ticks, Values
    from pixelchain.leds.power import Supply

# A run lies in one zone. It is where its bytes begin and end, and a clocked zone's header.
RUN = const(3)
_WEIGH_MS = const(500)  # The draw is only told from this. The limit counts hidden pixels as lit.
_DARK = b"\0\0\0\0\0"
_CLOCKED_DARK = b"\xe0\0\0\0"


class Sticker:
    """The LEDs of one mark that no newer one covers."""

    runs: Values
    pixel: bytes  # As it is sent.
    seen: Values  # As a preview shows it.
    blinks: bool


class Stickers:
    """lights/visiting/marks.py makes one, and puts its `render` in place of the strip's."""

    strip: Strip
    each: Sequence[Sticker]
    dark: bool  # Those that blink are.
    in_series: bool
    idle_ua: int  # The chain's, with no mark.
    most_ua: int  # Of all the marks, and
    blinking_ua: int  # of those that blink.
    weighed_ms: Ticks

    def render(self, supply: Supply, now: Ticks) -> Exception | None:
        heap_unlock()  # Where there is no viper, a kernel allocates.
        strip = self.strip
        encoder, whole = strip.encoder, True
        wire, size = encoder.wire, encoder.pixel_bytes
        due = self.weighed_ms is None or not 0 <= ticks_diff(now, self.weighed_ms) < _WEIGH_MS
        if due or not strip.stale:
            strip.stale = True
            for zone in strip.zones:
                zone.stale = CHANGING
        else:
            for zone in strip.zones:
                if not zone.stale:  # Its bytes are the marks' still.
                    whole = False
        if encoder.clocked:  # The encoder takes one pixel's header for that of all that follow.
            for sticker in self.each:
                runs, k = sticker.runs, len(sticker.runs)
                while k:
                    k -= RUN
                    set_headers(wire, runs[k + 2], runs[k + 1], runs[k])
        heap_lock()
        cause = Strip.render(strip, supply, now)
        if due or not strip.stale:
            if whole:
                heap_lock()  # For the call alone. See Renderer.draw.
                self._weigh(now)
            else:  # One more frame, with every zone.
                strip.stale, self.weighed_ms = True, None
        for sticker in self.each:
            runs, k, pixel = sticker.runs, len(sticker.runs), sticker.pixel
            if sticker.blinks and self.dark:
                pixel = _CLOCKED_DARK if encoder.clocked else _DARK
            while k:
                k -= RUN
                j = runs[k]
                runs[k + 2] = wire[j]
                if repeat_bytes(wire, pixel, j + size, j, j):
                    encoder.changed = True
                if runs[k + 1] > j + size:
                    repeat_bytes(wire, wire, runs[k + 1], j + size, size)
        return cause

    def _weigh(self, now: Ticks) -> None:
        """Call while the wire has the light's own bytes everywhere."""
        heap_unlock()
        encoder, meter, steps = self.strip.encoder, self.strip.meter, 0
        for sticker in self.each:
            runs, k = sticker.runs, len(sticker.runs)
            while k:
                k -= RUN
                j = runs[k]
                while j < runs[k + 1]:
                    steps += self.steps_of(encoder.wire, j)
                    j += encoder.pixel_bytes
        meter.record(meter.drawn_ua)
        shown_ua = self.most_ua - self.blinking_ua if self.dark else self.most_ua
        meter.idle_ua = self.idle_ua + shown_ua - min(encoder.steps_ua(steps), self.strip.draw_ua)
        self.weighed_ms = now

    def steps_of(self, wire: bytes | bytearray, j: int) -> int:
        """One pixel's steps of PWM at current 1."""
        encoder = self.strip.encoder
        if encoder.clocked:
            return (wire[j + 1] + wire[j + 2] + wire[j + 3]) * (wire[j] & 31)
        if self.in_series:
            return 31 * max(wire[j], wire[j + 1], wire[j + 2])
        steps, end = 0, j + encoder.channels
        while j < end:
            steps += wire[j]
            j += 1
        return 31 * steps

    def draw(self, start: int, count: int) -> None:
        """For a preview: over the tile, which has these LEDs."""
        encoder = self.strip.encoder
        stride, mirror = encoder.channels, encoder.mirror
        for sticker in self.each:
            for k in range(0, len(sticker.runs), RUN):
                low = (sticker.runs[k] - encoder.first_byte) // encoder.pixel_bytes
                high = (sticker.runs[k + 1] - encoder.first_byte) // encoder.pixel_bytes
                if mirror:
                    low, high = mirror - high, mirror - low
                i, end = max(0, low - start) * stride, min(count, high - start) * stride
                kernels.stretch(i, TILE, sticker.seen, end, stride, 0, 0, 0)
                if sticker.blinks and self.dark:
                    kernels.dim(i, TILE, end, 0)
