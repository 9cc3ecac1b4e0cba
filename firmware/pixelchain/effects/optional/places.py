"""Runs a program's strokes on LEDs that can lie anywhere. On a line, it gives `paint`'s values."""

# mypy: warn-no-return=False

import micropython
from micropython import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from pixelchain.hints import ptr8, ptr16, ptr32

# As in effects/program.py and render/optional/view.py. Viper inlines only its own module's constants.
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
_ALONG = const(3)
_ACROSS = const(6)
_LENGTH = const(9)
_CLOSED = const(10)
_ROW_APART = const(59)  # In the grain, from one row of the noise's cells to the next.


@micropython.viper
def paint_places(
    pixel: ptr16,
    place: ptr8,
    value: int,
    code: ptr8,
    registers: ptr32,
    grain: ptr16,
    axes: ptr32,
    first: int,
    count: int,
    stride: int,
) -> object:
    """As `paint`, for `count` entries of a table from `first` on."""
    stride <<= 1  # In bytes.
    start = value + value + int(pixel)
    size = count * stride
    first += first + int(place)
    count = code[5]
    code = ptr8(code[4] * 4 + code[3] * 2 + int(code) + 8)
    while count:
        kind = code[0]
        lane = code[1] * 2 + start
        at = int(registers[code[2]])
        step = int(registers[code[3]])
        a = int(registers[code[4]])
        b = int(registers[code[5]])
        c = int(registers[code[6]])
        d = int(registers[code[7]])
        origin = at
        pace = step
        axis = _ALONG
        if kind >= _SPARKLE:  # These start from a pixel's number, or from how far along it is.
            origin = 0
            pace = 256
            if kind == _SPARKLE:
                axis = 0
            elif kind == _BURN:
                lane += 2
        elif kind < _NOISE and int(axes[_CLOSED]):  # Whole turns, so that a ring has no seam.
            length = int(axes[_LENGTH])
            value = (((step >> 8) & _FULL) * length + 0x8000) & 0x3FFF0000
            if value:
                pace = value // length
                pace = (pace << 8) + ((value - pace * length) << 8) // length
        origin += int(axes[axis]) * pace
        by_x = int(axes[axis + 1]) * pace
        by_y = int(axes[axis + 2]) * pace
        pixel = ptr16(lane)
        place = ptr8(first)
        end = lane + size
        if kind == _NOISE:
            now = grain[(a >> 16) & 255]
            soon = grain[((a >> 16) + 1) & 255]
            b += 2
            c = (c - b - 2) >> 1
            if c < 0:
                b -= 2
                c = 0
            value = (a & _FULL) >> 1
            d = (c * ((((value * value) >> 15) * (49152 - value)) >> 14)) >> 15
            c -= d
            a = int(axes[_ACROSS]) * step
            pace = int(axes[_ACROSS + 1]) * step
            step *= int(axes[_ACROSS + 2])
            cell = -1
            near = near_slope = far = far_slope = 0
            while int(pixel) - end:
                at = place[0] * by_x + place[1] * by_y + origin
                across = place[0] * pace + place[1] * step + a
                value = ((across >> 16) * _ROW_APART + (at >> 16)) & 255
                if value - cell:  # Neighbours mostly share their cell, and so its four corners.
                    cell = value
                    axis = value + soon
                    value += now
                    near = (grain[value & 255] * c + grain[axis & 255] * d) >> 15
                    near_slope = grain[(value + 1) & 255] * c + grain[(axis + 1) & 255] * d
                    near_slope = ((near_slope >> 15) - near) >> 1
                    value += _ROW_APART
                    axis += _ROW_APART
                    far = (grain[value & 255] * c + grain[axis & 255] * d) >> 15
                    far_slope = grain[(value + 1) & 255] * c + grain[(axis + 1) & 255] * d
                    far_slope = ((far_slope >> 15) - far) >> 1
                at &= _FULL
                value = ((at * near_slope) >> 15) + near
                at = (((at * far_slope) >> 15) + far - value) >> 1
                pixel[0] = ((at * (across & _FULL)) >> 15) + value + b
                place = ptr8(int(place) + 2)
                pixel = ptr16(int(pixel) + stride)
        elif kind == _MIX:  # A loop for each mode, with what lies under it in `place`'s register.
            if b or c - _FULL:
                c = (c - b + 1) >> 1
                while int(pixel) - end:
                    pixel[0] = ((pixel[0] * c) >> 15) + b
                    pixel = ptr16(int(pixel) + stride)
                pixel = ptr16(lane)
            if a & (_MASK | _LIGHTEN):
                c = 1 if a & _LIGHTEN else -1
                while int(pixel) - end:
                    place = ptr8(int(pixel) - d)
                    if (ptr16(place)[0] - pixel[0]) * c >> 20:  # Below zero.
                        ptr16(place)[0] = pixel[0]
                    pixel = ptr16(int(pixel) + stride)
            elif a:
                while int(pixel) - end:
                    place = ptr8(int(pixel) - d)
                    if a & _MULTIPLY:
                        value = (((pixel[0] + 1) >> 1) * ptr16(place)[0]) >> 15
                    else:
                        value = pixel[0] + ptr16(place)[0]
                        if value >> 16 and a & _SATURATE:
                            value = _FULL
                    ptr16(place)[0] = value
                    pixel = ptr16(int(pixel) + stride)
        elif kind == _HILLS:
            while int(pixel) - end:
                value = ((place[0] * by_x + place[1] * by_y + origin) >> 8) & _FULL
                if value >> 15:
                    value = (((0x8000 - value) * b) >> 2) + d
                else:
                    value = (((value - 0x8000) * a) >> 2) + d
                if value < c:
                    value = c
                elif value >> 16:
                    value = _FULL
                pixel[0] = value
                place = ptr8(int(place) + 2)
                pixel = ptr16(int(pixel) + stride)
        else:
            # That is a ramp, which the others then shape.
            while int(pixel) - end:
                pixel[0] = (place[0] * by_x + place[1] * by_y + origin) >> 8
                place = ptr8(int(place) + 2)
                pixel = ptr16(int(pixel) + stride)
            pixel = ptr16(lane)
            if kind == _SPARKLE:
                while int(pixel) - end:
                    value = pixel[0] + at
                    value = grain[value & 255] * 251 + value * 77777 + a
                    pace = grain[(value >> 16) & 255]
                    ptr16(int(pixel) - d)[0] = pace * 251
                    value = ((value ^ _FULL if value & 0x8000 else value) << 1) & _FULL
                    pixel[0] = value if pace < b and value > c else c
                    pixel = ptr16(int(pixel) + stride)
            elif kind == _BURN:
                while int(pixel) - end:
                    place = ptr8(int(pixel) - 2)
                    value = pixel[0] * step + at - ptr16(place)[0]
                    if value & 0x20000000:
                        value = 0
                    ptr16(place)[0] = value
                    pixel[0] = _FULL if value & 0x8000 else value + value
                    pixel = ptr16(int(pixel) + stride)
        code = ptr8(int(code) + 8)
        count -= 1
