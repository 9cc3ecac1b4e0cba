"""What `paint_places` needs to know of a program on one light: which way it runs, and more."""

from array import array

from micropython import const

from pixelchain.effects.program import (
    COLOR_BYTES,
    CONSTANT_COUNT,
    FLAGS,
    HEADER_BYTES,
    HIGHLIGHTS,
    NOISE,
    SPARKLE,
    STROKE_BYTES,
    STROKE_COUNT,
    SUM_BYTES,
    SUM_COUNT,
)
from pixelchain.render.optional.view import ACROSS, ALONG, CLOSED, LENGTH

TYPE_CHECKING = False
if TYPE_CHECKING:
    from pixelchain.hints import Values
    from pixelchain.render.optional.view import View

# The bearings start with three words that give `pick` a pixel's number in its row, and the length.
# Then come three for along and three for across, of which a place gives `a + place * b + y * c`.
# Then the rows, whether it is a ring, where the program's courses start, whether the wire runs
# across, and two words to add to b and c, of which one marks the rows that the wire runs in.
ROW_PIXELS = const(3)
ROWS_ALIKE = const(16)  # And there are so many strokes that copying a row beats drawing it.
_LEFT = const(1)
_DOWN = const(2)
_UP = const(3)


def bearings(view: View, program: bytearray, direction: str | None) -> Values:
    """A line has only left and right, and no use for what the program says of panels."""
    axes, table = view.axes, view.table
    along, across = list(axes[ALONG : ALONG + 3]), list(axes[ACROSS : ACROSS + 3])
    length, rows = axes[LENGTH], view.pixels // axes[LENGTH]
    way = "right left down up".split().index(direction) if direction else 0
    courses = alike = 0
    marks = [0, 0]
    if rows > 1:
        strokes = HEADER_BYTES + 2 * program[CONSTANT_COUNT] + SUM_BYTES * program[SUM_COUNT]
        end = strokes + STROKE_BYTES * program[STROKE_COUNT]
        more = len(program) - end - (COLOR_BYTES if program[FLAGS] & HIGHLIGHTS else 0)
        if more and not direction:
            way = program[end]
        if more > 1:
            courses = end + 1
        else:
            kinds = [program[at] for at in range(strokes, end, STROKE_BYTES)]
            alike = len(kinds) > 2 and NOISE not in kinds and SPARKLE not in kinds
        if way >= _DOWN:
            along, across, length, rows = across, along, rows, length
        # The way of the wire changes only the speed of noise, and its rounding.
        ends = [(table[led] ^ table[led - 1]) & 255 for led in range(1, min(len(table), 16))]
        marks[2 * ends.count(0) <= len(ends)] = 1 << 24
    if way == _LEFT or (way == _UP and view.pixels > axes[LENGTH]):
        along = [length - 1 - along[0], -along[1], -along[2]]
    words = along + [length]
    for start, by_x, by_y in (along, across):
        words += [start, by_x, by_y - 256 * by_x]
    wired_across = across[2 if marks[0] else 1] != 0
    return array("i", words + [rows, axes[CLOSED], courses, wired_across] + marks + [alike])
