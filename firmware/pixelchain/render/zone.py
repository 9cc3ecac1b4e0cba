"""A run of pixels on its way from what it showed to what it should show."""

from micropython import const

from pixelchain.leds.encoder import COLOR
from pixelchain.render import kernels
from pixelchain.render.fade import DONE, MAX_TRANSITION_MS, Fade
from pixelchain.render.lightness import level_of
from pixelchain.render.sources import TILE, TILE_VALUES, Solid

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from pixelchain.hints import Ticks
    from pixelchain.render.overlay import Overlay
    from pixelchain.render.sources import Canvas, Source

# Why a zone needs a frame, if it does.
MOVING = const(1)  # Only its source moves, so all else is as it was in the last frame.
CHANGING = const(2)


class Zone:
    """Lightness and colours fade apart: the one evenly to the eye, the other in linear light.

    A zone draws its source to the canvas. While it mixes, has an overlay or is masked, it is drawn
    tile by tile, and the canvas keeps what it fades from.
    """

    mask: Any = None  # A Fade that darkens some pixels of a tile, as a wipe does.
    overlay: Overlay | None = None
    beneath: Any = None  # The next overlay and what is beneath that: a frame must allocate nothing.
    floor_quarters = 4  # A light of a few pixels has a higher floor, for even steps.

    def __init__(self, start: int, count: int, source: Source) -> None:
        self.start = start
        self.count = count
        self.source = source
        self.lightness = 0  # Where it is heading.
        self.dimming: Fade | None = None
        self.mixing: Fade | None = None
        self.stale = CHANGING
        # Of the last frame.
        self.level = self.draw_ua = 0
        self.full_ua = 0  # What a power limit reckons that it draws at the full level.
        self.solid = COLOR
        self.encoding = 0  # The encoder's gain, current and period, packed.

    def lightness_at(self, now: Ticks) -> int:
        fade = self.dimming
        if fade:
            progress = fade.progress(now)
            if progress < DONE:
                origin: int = fade.origin
                return origin + ((self.lightness - origin) * progress >> 15)
            self.dimming = None
        return self.lightness

    def dim(self, lightness: int, duration_ms: int, now: Ticks) -> None:
        showing = self.lightness_at(now)
        self.dimming = (
            Fade(now, duration_ms, showing) if duration_ms and showing != lightness else None
        )
        self.lightness = lightness

    def recolor(self, canvas: Canvas, source: Source, duration_ms: int, now: Ticks) -> None:
        """Call after `dim`. A zone that is fading out keeps its colours."""
        if not (duration_ms and self.lightness_at(now)):
            self.source, self.mixing = source, None
        elif self.lightness and (self.mixing or source is not self.source):
            self.hold(canvas, now, False)
            assert self.mixing
            self.source, self.mixing.duration_ms = source, duration_ms

    def hold(self, canvas: Canvas, now: Ticks, as_seen: bool) -> None:
        """Begin a mix from the colours now showing. `recolor` must follow, to say where it goes.

        `as_seen` takes a copy of them, the mask included.
        """
        origin, stride = self.source, canvas.stride
        if self.mixing or as_seen or not (origin.moving and canvas.fades_alive):
            solid = self._solid_beneath() and not self.mask
            end, per_tile = self.start + (1 if solid else self.count), TILE_VALUES // stride
            for start in range(self.start, end, per_tile):
                count = min(per_tile, end - start)
                self.draw_beneath(canvas, start, count, now, as_seen)
                i = start * stride
                kernels.copy(i, canvas.values, TILE, i + count * stride, -i)
            origin = Solid(TILE[:stride], COLOR) if solid else canvas
        self.mixing = Fade(now, MAX_TRANSITION_MS, origin)
        self.mixing.from_ua = self.full_ua

    def advance(self, now: Ticks) -> int:
        """Drop what is over, set `level` and `solid`, and return the lightness that shows."""
        lightness = self.lightness_at(now)
        dark = not (lightness or self.lightness or self.dimming)
        if self.mixing and (dark or self.mixing.progress(now) == DONE):
            self.mixing = None
        if self.mask and (dark or self.mask.progress(now) == DONE):
            self.mask = None
        solid = 0 if self.mask else self._solid_beneath()
        overlay = self.overlay
        while overlay and overlay.progress(now) == DONE:
            overlay = self.overlay = self.beneath and self.beneath[0]
            if overlay:
                self.beneath = self.beneath[1]
        if overlay:
            lightness = overlay.lightness_at(now)
            if overlay.origin:
                solid = overlay.origin.solid
        self.level, self.solid = level_of(lightness), solid if lightness else COLOR
        return lightness

    def overlays(self) -> list[Overlay]:
        """The top one first."""
        found, pair = [], (self.overlay, self.beneath)
        while pair and pair[0]:
            found.append(pair[0])
            pair = pair[1]
        return found

    def end_overlays(self, kinds: tuple[int, ...]) -> None:
        """They end in every zone that shows them."""
        for overlay in self.overlays():
            if overlay.kind in kinds:
                overlay.duration_ms = 0

    def outlook(self) -> int:
        """What `stale` becomes after a frame."""
        if self.dimming or self.mixing or self.overlay or self.mask:
            return CHANGING
        return MOVING if self.level and self.source.moving else 0

    def shown(self) -> Source:
        source: Source = (self.overlay and self.overlay.origin) or self.source
        return source

    def restless(self) -> Source | None:
        """The effect that it shows, if only watching can tell how much that will draw."""
        source = self.shown()
        watched = self.level and source.moving and not (source.swells or source.solid)
        return source if watched and not (self.mixing and source is self.source) else None

    def draw_tile(self, canvas: Canvas, start: int, count: int, now: Ticks, masked: bool) -> None:
        if self.overlay and self.overlay.origin:
            self.overlay.origin.draw(TILE, 0, start, count, canvas.stride, now)
        else:
            self.draw_beneath(canvas, start, count, now, masked)

    def draw_beneath(
        self, canvas: Canvas, start: int, count: int, now: Ticks, masked: bool
    ) -> None:
        """What shows but for an overlay."""
        stride, mixing = canvas.stride, self.mixing
        self.source.draw(TILE, 0, start, count, stride, now)
        if mixing:
            i, end = start * stride, count * stride
            mixing.origin.draw(canvas.values, i, start, count, stride, now)
            kernels.blend(0, TILE, canvas.values, end, i, mixing.progress(now))
            if canvas.whites_only and self._solid_beneath():
                kernels.through_warm(0, TILE, end)
        if masked and self.mask:
            self.mask.darken(start, count, stride, now)

    def _solid_beneath(self) -> int:
        return 0 if self.mixing and not self.mixing.origin.solid else self.source.solid
