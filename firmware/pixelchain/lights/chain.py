"""A running chain and its lights. config/visiting/assembly.py makes them."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from pixelchain.hints import ChainConfig, Look, Mixer, Place, Span
    from pixelchain.render.optional.view import View
    from pixelchain.render.sources import Pixels, Source
    from pixelchain.render.strip import Strip
    from pixelchain.render.zone import Zone


class Light:
    id: int
    span: Span
    view: View | None = None  # If its chain has a shape.
    joined: Place | None = None  # Where it lies in its join's picture, if it has one.
    look: Look
    source: Source | None  # Parts that look alike share one. None until visiting/lighting_up.py.
    zones: tuple[Zone, ...]
    fine_brightness = 0  # In 256ths, from the last time that its chain scaled it.


class Chain:
    config: ChainConfig
    emitters: str
    mixer: Mixer = None
    lights: list[Light]  # Its own comes first, and has the pixels outside any segment.
    strip: Strip
    picture: Pixels | None = None  # It has no tiles while it is only on the flash.
    picture_unsaved = False
    stream: Any = None  # A Stream of network/optional/streams.py, if the chain allows one.
    streaming = False
    limited = False  # A power limit is dimming it, as clients were told.
    silent_ms = 0  # Since its last frame, if it resends.
    probed_pixels = probe_left_ms = 0  # While the wizard's marks stand in for the light.

    def looks(self) -> list[Look]:
        return [light.look for light in self.lights]

    def is_lit(self, light: Light) -> bool:
        return light not in self.stream.muted if self.streaming else light.look.on
