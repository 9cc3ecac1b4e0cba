"""What a light shows, for a pattern or a preview. It is drawn anew, not read from the wire."""

from time import ticks_ms

from pixelchain.leds.colorimetry import srgb_table
from pixelchain.render import kernels
from pixelchain.render.lightness import FULL_LIGHTNESS, level_of

ON_DEMAND = True
TYPE_CHECKING = False
if TYPE_CHECKING:
    from pixelchain.lights.chain import Chain, Light

_SRGB = srgb_table()


def _draw_dimmed(chain: Chain, light: Light, as_seen: bool) -> memoryview:
    """Draw a light into the shared frame, from its first pixel to its last."""
    frame, stride, now = chain.renderer.frame, len(chain.emitters), ticks_ms()
    parts = chain.lights if light is chain.lights[0] else [light]
    brightest = max([p.state["brightness"] for p in parts if p.zones and p.state["on"]] + [1])
    for part in parts:
        for zone in part.zones:
            if as_seen:
                factor = (zone.draw(frame, now, True) << 15) // FULL_LIGHTNESS
            else:
                source = chain.stream if chain.streaming else part.source or chain.lights[0].source
                assert source
                source.draw(frame, zone.start, zone.count, stride, now)
                level = level_of(part.state["brightness"] * 128) if part.state["on"] else 0
                factor = (level << 15) // level_of(brightest * 128)
            kernels.dim(zone.start * stride, frame, (zone.start + zone.count) * stride, factor)
    i = light.config.get("start", 0) * stride
    end = i + light.config["pixels"] * stride
    if light.config.get("reverse"):
        kernels.flip(i, frame, end, stride)
    return memoryview(frame)[i:end]


def capture(chain: Chain, light: Light) -> memoryview:
    """A light's colours in linear light, relative to its brightest part. Use it at once."""
    return _draw_dimmed(chain, light, False)


def preview(chain: Chain, light: Light, start: int, count: int) -> bytearray:
    """Part of a light in sRGB. It is dimmed by lightness, so a screen still shows a dim light."""
    stride = len(chain.emitters)
    srgb = bytearray(count * stride)
    _draw_dimmed(chain, light, True)
    i = (light.config.get("start", 0) + start) * stride
    kernels.to_srgb(0, srgb, _SRGB, len(srgb), chain.renderer.frame, i)
    chain.renderer.refresh(chain.strip)  # Drawing may have ended a fade that the LEDs have not.
    return srgb
