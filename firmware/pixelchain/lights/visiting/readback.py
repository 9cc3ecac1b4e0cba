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


def parts_of(chain: Chain, light: Light) -> list[Light]:
    """layers.py has the same, but loading it would take a kilobyte more."""
    return chain.lights if light is chain.lights[0] else [light]


def brightest(chain: Chain, light: Light) -> int:
    """The brightness of its brightest lit part, or 0."""
    parts = parts_of(chain, light)
    return max([part.look.brightness for part in parts if part.zones and chain.is_lit(part)] + [0])


def _draw_leds(
    chain: Chain, light: Light, start: int, to: Values, count: int, stills: Stills, now: Ticks
) -> None:
    """Draw up to a tile of a light, from the chain's LED `start` on. With no stills, as it is seen."""
    strip, stride = chain.strip, len(chain.emitters)
    most = level_of((brightest(chain, light) or 1) * LIGHTNESS_STEP)
    for part in parts_of(chain, light):
        for zone in part.zones:
            # Where a segment wraps round a ring, its LEDs count on past the last.
            first = start - chain.config["pixels"] * (zone.start < light.span.first)
            at = max(first, zone.start)
            pixels = min(first + count, zone.start + zone.count) - at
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
                share = part.source.share if part.source and not chain.streaming else 255
                level = level_of(brightness * LIGHTNESS_STEP * share // 255)
                factor = (level << 15) // most
            kernels.dim(0, TILE, pixels * stride, factor)
            if strip.stickers and not stills:
                strip.stickers.draw(at, pixels)
            i = (at - first) * stride
            kernels.copy(i, to, TILE, i + pixels * stride, -i)


def _draw(
    chain: Chain, light: Light, first: int, to: Values, count: int, stills: Stills, now: Ticks
) -> None:
    """The same, from the light's own LED `first` on."""
    (begin, length, reverse), stride = light.span, len(chain.emitters)
    start = begin + (length - first - count if reverse else first)
    _draw_leds(chain, light, start, to, count, stills, now)
    if reverse:
        kernels.flip(0, to, count * stride, stride)


def _draw_shaped(
    chain: Chain, light: Light, low: int, to: Values, count: int, stills: Stills, now: Ticks
) -> None:
    """The same, from the pixel `low` of its shape on."""
    from pixelchain.render.optional.view import pick

    view, stride, leds = light.view, len(chain.emitters), blank_values(PICTURE_TILE_VALUES)
    assert view
    for zone in chain.strip.zones if light is chain.lights[0] else light.zones:
        end, turn = zone.start + zone.count, view.leds * (zone.start < light.span.first)
        for start in range(zone.start, end, len(leds) // stride):
            some = min(len(leds) // stride, end - start)
            if view.next_pixel(start, some, low) < low + count:
                _draw_leds(chain, light, start + turn, leds, some, stills, now)
                first = view.entry_of(start)
                pick(view.table, view.axes, first, some, low, low + count, leds, 0, to, stride, 1)
                give_way()


def capture(
    chain: Chain, light: Light, stills: Stills, now: Ticks, start: int = 0
) -> Iterator[Values]:
    """A light's colours in linear light, relative to its brightest part, a tile at a time."""
    stride = len(chain.emitters)
    pixels, draw = (light.view.pixels, _draw_shaped) if light.view else (light.span.length, _draw)
    for first in range(start, pixels, PICTURE_TILE_VALUES // stride):
        count = min(PICTURE_TILE_VALUES // stride, pixels - first)
        tile = blank_values(count * stride)
        draw(chain, light, first, tile, count, stills, now)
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
