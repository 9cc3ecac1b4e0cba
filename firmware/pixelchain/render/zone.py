"""A run of pixels on its way from what it showed to what it should show."""

from pixelchain.render import kernels
from pixelchain.render.fade import DONE, Fade
from pixelchain.render.lightness import level_of

TYPE_CHECKING = False
if TYPE_CHECKING:
    from pixelchain.hints import Ticks, Values
    from pixelchain.render.overlay import Flash
    from pixelchain.render.sources import Source


class Zone:
    """Lightness and colours fade apart: the one evenly to the eye, the other in linear light."""

    source: Source
    flash: Flash | None = None
    # The last drawing's result.
    solid = True
    level = 0
    failed = False
    encoded_as = 0

    _lightness = _from_lightness = 0
    _dimming: Fade | None = None
    _mixing: Fade | None = None
    _leaving: Source | None = None  # An effect that moves on while it fades out.
    _origin_solid = True
    _held = False

    def __init__(self, start: int, count: int, emitters: str, origin: Values) -> None:
        self.start = start
        self.count = count
        self._emitters = emitters
        self.origin = origin  # The colours that a fade began with. The chain's zones share it.

    def moving(self) -> bool:
        return bool(
            self._dimming or self._mixing or self.flash or (self._lightness and self.source.moving)
        )

    def fail(self) -> None:
        """Go dark, because a source has raised. The controller then turns the light off."""
        self.failed = self.solid = True
        self._lightness = self.level = 0
        self._dimming = self._mixing = self._leaving = self.flash = None

    def lightness(self, now: Ticks) -> int:
        if self._dimming:
            progress = self._dimming.progress(now)
            if progress < DONE:
                distance = self._lightness - self._from_lightness
                return self._from_lightness + (distance * progress >> 15)
            self._dimming = None
        return self._lightness

    def hold(self, frame: Values, now: Ticks) -> None:
        """Keep the colours now showing, as the start of a fade. Call before they are changed."""
        stride = len(self._emitters)
        self._origin_solid = self._draw_colors(frame, now, True)
        kernels.copy(self.start * stride, self.origin, frame, (self.start + self.count) * stride, 0)
        self._leaving = self.source if self.source.moving and not self._mixing else None
        self._held = True

    def show(
        self, source: Source, lightness: int | None, duration_ms: int, frame: Values, now: Ticks
    ) -> None:
        """Head for a source and a lightness. With no lightness, that fade runs on as it was."""
        showing = self.lightness(now)
        if lightness is not None:
            self._from_lightness, self._lightness = showing, lightness
            self._dimming = Fade(now, duration_ms) if duration_ms else None
            self.flash, self.failed = None, False
        if not showing or not duration_ms:
            self.source, self._mixing, self._leaving = source, None, None
        elif self._lightness and (self._held or self._mixing or source is not self.source):
            if not self._held:
                self.hold(frame, now)
            self.source, self._mixing = source, Fade(now, duration_ms)
        self._held = False

    def draw(self, frame: Values, now: Ticks, whole: bool = False) -> int:
        """Draw the colours, set `solid` and `level`, and return the lightness.

        Of a solid zone, only the first pixel is drawn, unless it is wanted `whole`.
        """
        lightness = self.lightness(now)
        flash = self.flash
        if flash and flash.progress(now) == DONE:
            flash = self.flash = None
        if flash:
            lightness = flash.lightness(now)
        if not lightness:
            self.solid = True
            if not self._lightness and not self._dimming:
                self._mixing = self._leaving = None
        elif flash and flash.source:
            self.solid = True
            count = self.count if whole else 1
            flash.source.draw(frame, self.start, count, len(self._emitters), now)
        else:
            self.solid = self._draw_colors(frame, now, whole)
        self.level = level_of(lightness)
        return lightness

    def _draw_colors(self, frame: Values, now: Ticks, whole: bool) -> bool:
        stride = len(self._emitters)
        progress = self._mixing.progress(now) if self._mixing else DONE
        if progress == DONE:
            self._mixing = self._leaving = None
        solid = self.source.solid and (progress == DONE or self._origin_solid)
        count = 1 if solid and not whole else self.count
        self.source.draw(frame, self.start, count, stride, now)
        if progress < DONE:
            if self._leaving:
                self._leaving.draw(self.origin, self.start, count, stride, now)
            i = self.start * stride
            end = i + count * stride
            kernels.blend(i, frame, self.origin, end, progress)
            if solid and self._emitters == "AWC":
                kernels.through_warm(i, frame, end)
        return solid
