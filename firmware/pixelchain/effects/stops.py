"""Spreads a palette over the stops that the engine reads."""

from array import array

from pixelchain.effects.program import (
    COLOR_BYTES,
    FLAGS,
    FULL,
    HIGHLIGHTS,
    LOOPS,
    PALETTE_STOPS,
    ROW,
    USES_COLOR,
)
from pixelchain.leds.colorimetry import linear

TYPE_CHECKING = False
if TYPE_CHECKING:
    from pixelchain.hints import Color, Mixer, Values


def _unpacked(colors: bytes | bytearray, i: int, emitters: str, mixer: Mixer) -> list[int]:
    kelvin = colors[i + 1] << 8 | colors[i]
    return linear(kelvin if colors[i + 3] else colors[i : i + 3], emitters, mixer)


def make_stops(
    program: bytearray, colors: bytes, color: Color, emitters: str, mixer: Mixer = None
) -> Values:
    """From a palette's `colors` or, if there are none, from the light's `color`."""
    flags = program[FLAGS]
    lights = []
    for i in range(0, len(colors), COLOR_BYTES):
        lights.append(_unpacked(colors, i, emitters, mixer))
    if not lights:
        lights.append(linear(color, emitters, mixer))
        if not flags & USES_COLOR:  # The effect moves through a palette, so it needs shades.
            lights.insert(0, [value // 16 for value in lights[0]])
    if flags & LOOPS:
        lights.append(lights[0])
    step = len(lights) - 1
    lights.append(
        _unpacked(program, -COLOR_BYTES, emitters, mixer) if flags & HIGHLIGHTS else lights[0]
    )
    stops = array("H", range(ROW * len(emitters)))
    for stop in range(ROW):
        # In sixteenths of a colour. The last stop is the highlight.
        place = stop * step if stop < PALETTE_STOPS else 16 * step + 16
        near, far = lights[place >> 4], lights[place + 15 >> 4]
        for i in range(len(emitters)):
            stops[i * ROW + stop] = near[i] + ((far[i] - near[i]) * (place & 15) >> 4)
        if emitters == "AWC":  # Amber and cool alone mix to pink, so equal parts become warm.
            shared = min(stops[stop], stops[2 * ROW + stop])
            stops[stop] -= shared
            stops[2 * ROW + stop] -= shared
            stops[ROW + stop] = min(FULL, stops[ROW + stop] + 2 * shared)
    return stops
