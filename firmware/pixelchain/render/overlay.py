"""What shows over a light for a while, and leaves its state alone: a flash, a notice or a trial."""

from time import ticks_diff

from micropython import const

from pixelchain.render.fade import Fade

TYPE_CHECKING = False
if TYPE_CHECKING:
    from pixelchain.hints import Ticks

_BLINK_MS = const(500)


class Overlay(Fade):
    """Its origin is the source that it shows, or None for the light's own."""

    lightness: int
    trial = False  # It shows a definition that someone is editing.
    dark_half: int | None = None  # A flash is dark in each first (0) or second (1) half second.

    def lightness_at(self, now: Ticks) -> int:
        half = ticks_diff(now, self.start_ms) // _BLINK_MS % 2
        return 0 if half == self.dark_half else self.lightness
