"""What shows over a light for a while, and leaves its look alone: a flash, a notice or a trial."""

from time import ticks_diff

from micropython import const

from pixelchain.render.fade import Fade

TYPE_CHECKING = False
if TYPE_CHECKING:
    from pixelchain.hints import Ticks

# The kinds, from the lowest to the one that lies on top.
TRIAL = const(0)  # It shows a definition that someone is editing.
FLASH = const(1)
NOTICE = const(2)
_BLINK_MS = const(500)


class Overlay(Fade):
    """Its origin is the source that it shows, or None for the light's own."""

    lightness: int
    kind = NOTICE
    dark_half: int | None = None  # A flash is dark in each first (0) or second (1) half second.

    def lightness_at(self, now: Ticks) -> int:
        half = ticks_diff(now, self.start_ms) // _BLINK_MS % 2
        return 0 if half == self.dark_half else self.lightness
