"""A text that stands or scrolls on a light with rows.

Machine code is scarce, so it has no kernel of its own. It keeps a word for each pixel of the rows
that it covers, which says whether that is lit. `pick` takes those to the LEDs, and then reads them
as the places of a picture with two pixels: black, and the text's colour.
"""

from array import array
from time import ticks_diff

from pixelchain.render import kernels
from pixelchain.render.sources import Source
from pixelchain.system.paging import LINGERS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from pixelchain.hints import Ticks, Values
    from pixelchain.render.optional.view import View

LIFE = LINGERS  # Each text has its own copy of this code, which goes with it.
_BY_X = array("i", (0, 1, 0))


class Text(Source):
    """commands/visiting/text.py fills one in."""

    pick: Callable[..., int]
    view: View
    inks: Values
    pieces: list[bytearray]  # The columns from the left, whose lowest bit is the top row.
    column_bytes: int
    magnified: int  # So many pixels wide and high is a bit.
    bands: list[Values]  # Each has whole rows, and all but the last have equally many.
    first_pixel: int  # Of the first band.
    row_pixels: int
    start_ms: Ticks
    step_ms: int
    lap: int  # The steps from when it comes in until it has left.
    # How far its first column has come from beyond the right edge. The bands show this.
    steps = 0

    def _byte_at(self, at: int) -> int:
        if at >= 0:
            for piece in self.pieces:
                if at < len(piece):
                    return piece[at]
                at -= len(piece)
        return 0

    def scroll(self, steps: int) -> None:
        width, magnified, size = self.row_pixels, self.magnified, self.column_bytes
        moved = steps - self.steps
        if 0 <= moved < width:
            for band in self.bands:
                kernels.copy(0, band, band, len(band) - moved, moved)
        else:
            moved = width
        for x in range(width - moved, width):
            at, row = (steps - width + x) // magnified * size, 0
            bits = self._byte_at(at) | self._byte_at(at + size - 1) << 8
            for band in self.bands:
                at = x
                while at < len(band):
                    band[at] = bits >> row // magnified & 1
                    at, row = at + width, row + 1
        self.steps = steps

    def draw(self, to: Values, i: int, start: int, count: int, stride: int, now: Ticks) -> None:
        if self.moving:
            steps = max(0, ticks_diff(now, self.start_ms)) // self.step_ms % self.lap
            if steps != self.steps:
                self.scroll(steps)
        view, pick = self.view, self.pick
        low, wanted = self.first_pixel, 0
        # The LEDs' words lie at the end of their values, so each is read before a colour covers it.
        first, words = view.entry_of(start), i + count * (stride - 1)
        kernels.dim(words, to, words + count, 0)
        for band in self.bands:
            high = low + len(band)
            if wanted < high:
                wanted = pick(view.table, view.axes, first, count, low, high, to, words, band, 1, 0)
            low = high
        pick(to, _BY_X, words, count, 0, 2, to, i, self.inks, stride, 0)


def run() -> Text:
    from pixelchain.render.optional.view import pick

    text = Text()
    text.pick = pick
    return text
