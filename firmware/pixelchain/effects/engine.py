"""Draws a program. Every effect, built in or not, runs through here."""

from array import array

from pixelchain.effects.program import (
    FULL,
    HALF_TURN,
    R_FULL,
    R_HALF_TURN,
    REGISTERS,
    evaluate,
    paint,
    shade,
)

TYPE_CHECKING = False
if TYPE_CHECKING:
    from pixelchain.hints import Values

# All programs share the registers, since each frame fills them anew, but for the first six.
SHARED_REGISTERS = array("i", range(REGISTERS))
SHARED_REGISTERS[3], SHARED_REGISTERS[R_FULL], SHARED_REGISTERS[R_HALF_TURN] = 256, FULL, HALF_TURN
# Random values, the same on every board: each third of Lehmer's generator, 75 modulo 2**16 + 1.
GRAIN = array("H", range(256))
_value = 1
for _index in range(256):
    _value = _value * 75 * 75 % 65537 * 75 % 65537
    GRAIN[_index] = _value - 1


def draw(
    program: bytearray,
    stops: Values,
    canvas: Values,
    at: int,
    first: int,
    count: int,
    length: int,
    stride: int,
    time: int,
    age_ms: int,
) -> int:
    """Draw `count` pixels from `first` on, of a light of `length`, to the canvas from value `at`.

    `time` counts milliseconds at normal speed, and wraps at 2**24. `age_ms` is real time since the
    effect began. Returns MOVING, SETTLED or FINISHED.
    """
    registers = SHARED_REGISTERS
    outlook: int = evaluate(length, age_ms, registers, program, GRAIN, time)
    paint(canvas, at, program, registers, GRAIN, first, count, stride)
    shade(canvas, stops, program, registers, at, count, stride)
    return outlook
