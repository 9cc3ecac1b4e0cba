"""Pictures and previews come in the order of the LEDs. Pixels count row by row from the top left."""

from itertools import groupby

from ..api import Shape
from .light import Light


def own_leds(light: Light, picture: bytes, size: int) -> bytes:
    """A light's part of its chain's picture, in the order of its preview. An LED is `size` bytes."""
    if light.is_chain:
        return picture
    leds = [led for run in light.chain.ranges_of(light.id) for led in run]
    in_order = reversed(leds) if light.place.settings["reverse"] else leds
    return b"".join(picture[led * size : (led + 1) * size] for led in in_order)


def as_pixels(shape: Shape | None, leds: bytes, size: int) -> bytes:
    """A pixel has the values of its first LED, and is dark if it has none."""
    if shape is None:
        return leds
    pixels = [bytes(size)] * shape.pixels
    for led, place in reversed(list(enumerate(shape.places[: len(leds) // size]))):
        if place:
            pixels[place[1] * shape.width + place[0]] = leds[led * size : (led + 1) * size]
    return b"".join(pixels)


def holes_of(shape: Shape) -> list[list[int]]:
    """The pixels that have no LED, as runs of [start, count]."""
    taken = {y * shape.width + x for x, y in filter(None, shape.places)}
    runs = (list(run) for lit, run in groupby(range(shape.pixels), taken.__contains__) if not lit)
    return [[run[0], len(run)] for run in runs]
