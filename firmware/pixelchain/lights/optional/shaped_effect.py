"""An effect on a light that has a shape."""

from pixelchain.effects.engine import GRAIN, SHARED_REGISTERS
from pixelchain.effects.optional.places import paint_places
from pixelchain.effects.program import shade
from pixelchain.lights.effect_source import Effect
from pixelchain.render.optional.view import LENGTH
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
        Effect.__init__(self, Span(0, view.axes[LENGTH], False), look, program, stops, uses_color)
        self.view = view

    def draw(self, to: Values, i: int, start: int, count: int, stride: int, now: Ticks) -> None:
        Effect.draw(self, to, i, 0, 0, stride, now)  # No pixel: only the clock and the registers.
        view, program, registers = self.view, self.program, SHARED_REGISTERS
        first = view.entry_of(start)
        paint_places(to, view.table, i, program, registers, GRAIN, view.axes, first, count, stride)
        shade(to, self.stops, program, registers, i, count, stride)
