"""An effect on a light that has a shape."""

from pixelchain.effects.engine import GRAIN, SHARED_REGISTERS
from pixelchain.effects.optional.bearings import ROW_PIXELS, ROWS_ALIKE, bearings
from pixelchain.effects.optional.places import paint_places
from pixelchain.effects.program import shade
from pixelchain.lights.effect_source import Effect
from pixelchain.render.optional.view import SCRATCH, pick
from pixelchain.render.span import Span

TYPE_CHECKING = False
if TYPE_CHECKING:
    from pixelchain.hints import Look, Ticks, Values
    from pixelchain.render.optional.view import View


class ShapedEffect(Effect):
    view: View

    def __init__(
        self, view: View, look: Look, program: bytearray, stops: Values, uses_color: bool
    ) -> None:
        self.view, self._axes = view, bearings(view, program, look.direction)
        span = Span(0, self._axes[ROW_PIXELS], False)
        Effect.__init__(self, span, look, program, stops, uses_color)
        self.span = span  # A join's direction must not turn it, since the axes have that.

    def draw(self, to: Values, i: int, start: int, count: int, stride: int, now: Ticks) -> None:
        view, axes = self.view, self._axes
        first, length = view.entry_of(start), axes[ROW_PIXELS]
        if axes[ROWS_ALIKE] and length * stride <= len(SCRATCH):  # So one row is drawn for all.
            Effect.draw(self, SCRATCH, 0, 0, length, stride, now)
            pick(view.table, axes, first, count, 0, length, to, i, SCRATCH, stride, 0)
            return
        Effect.draw(self, to, i, 0, 0, stride, now)  # No pixel: only the clock and the registers.
        program, registers = self.program, SHARED_REGISTERS
        paint_places(to, i, view.table, program, registers, GRAIN, axes, first, count, stride)
        shade(to, self.stops, program, registers, i, count, stride)
