"""Runs a program's strokes on LEDs that can lie anywhere. On a line, it gives `paint`'s values.

Its machine code comes out of the UARTs' rings, so size counts as much as speed. Viper is best at a
chain of operations that starts with `value`, and has a plain name or number on the right of each.
"""

# mypy: warn-no-return=False

import micropython
from micropython import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from pixelchain.hints import ptr8, ptr16, ptr32

# As in effects/program.py and bearings.py. Viper inlines only its own module's constants.
_FULL = const(0xFFFF)
_HILLS = const(1)
_NOISE = const(2)
_SPARKLE = const(3)
_MIX = const(4)
_BURN = const(5)
_SATURATE = const(2)
_MULTIPLY = const(4)
_MASK = const(8)
_LIGHTEN = const(16)
_RUNS_ACROSS = const(1)
_RUNS_ROUND = const(2)  # Alone it is outward, and with the other bit it is around.
_LENGTH = const(3)
_ALONG_BYTES = const(16)
_ACROSS_BYTES = const(28)
_ROWS = const(10)
_CLOSED = const(11)
_COURSES = const(12)
_WIRED_ACROSS = const(13)
_ROW_MARKS = const(14)
_BELOW_ZERO = const(0x20000000)  # The sign, in a register's 30 bits.
_ROW_APART = const(59)  # In the grain, from one row of the noise's cells to the next.


