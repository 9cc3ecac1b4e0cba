"""Keeps the dark LEDs of a shape dark. It works on the wire's bytes, so no source can light one."""

import micropython
from micropython import const

from pixelchain.leds.encoder import Encoder

TYPE_CHECKING = False
if TYPE_CHECKING:
    from pixelchain.hints import Run, Values, ptr8, ptr16

_DARK = const(0xFFFF)
# How `blank` weighs the bytes that it clears.
_EACH_ONE = const(0)
SUMMED = const(1)
IN_SERIES = const(2)
CLOCKED = const(3)


@micropython.viper
def blank(
    place: ptr16, led: ptr8, first: int, count: int, at: int, step: int, size: int, weighing: int
) -> int:
    """Clear `size` bytes of each dark LED. Return their steps of PWM at current 1, or their count."""
    place = ptr16(int(place) + first + first)
    led = ptr8(int(led) + at)
    total = 0
    while count:
        if place[0] == _DARK:
            steps = 0
            at = 0
            while at < size:
                if weighing != IN_SERIES:
                    steps += led[at]
                elif led[at] > steps:
                    steps = led[at]
                led[at] = 0
                at += 1
            if weighing == CLOCKED:
                total += steps * (ptr8(int(led) - 1)[0] & 31)
            else:
                total += steps * 31 if weighing else 1
        place = ptr16(int(place) + 2)
        led = ptr8(int(led) + step)
        count -= 1
    return total


class Stencil(Encoder):
    table: Values
    weighing: int

    def demand_ua(self, frame: Values, i: int, count: int, solid: int, start: int = 0) -> int:
        size = 0 if solid else 2 * self.channels
        dark = blank(self.table, frame, start, count, 2 * i, size, size, _EACH_ONE)
        return Encoder.demand_ua(self, frame, i, count - dark if solid else count, solid)

    def encode(self, frame: Values, i: int, start: int, count: int, run: Run) -> int:
        return self._darkened_ua(Encoder.encode(self, frame, i, start, count, run), start, count)

    def encode_again(self, frame: Values, i: int, run: Run) -> int:
        return self._darkened_ua(Encoder.encode_again(self, frame, i, run), run.start, run.count)

    def _darkened_ua(self, draw_ua: int, start: int, count: int) -> int:
        step = self.pixel_bytes
        j = (self.mirror - 1 - start if self.mirror else start) * step + self.first_byte
        j, step = j + self.clocked, -step if self.mirror else step
        steps = blank(self.table, self.wire, start, count, j, step, self.channels, self.weighing)
        saved_ua = self.steps_ua(steps)  # That errs upwards, so a little less is taken off.
        return min(draw_ua, draw_ua - saved_ua + (saved_ua >> 10) + 2)


def stencil_for(kind: type[Encoder]) -> type[Stencil]:
    """With all in which that kind differs from the plain one. Calling a closure would allocate."""

    class OfKind(Stencil):
        run_ua, sum_quarters, by_pixel = kind.run_ua, kind.sum_quarters, kind.by_pixel

    return OfKind
