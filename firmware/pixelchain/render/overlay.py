"""Blinking, for attention."""

from time import ticks_diff, ticks_ms

from micropython import const

from pixelchain.leds.colorimetry import linear
from pixelchain.lights import commanding
from pixelchain.render import sources
from pixelchain.render.fade import Fade

ON_DEMAND = True
TYPE_CHECKING = False
if TYPE_CHECKING:
    from pixelchain.hints import Json, Ticks
    from pixelchain.lights.chain import Chain, Light

FLASH_MS = {"short": 2000, "long": 10_000}
_BLINK_MS = const(500)


class Flash(Fade):
    """Blinks over a light, and leaves its state alone."""

    def __init__(
        self, now: Ticks, kind: str, source: sources.Source | None, lightness: int, lit: bool
    ) -> None:
        super().__init__(now, FLASH_MS[kind])
        self.source = source
        self._lightness = lightness
        self._starts_lit = lit

    def lightness(self, now: Ticks) -> int:
        even = ticks_diff(now, self._start_ms) // _BLINK_MS % 2 == 0
        return self._lightness if even == self._starts_lit else 0


def start_flash(chain: Chain, light: Light, kind: str, changes: Json) -> None:
    now = ticks_ms()
    color = changes.get("color")
    source = None if color is None else sources.Solid(linear(color, chain.emitters))
    lit = not (
        commanding.overview(chain, commanding.states_of(chain))[0]
        if light is chain.lights[0]
        else light.state
    )["on"]
    for each in chain.lights if light is chain.lights[0] else [light]:
        lightness = changes.get("brightness", each.state["brightness"]) * 128
        flash = Flash(now, kind, source, lightness, lit or source is not None)
        for zone in each.zones:
            zone.flash = flash
    chain.renderer.refresh(chain.strip)
