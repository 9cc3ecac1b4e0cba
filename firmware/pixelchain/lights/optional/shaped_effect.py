"""An effect on a light that has a shape."""

from pixelchain.effects.engine import GRAIN, SHARED_REGISTERS
from pixelchain.effects.optional.places import paint_places
from pixelchain.effects.program import shade
from pixelchain.lights.effect_source import Effect
from pixelchain.render.optional.view import ACROSS, ALONG, LENGTH
from pixelchain.render.span import Span

TYPE_CHECKING = False
if TYPE_CHECKING:
    from pixelchain.hints import Look, Ticks, Values
    from pixelchain.render.optional.view import View


def _turned(view: View, direction: str | None) -> Values:
    """The axes by which an effect runs that way. A line has only left and right."""
    axes, height = view.axes, view.pixels // view.axes[LENGTH]
    upright = direction in ("down", "up") and height > 1
    if upright or direction == "left":
        axes = axes[:]
        for at in range(3):
            if upright:
                axes[ALONG + at], axes[ACROSS + at] = axes[ACROSS + at], axes[ALONG + at]
                axes[LENGTH] = height
            if direction != "down":
                axes[ALONG + at] = (0 if at else axes[LENGTH] - 1) - axes[ALONG + at]
    return axes


class ShapedEffect(Effect):
    view: View

    def __init__(
        self, view: View, look: Look, program: bytearray, stops: Values, uses_color: bool
    ) -> None:
        self.view, self._axes = view, _turned(view, look.direction)
        Effect.__init__(self, Span(0, self._axes[LENGTH], False), look, program, stops, uses_color)

    def draw(self, to: Values, i: int, start: int, count: int, stride: int, now: Ticks) -> None:
        Effect.draw(self, to, i, 0, 0, stride, now)  # No pixel: only the clock and the registers.
        view, program, registers = self.view, self.program, SHARED_REGISTERS
        first = view.entry_of(start)
        paint_places(to, view.table, i, program, registers, GRAIN, self._axes, first, count, stride)
        shade(to, self.stops, program, registers, i, count, stride)
