"""What a light shows, for a pattern or a preview. It is drawn anew, not read from the wire."""

from pixelchain.leds.visiting.srgb import LINEAR_OF_SRGB
from pixelchain.render import kernels
from pixelchain.render.fade import now_ms
from pixelchain.render.lightness import FULL_LIGHTNESS, LIGHTNESS_STEP, level_of
from pixelchain.render.sources import PICTURE_TILE_VALUES, TILE, blank_values
from pixelchain.system.scheduler import give_way

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator

    from pixelchain.hints import Ticks, Values
    from pixelchain.lights.chain import Chain, Light
    from pixelchain.render.sources import Source

    Stills = list[Source | None]


def brightest(chain: Chain, light: Light) -> int:
    """The brightness of its brightest lit part, or 0."""
    parts = chain.lights if light is chain.lights[0] else [light]
    return max([part.look.brightness for part in parts if part.zones and chain.is_lit(part)] + [0])


def _draw(
    chain: Chain, light: Light, first: int, to: Values, count: int, stills: Stills, now: Ticks
) -> None:
    """Draw up to a tile of a light, from its pixel `first` on. With no stills, as it is seen."""
    strip, (begin, length, reverse) = chain.strip, light.span
    start, stride = begin + (length - first - count if reverse else first), len(chain.emitters)
    parts = chain.lights if light is chain.lights[0] else [light]
    most = level_of((brightest(chain, light) or 1) * LIGHTNESS_STEP)
    for part in parts:
        for zone in part.zones:
            at = max(start, zone.start)
            pixels = min(start + count, zone.start + zone.count) - at
            if pixels <= 0:
                continue
            if not stills:
                factor = (zone.advance(now) << 15) // FULL_LIGHTNESS
                if factor:
                    zone.draw_tile(strip.canvas, at, pixels, now, True)
            else:
                source = strip.canvas if chain.streaming else stills[chain.lights.index(part)]
                assert source
                source.draw(TILE, 0, at, pixels, stride, now)
                brightness = part.look.brightness if chain.is_lit(part) else 0
                level = level_of(brightness * LIGHTNESS_STEP)
                factor = (level << 15) // most
            kernels.dim(0, TILE, pixels * stride, factor)
            i = (at - start) * stride
            kernels.copy(i, to, TILE, i + pixels * stride, -i)
    if reverse:
        kernels.flip(0, to, count * stride, stride)


def capture(chain: Chain, light: Light, stills: Stills, now: Ticks) -> Iterator[Values]:
    """A light's colours in linear light, relative to its brightest part, a tile at a time."""
    stride = len(chain.emitters)
    for first in range(0, light.span.length, PICTURE_TILE_VALUES // stride):
        count = min(PICTURE_TILE_VALUES // stride, light.span.length - first)
        tile = blank_values(count * stride)
        _draw(chain, light, first, tile, count, stills, now)
        yield tile
        give_way()


def preview(chain: Chain, light: Light, start: int, count: int) -> bytearray:
    """Part of a light in sRGB. It is dimmed by lightness, so a screen still shows a dim light."""
    stride = len(chain.emitters)
    srgb, per_tile = bytearray(count * stride), PICTURE_TILE_VALUES // stride
    tile = blank_values(min(count, per_tile) * stride)
    for done in range(0, count, per_tile):
        pixels = min(per_tile, count - done)
        _draw(chain, light, start + done, tile, pixels, [], now_ms())
        kernels.to_srgb(done * stride, srgb, LINEAR_OF_SRGB, (done + pixels) * stride, tile, 0)
        give_way()
    return srgb
