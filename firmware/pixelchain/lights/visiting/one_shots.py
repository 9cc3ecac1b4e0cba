"""Makes the end of a one-shot effect, such as Sunrise, the light's steady look."""

from pixelchain.leds.colorimetry import decode_srgb, kelvin_range, linear
from pixelchain.lights.commanding import Draft
from pixelchain.lights.effect_source import Effect
from pixelchain.render.fade import now_ms
from pixelchain.render.lightness import LIGHTNESS_STEP, level_of
from pixelchain.render.sources import TILE

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from pixelchain.hints import Color
    from pixelchain.lights.chain import Chain, Light
    from pixelchain.lights.installation import Installation

_FULL_VALUE = 65535


def _nearest(low: int, high: int, value_at: Callable[[int], float], wanted: float) -> int:
    """Where a rising function comes closest to a value."""
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (middle, high) if value_at(middle) < wanted else (low, middle)
    return low if wanted - value_at(low) < value_at(high) - wanted else high


def _coolness(pixel: list[int], emitters: str) -> float:
    """It rises with a white's kelvin."""
    warmest, coolest = (3, 4) if emitters == "RGBWC" else (0, 2)
    return (pixel[coolest] - pixel[warmest]) / (sum(pixel) or 1)


def _as_color(pixel: list[int], chain: Chain) -> tuple[Color, float]:
    """A colour, and the share of its full light, that give this pixel."""
    emitters, mixer, peak = chain.emitters, chain.mixer, max(pixel)
    if not peak:
        return 3000, 0
    low, high = kelvin_range(emitters)
    kelvin = _nearest(
        low,
        high,
        lambda each: _coolness(linear(each, emitters, mixer), emitters),
        _coolness(pixel, emitters),
    )
    white = linear(kelvin, emitters, mixer)
    share = sum(pixel) / sum(white)
    off_white = max([abs(value - share * each) for value, each in zip(pixel, white)])
    if emitters == "AWC" or (off_white < peak / 200 and share < 1.01):
        return kelvin, share
    channels = pixel if emitters == "RGBW" or any(pixel[3:]) else pixel[:3]
    color = [_nearest(0, 255, decode_srgb, value * _FULL_VALUE / peak) for value in channels]
    return color, peak / _FULL_VALUE


def run(installation: Installation, chain: Chain, light: Light) -> None:
    source, draft, stride = light.source, Draft(chain), len(chain.emitters)
    assert isinstance(source, Effect)
    first, length, backwards = source.span
    if source.joined:  # All parts of a join end alike.
        first += (length - 1) * backwards
    elif not source.view:
        first = light.span.first
    Effect.draw(source, TILE, 0, first, 1, stride, now_ms())
    color, share = _as_color(list(TILE[:stride]), chain)
    for index, part in enumerate(chain.lights):
        if part.source is source:
            wanted = share * level_of(part.look.brightness * LIGHTNESS_STEP)
            brightness = _nearest(1, 255, lambda each: level_of(each * LIGHTNESS_STEP), wanted)
            named = {"effect": None, "color": color}
            draft.give(index, dict(named, brightness=brightness), named)
    # At once: a fade of the colours against one of the brightness would swell or dip between.
    installation.push(installation.change(draft, 0, True))
