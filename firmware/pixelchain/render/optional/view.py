"""Where a light's LEDs lie in its picture. The rules of leds/kernels.py apply.

A table has each LED's place as two bytes, x and y. A line is a picture that is 256 wide.
No table can lead outside a buffer, since each pixel's number is checked before it is used.
"""

# mypy: warn-no-return=False

from array import array

import micropython
from micropython import const

from pixelchain.render.sources import PICTURE_TILE_VALUES, Source, blank_values

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from pixelchain.hints import Ticks, Values, ptr8, ptr16, ptr32

DARK = const(0xFFFF)  # The place of an LED that stays dark. It lies outside every picture.
# A view's `axes` start with three words that give a pixel's number: a constant, and what x and y add.
NUMBER = const(0)
ALONG = const(3)  # The same for how far along the light it is,
ACROSS = const(6)  # and how far across.
LENGTH = const(9)
CLOSED = const(10)  # The light is a whole ring.
_WIDEN = const(257)
SCRATCH = blank_values(PICTURE_TILE_VALUES)


@micropython.viper
def pick(
    place: ptr8,
    axes: ptr32,
    first: int,
    count: int,
    low: int,
    high: int,
    leds: ptr16,
    i: int,
    pixels: ptr16,
    stride: int,
    back: int,
) -> int:
    """Give the LEDs their pixels from `low` to `high`, or the other way `back`.

    Return the lowest number from `high` on that one of them has, or DARK.
    """
    place = ptr8(int(place) + first + first)
    following = DARK
    while count:
        number = place[0] * int(axes[1]) + place[1] * int(axes[2]) + int(axes[NUMBER]) & 0xFFFFF
        if number >= high:
            if number < following:
                following = number
        elif number >= low:
            number = (number - low) * stride
            channel = 0
            while channel < stride:
                if back:
                    pixels[number + channel] = leds[i + channel]
                else:
                    leds[i + channel] = pixels[number + channel]
                channel += 1
        place = ptr8(int(place) + 2)
        i += stride
        count -= 1
    return following


@micropython.viper
def pick_bytes(
    place: ptr16,
    led: ptr16,
    count: int,
    axes: ptr32,
    data: ptr8,
    k: int,
    end: int,
    origin: int,
    sent: int,
    stride: int,
) -> object:
    """Give a chain's LEDs what `data[k:end]` has of them. Pixel 0 would be at `origin`."""
    while count:
        at = (place[0] & 255) * int(axes[1]) + (place[0] >> 8) * int(axes[2]) + int(axes[NUMBER])
        at = (at & 0xFFFFF) * sent + origin
        if at < end:  # noqa: SIM102 - `and` costs more.
            if at + sent > k:
                channel = 0
                while channel < stride:
                    if channel >= sent:
                        led[channel] = 0
                    elif at >= k and at < end:
                        led[channel] = data[at] * _WIDEN
                    at += 1
                    channel += 1
        place = ptr16(int(place) + 2)
        led = ptr16(int(led) + stride + stride)
        count -= 1


class View:
    """config/visiting/shaping.py makes one for each light of a chain that has a shape."""

    table: Values
    table_start: int  # The LED that the table begins with.
    leds: int  # Of the chain.
    axes: array[int]
    pixels: int
    make_effect: Callable[..., Any]  # The class, which lies in a higher layer.

    def entry_of(self, led: int) -> int:
        return (led - self.table_start) % self.leds

    def next_pixel(self, start: int, count: int, low: int) -> int:
        """The lowest from `low` on that one of these LEDs shows. They must be of one zone."""
        first = self.entry_of(start)
        return pick(self.table, self.axes, first, count, low, low, SCRATCH, 0, SCRATCH, 0, 0)

    def take_stream(
        self, canvas: Values, data: bytes, k: int, end: int, offset: int, sent: int
    ) -> None:
        stride = len(canvas) // self.leds
        pick_bytes(self.table, canvas, self.leds, self.axes, data, k, end, k - offset, sent, stride)


class Laid(Source):
    """A source in the order of the pixels, from `low` to `high`, on the LEDs that show those."""

    def __init__(
        self, view: View, source: Source, low: int, high: int, scratch: Values = SCRATCH
    ) -> None:
        self._view, self._source, self._scratch = view, source, scratch
        self._low, self._high, self.size_bytes = low, high, source.size_bytes

    def draw(self, to: Values, i: int, start: int, count: int, stride: int, now: Ticks) -> None:
        view, scratch = self._view, self._scratch
        first, low = view.entry_of(start), view.next_pixel(start, count, self._low)
        while low < self._high:
            high = min(self._high, low + len(scratch) // stride)
            self._source.draw(scratch, 0, low, high - low, stride, now)
            low = pick(view.table, view.axes, first, count, low, high, to, i, scratch, stride, 0)
