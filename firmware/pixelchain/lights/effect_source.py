"""An effect as it runs on one light."""

from time import ticks_diff, ticks_ms

from micropython import const

from pixelchain.effects import engine
from pixelchain.effects.program import (
    EVEN_REGISTER,
    FINISHED,
    FLAGS,
    FLAT,
    INTENSITY,
    ONE_SHOT,
    R_FULL,
    ROW,
    SPEED,
)
from pixelchain.leds.encoder import FLAT_EFFECT, FLAT_ONE_SHOT
from pixelchain.leds.kernels import sum_values
from pixelchain.render import kernels
from pixelchain.render.fade import now_ms
from pixelchain.render.sources import TILE, Source
from pixelchain.render.span import Span
from pixelchain.system.budgets import PROGRAM_BYTES

TYPE_CHECKING = False
if TYPE_CHECKING:
    from pixelchain.hints import Look, Place, Ticks, Values
    from pixelchain.render.optional.view import View

_LONGEST_STEP_MS = const(60_000)
_SOON_MS = const(2000)  # It waits so long for a start that is still to come.
_OLDEST_MS = const(100_000_000)
_FINE_BITS = const(6)  # The time's fraction, which leaves its 24 whole bits a small int.
_FINE_MASK = const((1 << 24 + _FINE_BITS) - 1)


class Effect(Source):
    view: View | None = None  # Of a light that has a shape.
    direction: str | None = None
    joined = False
    clock_offset_ms: int | None = None  # From the board's ticks to a clock that it shares.

    def __init__(
        self, span: Span, look: Look, program: bytearray, stops: Values, uses_color: bool
    ) -> None:
        self._speed, self._intensity = look.speed, look.intensity
        self.span = span
        self.program = program  # Other lights may have it too, as they may the stops.
        # A report has the name again.
        size_bytes = len(program) + 2 * len((look.effect or "").encode())
        if size_bytes > PROGRAM_BYTES:
            self.size_bytes = size_bytes - PROGRAM_BYTES
        self.stops = stops
        self.moving = True
        if look.direction:
            self.direction = look.direction
        if look.joined:
            self.joined = True
            if look.direction == "left":
                self.span = Span(span.first, span.length, not span.backwards)
        if uses_color:
            self.uses_color = True
        flags = program[FLAGS]
        if flags & FLAT:
            self.solid = FLAT_ONE_SHOT if flags & ONE_SHOT else FLAT_EFFECT
        elif flags & ONE_SHOT or program[EVEN_REGISTER] != R_FULL:
            self.swells = True
        # From an eighth of normal speed to eight times.
        self._rate = int(8 ** (look.speed / 50 - 1) * (1 << _FINE_BITS) + 0.5)
        self._fine_time = self._age_ms = 0
        self._drawn_ms = now_ms()

    def carry_on(self, old: "Effect") -> None:
        """Take over its clock, so that a change of speed or colour causes no jump."""
        self._fine_time, self._age_ms, self._drawn_ms = old._fine_time, old._age_ms, old._drawn_ms

    def plays_once(self) -> int:
        return self.program[FLAGS] & ONE_SHOT

    def heaviest(self) -> Values:
        """The colour of its palette that has the most light, as the tile's first pixel."""
        stops, most = self.stops, -1
        for stop in range(ROW):
            total = sum_values(stops, 0, len(stops), stop, ROW)
            if total > most:
                most = total
                for channel in range(len(stops) // ROW):
                    TILE[channel] = stops[channel * ROW + stop]
        return TILE

    def fall_in(self) -> None:
        """Take the time that the shared clock gives this speed. Whole steps then keep it exact."""
        offset_ms = Effect.clock_offset_ms or 0  # A join's parts on one board share its own.
        if (self.joined or Effect.clock_offset_ms is not None) and not self.plays_once():
            now: Ticks = ticks_ms()
            shared_ms = (now & _FINE_MASK) - (_FINE_MASK - offset_ms) - 1 & _FINE_MASK
            # Its product with the rate, 15 bits at a time to stay within the small ints.
            low = (shared_ms & 0x7FFF) * self._rate
            high = (shared_ms >> 15) * self._rate + (low >> 15)
            self._fine_time, self._drawn_ms = (high & 0x7FFF) << 15 | low & 0x7FFF, now

    def draw(self, to: Values, i: int, start: int, count: int, stride: int, now: Ticks) -> None:
        """As a Spread's, without its second call, which would cost as much as ten pixels."""
        begin, length, reverse = self.span
        step_ms = ticks_diff(now, self._drawn_ms)
        if step_ms > 0 or step_ms < -_SOON_MS:
            self._drawn_ms = now
            step_ms = (
                0 if step_ms < 0 else step_ms if step_ms < _LONGEST_STEP_MS else _LONGEST_STEP_MS
            )
            if self._age_ms < _OLDEST_MS:
                self._age_ms += step_ms
            # The sum of the two could leave the small ints. Their difference cannot.
            self._fine_time = self._fine_time - (_FINE_MASK - step_ms * self._rate) - 1 & _FINE_MASK
        program = self.program
        program[SPEED], program[INTENSITY] = self._speed, self._intensity
        outlook = engine.draw(
            program,
            self.stops,
            to,
            i,
            begin + length - start - count if reverse else start - begin,
            count,
            length,
            stride,
            self._fine_time >> _FINE_BITS,
            self._age_ms,
        )
        if reverse:
            kernels.flip(i, to, i + count * stride, stride)
        if outlook or not self.moving:
            self.moving = None if outlook == FINISHED else not outlook


def effect_on(
    place: Place, look: Look, program: bytearray, stops: Values, uses_color: bool
) -> Effect:
    make = Effect if isinstance(place, tuple) else place.make_effect
    return make(place, look, program, stops, uses_color)  # type: ignore[arg-type]
