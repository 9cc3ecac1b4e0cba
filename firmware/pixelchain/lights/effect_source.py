"""An effect as it runs on one light."""

from time import ticks_diff, ticks_ms

from micropython import const

from pixelchain.effects import engine
from pixelchain.effects.program import FINISHED, FLAGS, FLAT, INTENSITY, SPEED
from pixelchain.render.sources import Spread

TYPE_CHECKING = False
if TYPE_CHECKING:
    from pixelchain.hints import Span, State, Ticks, Values

_LONGEST_STEP_MS = const(60_000)
_OLDEST_MS = const(100_000_000)
_FINE_BITS = const(6)  # The time's fraction, which leaves its 24 whole bits a small int.
_FINE_MASK = const((1 << 24 + _FINE_BITS) - 1)


class Effect(Spread):
    def __init__(
        self, span: Span, state: State, program: bytearray, stops: Values, uses_color: bool
    ) -> None:
        program[SPEED], program[INTENSITY] = state["speed"], state["intensity"]
        self.span = span
        self.program = program
        self.stops = stops
        self.uses_color = uses_color
        self.solid = 2 if program[FLAGS] & FLAT else 0
        self.moving, self.finished = True, False
        # From an eighth of normal speed to eight times.
        self._rate = int(8 ** (state["speed"] / 50 - 1) * (1 << _FINE_BITS) + 0.5)
        self._fine_time = self._age_ms = 0
        self._drawn_ms = ticks_ms()

    def carry_on(self, old: "Effect") -> None:
        """Take over its clock, so that a change of speed or colour causes no jump."""
        self._fine_time, self._age_ms, self._drawn_ms = old._fine_time, old._age_ms, old._drawn_ms

    def draw_window(
        self, to: Values, i: int, first: int, count: int, stride: int, now: Ticks
    ) -> None:
        step_ms = ticks_diff(now, self._drawn_ms)
        if step_ms:
            self._drawn_ms = now
            step_ms = 0 if step_ms < 0 else min(step_ms, _LONGEST_STEP_MS)
            if self._age_ms < _OLDEST_MS:
                self._age_ms += step_ms
            # The sum of the two could leave the small ints. Their difference cannot.
            self._fine_time = self._fine_time - (_FINE_MASK - step_ms * self._rate) - 1 & _FINE_MASK
        outlook = engine.draw(
            self.program,
            self.stops,
            to,
            i,
            first,
            count,
            self.span[1],
            stride,
            self._fine_time >> _FINE_BITS,
            self._age_ms,
        )
        self.moving, self.finished = not outlook, outlook == FINISHED
