"""Where a light's colours come from. A source draws them as at full brightness."""

from array import array

from micropython import const

from pixelchain.render import kernels

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Sequence
    from typing import Any

    from pixelchain.hints import Span, Ticks, Values

# Each is a whole number of pixels of 3, 4 or 5 emitters.
TILE_VALUES = const(300)
# Whatever is as long as a chain, and made after the start, comes in pieces of this many values.
# A heap with many segments can have 7 KB free, and no gap for the scratch tile's size.
PICTURE_TILE_VALUES = const(120)


def blank_values(count: int) -> Values:
    # From a range, an array is sized once and needs no second buffer of zeros.
    values = array("H", range(count))
    kernels.dim(0, values, count, 0)
    return values


TILE = blank_values(TILE_VALUES)  # Scratch, for whoever is drawing.


class Source:
    solid = 0  # If all pixels are alike, one is enough. leds/encoder.py has the kinds.
    moving: bool | None = False  # None, once an effect that plays once has ended.
    uses_color = False
    size_bytes = 0  # What it takes beyond the memory that each light is given.
    swells = False  # It is an effect that dims as a whole, as every flat one does too.
    cue: Any = None  # Of a playlist's step. See lights/optional/playlists.py.
    share = 255  # Of its light's brightness, which such a step may not take in full.
    heaviest: Callable[[], Values]  # Of such an effect.

    def plays_once(self) -> int:
        return 0

    def draw(self, to: Values, i: int, start: int, count: int, stride: int, now: Ticks) -> None:
        """Draw `count` of the chain's pixels from `start` on, to the values from `i` on."""
        raise NotImplementedError


class Solid(Source):
    uses_color = True

    def __init__(self, values: Sequence[int], kind: int) -> None:
        self._pixel, self.solid = array("H", values), kind

    def draw(self, to: Values, i: int, start: int, count: int, stride: int, now: Ticks) -> None:
        kernels.stretch(i, to, self._pixel, i + count * stride, stride, 0, 0, 0)


class Canvas(Source):
    """A chain's one buffer of colours. A zone draws there, or keeps there what it fades from."""

    def __init__(self, values: Values, emitters: str, fades_alive: bool) -> None:
        self.values = values
        self.stride = len(emitters)  # Values for each pixel.
        self.whites_only = emitters == "AWC"
        # There is memory for each zone's last effect to move on while it fades out.
        self.fades_alive = fades_alive

    def draw(self, to: Values, i: int, start: int, count: int, stride: int, now: Ticks) -> None:
        if to is not self.values:
            kernels.copy(i, to, self.values, i + count * stride, start * stride - i)


class Spread(Source):
    """A source that is laid along one light, of which a window is drawn."""

    span: Span

    def draw(self, to: Values, i: int, start: int, count: int, stride: int, now: Ticks) -> None:
        begin, length, reverse = self.span
        first = begin + length - start - count if reverse else start - begin
        self.draw_window(to, i, first, count, stride, now)
        if reverse:
            kernels.flip(i, to, i + count * stride, stride)

    def draw_window(
        self, to: Values, i: int, first: int, count: int, stride: int, now: Ticks
    ) -> None:
        raise NotImplementedError


class Pixels(Spread):
    """A painted picture or a saved pattern, stretched to its light. A plain tile has one pixel."""

    stamp: int  # Of a picture: the CRC-32 of its values, cut to a small int.

    def __init__(self, span: Span, pixels: int, tiles: list[Values]) -> None:
        self.span = span
        self.pixels = pixels
        self.tiles = tiles

    def draw_window(
        self, to: Values, i: int, first: int, count: int, stride: int, now: Ticks
    ) -> None:
        # Places count 65536ths of a stored pixel.
        step, per_tile = (
            (self.pixels << 16) // self.span.length,
            PICTURE_TILE_VALUES // stride << 16,
        )
        at = first * step + step // 2
        while count:
            within = at % per_tile
            run = min(count, (per_tile - within + step - 1) // step)
            end, tile = i + run * stride, self.tiles[at // per_tile]
            varied = len(tile) > stride
            kernels.stretch(i, to, tile, end, stride, within * varied, step * varied, 0)
            i, at, count = end, at + run * step, count - run