@micropython.viper
def paint_places(
    pixel: ptr16,
    value: int,
    table: ptr16,
    code: ptr8,
    registers: ptr32,
    grain: ptr16,
    axes: ptr32,
    first: int,
    count: int,
    stride: int,
) -> object:
    """As `paint`, for `count` entries of a table from `first` on."""
    stride *= 2  # In bytes.
    start = value + value + int(pixel)
    size = count * stride
    first = first * 2 + int(table)
    value = int(code)
    count = ptr8(value)[5]
    course = int(axes[_COURSES]) + value
    code = ptr8((ptr8(value)[4] * 2 + ptr8(value)[3]) * 2 + value + 8)
    length = int(axes[_LENGTH])
    runs = scatter = middle = 0
    while count:
        pixel = ptr16(registers)
        if axes[_COURSES]:
            value = course
            course = value + 4
            runs = ptr8(value)[0]
            scatter = int(ptr32(pixel)[ptr8(value)[2]])  # Or the centre: along, and then across.
            middle = int(ptr32(pixel)[ptr8(value)[3]])
            value = int(ptr32(pixel)[ptr8(value)[1]])
        else:
            value = 0
        sideways = value
        value = int(code)
        kind = ptr8(value)[0]
        lane = ptr8(value)[1] * 2 + start
        at = int(ptr32(pixel)[ptr8(value)[2]])
        step = int(ptr32(pixel)[ptr8(value)[3]])
        a = int(ptr32(pixel)[ptr8(value)[4]])
        b = int(ptr32(pixel)[ptr8(value)[5]])
        c = int(ptr32(pixel)[ptr8(value)[6]])
        d = int(ptr32(pixel)[ptr8(value)[7]])
        code = ptr8(value + 8)
        count -= 1
        # A stroke has its own axis, with an `origin` and a `pace`, and one to its side.
        origin = at
        pace = step
        side = 0
        side_pace = 1
        axis = _ALONG_BYTES
        value = kind
        if value == _NOISE:
            side_pace = sideways or step
            apart = 1
            if axes[_WIRED_ACROSS]:  # Its own axis is the one that the wire follows.
                axis = _ACROSS_BYTES
                apart = _ROW_APART
                pace = side_pace
                side_pace = step
                side = at
                origin = 0
        elif value == _SPARKLE:
            sideways = length
        elif runs == _RUNS_ACROSS:  # The rows share the light's length.
            axis = _ACROSS_BYTES
            value = step // int(axes[_ROWS]) * length
            pace = value
            origin = ((value - step) >> 1) + at
        elif value < _NOISE:
            if (runs & _RUNS_ACROSS) | int(axes[_CLOSED]):
                value = (((step >> 8) & _FULL) * length + 0x8000) & 0x3FFF0000
                if value:  # Whole turns, so that a ring has no seam.
                    pace = value // length
                    value = ((value - pace * length) * 256) // length
                    pace = pace * 256 + value
            if runs:  # Distances from the centre count 64ths of a pixel.
                if runs & _RUNS_ACROSS:
                    value = sideways
                    step = (pace * length + 0x8000) >> 16
                else:
                    value = step
                    at = sideways
                    step = 0
                sideways = value >> 6
                pace = side_pace = 64
                origin = (1 - length) * scatter >> 10
                side = (1 - int(axes[_ROWS])) * middle >> 10
        pixel = ptr16(int(axes) + axis)
        value = pace
        origin = int(ptr32(pixel)[0]) * value + origin
        pace = int(ptr32(pixel)[1]) * value
        down = int(ptr32(pixel)[2]) * value
        pixel = ptr16(int(axes) + (_ALONG_BYTES + _ACROSS_BYTES) - axis)
        value = side_pace
        side = int(ptr32(pixel)[0]) * value + side
        side_pace = int(ptr32(pixel)[1]) * value
        side_down = int(ptr32(pixel)[2]) * value
        pixel = ptr16(lane)
        place = ptr16(first)
        end = int(pixel) + size
        if kind == _NOISE:
            value = a >> 16
            now = grain[value & 255]
            soon = grain[(value + 1) & 255] - now
            value = (c - b - 4) >> 1
            if value & _BELOW_ZERO:
                value = 0
            else:
                b += 2
            c = value
            value = (a & _FULL) >> 1
            value = (((((value * value) >> 15) * (49152 - value)) >> 14) * c) >> 15
            d = value
            c -= value
            # Neighbours mostly share a row and a cell, in which the noise is a straight line.
            # The marks put any other row far away, in bits that the grain's index does not use.
            pace += int(axes[_ROW_MARKS])
            down += int(axes[_ROW_MARKS + 1])
            offset = origin
            axis = near = far = slope = row = -1  # `axis` stays so until a row is known.
            while int(pixel) - end:
                value = place[0]
                value = (value >> 8) * down + offset + value * pace
                if (value | axis) >> 16:
                    at = value & _FULL
                    offset = at - value + offset
                    value >>= 16
                    lane = value  # The cells moved. One leaves a side of the last cell to use.
                    if (((value + 1) | 2) - 2) | axis:
                        value = place[0]
                        value = (value >> 8) * side_down + side + value * side_pace
                        a = value & _FULL
                        row = (value >> 16) * (_ROW_APART + 1 - apart) + now
                        lane = 2
                        axis = 0
                    while lane:
                        value = ((origin - offset) >> 16) * apart + row
                        if not lane - 1:
                            value += apart
                        slope = grain[value & 255] * c
                        slope = (grain[(value + soon) & 255] * d + slope) >> 15
                        value = value + (_ROW_APART + 1) - apart
                        step = grain[value & 255] * c
                        value = (grain[(value + soon) & 255] * d + step) >> 15
                        value = ((((value - slope) >> 1) * a) >> 15) + slope + b
                        if lane + 1:
                            near = far
                            far = value
                            lane -= 1
                        else:
                            far = near
                            near = value
                            lane = 0
                    slope = (far - near) >> 1
                    value = at
                pixel[0] = ((value * slope) >> 15) + near
                place = ptr16(int(place) + 2)
                pixel = ptr16(int(pixel) + stride)
        elif kind == _MIX:  # A loop for each mode. `value` points at what lies under the pixel.
            if (c - _FULL) | b:
                value = (c - b + 1) >> 1
                while int(pixel) - end:
                    pixel[0] = ((pixel[0] * value) >> 15) + b
                    pixel = ptr16(int(pixel) + stride)
                pixel = ptr16(lane)
            if a & (_MASK | _LIGHTEN):
                c = (a & _LIGHTEN) - _MASK
                while int(pixel) - end:
                    value = int(pixel) - d
                    if (ptr16(value)[0] - pixel[0]) * c & _BELOW_ZERO:
                        ptr16(value)[0] = pixel[0]
                    pixel = ptr16(int(pixel) + stride)
            elif a:
                b = a & _MULTIPLY
                c = (a & _SATURATE) << 15
                while int(pixel) - end:
                    place = ptr16(int(pixel) - d)
                    value = place[0]
                    if b:
                        value = (((pixel[0] + 1) >> 1) * value) >> 15
                    else:
                        value += pixel[0]
                        if value & c:
                            value = _FULL
                    place[0] = value
                    pixel = ptr16(int(pixel) + stride)
        elif not (kind | step | runs):  # A fill.
            value = at >> 8
            while int(pixel) - end:
                pixel[0] = value
                pixel = ptr16(int(pixel) + stride)
        else:
            runs &= _RUNS_ROUND
            if not runs:
                value = sideways
                origin = value * side + origin
                pace = value * side_pace + pace
                down = value * side_down + down
            scatter = scatter * 256 | runs
            axis = kind - _HILLS
            while int(pixel) - end:
                value = place[0]
                if scatter:
                    row = (value >> 8) * side_down + side + value * side_pace
                    value = (value >> 8) * down + origin + value * pace
                    if runs:
                        near = value
                        if value & _BELOW_ZERO:
                            value = 0 - value
                        far = value
                        value = row
                        if value & _BELOW_ZERO:
                            value = 0 - value
                        far = (value + far) & _FULL  # On 64 bits, a word's sign does not spread.
                        # Distance and angle are polynomials of the tangent from the diagonal.
                        # With 4489 as its 1, the distance needs no further factor.
                        value = ((value & _FULL) * 8978) // (far | 1) - 4489
                        offset = value * value
                        far = (((offset + 47_450_000) >> 14) * far >> 12) * sideways + at
                        if step:
                            value = (((104_030_000 - offset) >> 16) * value * 187 >> 17) + 0x2000
                            if near & _BELOW_ZERO:
                                value = 0x8000 - value
                            if row & _BELOW_ZERO:
                                value = 0x10000 - value
                            far = value * step + far
                        value = far
                    else:
                        value = row * row * scatter + value
                else:
                    value = (value >> 8) * down + origin + value * pace
                if not axis:  # HILLS
                    value = ((value >> 8) & _FULL) - 0x8000
                    if value & _BELOW_ZERO:
                        value *= a
                    else:
                        value = (0 - value) * b
                    value = (value >> 2) + d
                    if value < c:
                        value = c
                    elif value >> 16:
                        value = _FULL
                elif not kind:  # RAMP
                    value >>= 8
                elif kind - _BURN:  # SPARKLE
                    value = grain[value & 255] * 251 + a + value * 77777
                    far = grain[(value >> 16) & 255]
                    if d:
                        ptr16(int(pixel) - d)[0] = far * 251
                    if far < b:
                        if value & 0x8000:
                            value ^= _FULL
                        value = (value + value) & _FULL
                        if value < c:
                            value = c
                    else:
                        value = c
                else:
                    value -= pixel[0]
                    if value & _BELOW_ZERO:
                        value = 0
                    pixel[1] = _FULL if value & 0x8000 else value + value
                pixel[0] = value
                place = ptr16(int(place) + 2)
                pixel = ptr16(int(pixel) + stride)
