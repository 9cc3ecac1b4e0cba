"""Darkens the part of a zone that wipes have not lit. It is loaded at the first wipe, and stays."""

from micropython import const

from pixelchain.render import kernels
from pixelchain.render.fade import DONE, Fade
from pixelchain.render.sources import TILE

TYPE_CHECKING = False
if TYPE_CHECKING:
    from pixelchain.hints import Ticks

MOST_FRONTS = const(4)


class Mask(Fade):
    """Its origin is how lit the zone was before its fronts, out of DONE. A later front wins."""

    def __init__(self, start: int, count: int, lit: int) -> None:
        self.origin, self._start, self._count = lit, start, count
        self._fronts: list[tuple[Fade, bool]] = []  # Each one's origin is what it leaves behind.

    def add(self, lit: int, reverse: bool, duration_ms: int, now: Ticks) -> None:
        fronts = self._fronts + [(Fade(now, duration_ms, lit), reverse)]
        while len(fronts) > MOST_FRONTS:
            fronts.pop(-2)  # The earlier ones have come further, so they matter more.
        self._fronts, self.start_ms, self.duration_ms = fronts, now, duration_ms

    def darken(self, start: int, count: int, stride: int, now: Ticks) -> None:
        """Between two edges all pixels are alike, so they are dimmed in runs."""
        first = pixel = start - self._start
        while pixel < first + count:
            lit, end = self.origin, first + count
            for front, reverse in self._fronts:
                covered = front.progress(now) * self._count
                if reverse:
                    covered = DONE * self._count - covered
                edge = covered // DONE  # The one pixel that is partly passed.
                passed = DONE if pixel < edge else covered % DONE if pixel == edge else 0
                lit += (front.origin - lit) * ((DONE - passed if reverse else passed) >> 1) >> 14
                if pixel <= edge:
                    end = min(end, max(edge, pixel + 1))
            kernels.dim((pixel - first) * stride, TILE, (end - first) * stride, lit)
            pixel = end
