"""Which LEDs a mark lies on."""

from array import array

from micropython import const

from pixelchain.leds.encoder import HEADER
from pixelchain.system.scheduler import give_way

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator

    from pixelchain.hints import Json, Place, Values
    from pixelchain.lights.chain import Chain, Light
    from pixelchain.render.zone import Zone

_DARK = const(0xFFFF)
_AT_ONCE = const(32)


def pixels_in(place: Place) -> int:
    return place.length if isinstance(place, tuple) else place.pixels


def _leds(zone: Zone, place: Place, low: int, high: int) -> Iterator[int]:
    """Those of the zone that show the pixels from `low` to `high`."""
    first, end = zone.start, zone.start + zone.count
    if isinstance(place, tuple):
        at = place.first + (place.length - high if place.backwards else low)
        yield from range(max(first, at), min(end, at + high - low))
    else:
        for start in range(first, end, _AT_ONCE):
            count = min(_AT_ONCE, end - start)
            if place.next_pixel(start, count, low) < high:
                for led in range(start, start + count):
                    lit = place.table[place.entry_of(led)] != _DARK
                    if lit and place.next_pixel(led, 1, low) < high:
                        yield led


def runs_of(chain: Chain, light: Light, mark: Json, taken: bytearray) -> Values:
    """As render/optional/stickers.py has them. `taken` has a bit for each LED of a newer mark."""
    encoder, runs = chain.strip.encoder, array("H")
    place = (light.joined if mark["joined"] else None) or light.view or light.span
    size, low = encoder.pixel_bytes, mark["start"]
    for zone in chain.strip.zones if light is chain.lights[0] else light.zones:
        before = len(runs)
        for led in _leds(zone, place, low, low + mark["count"]):
            if not taken[led >> 3] >> (led & 7) & 1:
                taken[led >> 3] |= 1 << (led & 7)
                j = encoder.mirror - 1 - led if encoder.mirror else led
                j = encoder.first_byte + j * size
                if len(runs) > before and runs[-2] == j:
                    runs[-2] = j + size
                elif len(runs) > before and runs[-3] == j + size:
                    runs[-3] = j
                else:
                    runs.extend(array("H", (j, j + size, HEADER)))
            if not led % _AT_ONCE:
                give_way()
    return runs
