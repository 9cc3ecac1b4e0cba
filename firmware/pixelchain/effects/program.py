"""A program, which the compiler makes of a definition: its layout, and the kernels that run it.

A program has a header, 16-bit constants, sums, strokes and, if it highlights, that colour. Each
constant and each sum fills the next register. Nothing jumps, so its size bounds its cost.

The rules of leds/kernels.py apply. No value that a definition can give leads outside a buffer:
only the compiler's counts and register numbers are trusted, and each index into a table is masked.
The layout shares this file with the kernels because viper inlines only a module's own constants.
Loops test for their end by subtracting, which is shorter than a comparison.
"""

# mypy: warn-no-return=False

import micropython
from micropython import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from pixelchain.hints import ptr8, ptr16, ptr32

# The header's bytes. Whoever runs the program fills in the speed and the intensity, from 0 to 100.
FLAGS = const(0)
SPEED = const(1)
INTENSITY = const(2)
CONSTANT_COUNT = const(3)
SUM_COUNT = const(4)
STROKE_COUNT = const(5)
ELAPSED_REGISTER = const(6)  # It reaches FULL when a one-shot effect is over.
EVEN_REGISTER = const(7)  # The brightness of all pixels, unless GLOW_PAINTED.
HEADER_BYTES = const(8)
MAX_PROGRAM_BYTES = const(304)

# Flags.
STILL = const(1)  # Nothing in it follows time. This is also what `draw` then returns.
COLOR_ONLY = const(2)  # It makes no sense in whites.
FLAT = const(4)  # All pixels are alike, so one is drawn, and it can dim through the current.
USES_COLOR = const(8)  # Its own palette is the light's colour.
ONE_SHOT = const(16)
LOOPS = const(32)  # It runs round the palette, whose last colour must lead back to its first.
HIGHLIGHTS = const(64)
GLOW_PAINTED = const(128)

# What a frame says of the next.
MOVING = const(0)
SETTLED = const(1)
FINISHED = const(2)

FULL = const(0xFFFF)  # 100%, of a brightness, a place in the palette or a period.
HALF_TURN = const(1 << 23)  # A shape repeats after 2**24, which is FULL with 8 bits of fraction.
MAX_PIXELS = const(16384)  # Of a shape, which may be larger than its light.
MAX_DURATION_S = const(14400)
REGISTER_MASK = const((1 << 30) - 1)  # So no register is negative, on 32 bits or on 64.

# The registers that every program starts with. The first five hold 0, 1, 2, 256 and FULL.
R_FULL = const(4)
R_HALF_TURN = const(5)
R_LENGTH = const(6)
R_TIME = const(7)
R_AGE = const(8)
R_SPEED = const(9)
R_INTENSITY = const(10)
FIXED_REGISTERS = const(11)
REGISTERS = const(92)

# A sum is its operation and the registers of a, b and c. The commonest come first.
SUM_BYTES = const(4)
ADD_PRODUCT = const(0)  # a + b * c
LESS_PRODUCT = const(1)  # a - b * c
RATIO = const(2)  # a * b // c, or 0 if c is 0
BLEND = const(3)  # From a to b, as c goes to FULL.
TUNE = const(4)  # From a to b, as c goes to 100.
CLAMP = const(5)  # a, but at least b and at most c
PHASE = const(6)  # A sawtooth that repeats a times in 2**24 ms, and is b ahead.
BELOW = const(7)  # FULL if a < b, else 0
SLOPE = const(8)  # The slope, in quarters, of a hill a pixels wide, if b is a pixel's step.
RANDOM = const(9)  # A new value in each period of that sawtooth. b is the seed.
SWING = const(10)  # From 0 to FULL and back as a goes to FULL, easing at both ends.

# Until they are shaded, a pixel's first three values are its lanes. The last is also where a
# layer is painted before it is mixed into another lane, so the highlight is painted last.
HUE = const(0)
GLOW = const(1)
SPARE = const(2)

# A stroke is its kind, its lane, and the registers of `at`, `step` and four more values.
STROKE_BYTES = const(8)
RAMP = const(0)
HILLS = const(1)  # rise, fall, floor, peak
NOISE = const(2)  # time, low, high
SPARKLE = const(3)  # time, chance, floor, bytes back to the lane that takes its colour
MIX = const(4)  # mode, low, high, bytes back to the lane that it mixes into
BURN = const(5)

# Only a light with rows reads what may lie between the strokes and the highlight: a byte for the
# effect's direction, and then perhaps each stroke's course. That is how it runs (along, across,
# outward or around), and the registers of its step sideways and of its scatter or its centre.
# One that runs outward has no step sideways, and has its `at` for panels there.

# The modes of MIX. With none, the layer replaces what is under it.
MIX_ADD = const(1)
MIX_SATURATE = const(2)  # Without it, a sum that passes the palette's end starts over.
MIX_MULTIPLY = const(4)
MIX_MASK = const(8)
MIX_LIGHTEN = const(16)

# Stops are a row for each emitter: 17 even steps through the palette, and then the highlight.
PALETTE_STOPS = const(17)
ROW = const(18)

# A colour is red, green, blue and 0, or a kelvin's low byte, its high byte, 0 and 1.
COLOR_BYTES = const(4)


@micropython.viper
def evaluate(a: int, b: int, registers: ptr32, code: ptr8, grain: ptr16, time: int) -> int:
    """Fill the registers for this moment, and say whether the effect moves on.

    `a` starts as the light's length, and `b` as the effect's age in ms.
    """
    ending = code[ELAPSED_REGISTER]
    still = code[FLAGS] & STILL
    registers[R_LENGTH] = a
    registers[R_TIME] = time
    registers[R_AGE] = b
    registers[R_SPEED] = code[SPEED]
    registers[R_INTENSITY] = code[INTENSITY]
    filled = FIXED_REGISTERS
    sums_from = code[CONSTANT_COUNT] + FIXED_REGISTERS
    end = code[SUM_COUNT] + sums_from
    code = ptr8(int(code) + HEADER_BYTES)
    while filled - sums_from:
        registers[filled] = ptr16(code)[0]
        code = ptr8(int(code) + 2)
        filled += 1
    while filled - end:
        operation = code[0]
        a = int(registers[code[1]])
        b = int(registers[code[2]])
        c = int(registers[code[3]])
        if not operation:  # ADD_PRODUCT
            a += b * c
        elif operation == LESS_PRODUCT:
            a -= b * c
        elif operation == RATIO:
            a = ((a * b) & REGISTER_MASK) // c if c else 0
        elif operation == BLEND:
            b -= a
            c += c >> 15  # So that FULL reaches b.
            a += ((b >> 15) * c + (((b & 0x7FFF) * c) >> 15)) >> 1  # In halves, or it overflows.
        elif operation == TUNE:
            a = (c * (b - a) + a * 100) // 100
        elif operation == CLAMP:
            if a < b:
                a = b
            if a > c:
                a = c
        elif operation == PHASE:
            a = (((time * a) >> 8) + b) & FULL
        elif operation == BELOW:
            a = ((a - b) >> 30) & FULL  # The sign, spread over 16 bits.
        elif operation == SLOPE:
            if (a * (b >> 8)) >> 18:  # Over four turns wide, so the least slope will do.
                a = 1
            else:  # The least width, 5, keeps the slope under 2**16.
                c = (a * b) >> 8
                a = 4 * FULL // (c if c >> 3 else 5) + 1
        elif operation == RANDOM:
            a = ((time >> 12) * a + (((time & 0xFFF) * a) >> 12)) >> 12  # Periods gone by.
            a = grain[(grain[((a >> 8) + b) & 255] + a) & 255]
        else:  # SWING
            a = (0x10000 - a if a >> 15 else a) >> 1
            a = (((a * a) >> 14) * (3 * 0x4000 - a - a)) >> 12  # 3t² - 2t³, with 0x4000 as 1.
            a -= a >> 16
        registers[filled] = a & REGISTER_MASK
        code = ptr8(int(code) + SUM_BYTES)
        filled += 1
    return int(still) if int(registers[ending]) ^ FULL else FINISHED


@micropython.viper
def paint(
    pixel: ptr16,
    value: int,
    code: ptr8,
    registers: ptr32,
    grain: ptr16,
    first: int,
    count: int,
    stride: int,
) -> object:
    """Run the strokes over the lanes of `count` pixels, from the canvas's index `value` on.

    A stroke's `at` moves on by `step` from one pixel to the next. All strokes are in one function,
    since a call from bytecode costs as much as thirty pixels do.
    """
    stride <<= 1  # In bytes.
    start = value + value + int(pixel)
    size = count * stride
    count = code[STROKE_COUNT]
    code = ptr8(code[SUM_COUNT] * SUM_BYTES + code[CONSTANT_COUNT] * 2 + int(code) + HEADER_BYTES)
    while count:
        value = code[0]
        pixel = ptr16(code[1] * 2 + start)
        end = int(pixel) + size
        step = int(registers[code[3]])
        at = (first * step + int(registers[code[2]])) & REGISTER_MASK
        a = int(registers[code[4]])
        b = int(registers[code[5]])
        c = int(registers[code[6]])
        d = int(registers[code[7]])
        if not value:  # RAMP
            value = at
            while int(pixel) - end:
                pixel[0] = value >> 8
                value += step
                pixel = ptr16(int(pixel) + stride)
        elif value == HILLS:
            # Their tops are in the middle of a turn. A peak above FULL leaves a level top.
            while int(pixel) - end:
                value = (at >> 8) & FULL
                if value >> 15:
                    value = (((0x8000 - value) * b) >> 2) + d
                else:
                    value = (((value - 0x8000) * a) >> 2) + d
                if value < c:
                    value = c
                elif value >> 16:
                    value = FULL
                pixel[0] = value
                at += step
                pixel = ptr16(int(pixel) + stride)
        elif value == NOISE:
            # Place and time count 65536ths of a cell. Each corner of a cell has a value from the
            # grain, which moves from that of this moment to that of the next.
            value = a >> 16
            now = grain[value & 255] + (at >> 16)
            soon = grain[(value + 1) & 255] + (at >> 16)
            b += 2  # The rounding below can stray by two, either way.
            c = (c - b - 2) >> 1
            if c < 0:
                b -= 2
                c = 0
            value = (a & FULL) >> 1
            value = (((value * value) >> 15) * (49152 - value)) >> 14  # 3t² - 2t³, 0x8000 being 1.
            d = (c * value) >> 15
            c -= d
            value = (at & FULL) + 0x10000  # A cell early, to find the first corner.
            a = 0
            while int(pixel) - end:
                at = a
                a = ((grain[now & 255] * c + grain[soon & 255] * d) >> 15) + b
                now += 1
                soon += 1
                slope = (a - at) >> 1
                while not value >> 16:
                    pixel[0] = ((value * slope) >> 15) + at
                    value += step
                    pixel = ptr16(int(pixel) + stride)
                    if not int(pixel) - end:
                        break
                value -= 0x10000
        elif value == SPARKLE:
            # Each pixel has a cycle of its own, and swells once in it by chance. The prime 251
            # scatters a value of the grain over 24 bits. 77777 is 1.19 cycles for each pixel, so
            # that nothing repeats after the grain's 256.
            while int(pixel) - end:
                value = grain[at & 255] * 251 + at * 77777 + a
                draw = grain[(value >> 16) & 255]
                ptr16(int(pixel) - d)[0] = draw * 251
                if draw < b:
                    if value & 0x8000:
                        value ^= FULL
                    value = (value + value) & FULL
                    if value < c:
                        value = c
                else:
                    value = c
                pixel[0] = value
                at += 1
                pixel = ptr16(int(pixel) + stride)
        elif value == MIX:
            c = (c - b + 1) >> 1
            while int(pixel) - end:
                value = ((pixel[0] * c) >> 15) + b
                under = ptr16(int(pixel) - d)
                if a & MIX_ADD:
                    value += under[0]
                    if value >> 16 and a & MIX_SATURATE:
                        value = FULL
                elif a & MIX_MULTIPLY:
                    value = (((value + 1) >> 1) * under[0]) >> 15
                elif a & (MIX_MASK if value > under[0] else MIX_LIGHTEN):
                    value = under[0]
                under[0] = value
                pixel = ptr16(int(pixel) + stride)
        else:
            # BURN: the heat is the fuel less the hue, and becomes the hue and half of the glow.
            while int(pixel) - end:
                value = at - pixel[0]
                if value & 0x20000000:  # Below zero, in a register's 30 bits.
                    value = 0
                pixel[0] = value
                pixel[1] = FULL if value & 0x8000 else value + value
                at += step
                pixel = ptr16(int(pixel) + stride)
        code = ptr8(int(code) + STROKE_BYTES)
        count -= 1


@micropython.viper
def shade(
    pixel: ptr16, stop: ptr16, code: ptr8, registers: ptr32, at: int, count: int, stride: int
) -> object:
    """Turn the lanes into light. The glow and the highlight are squared, to look even."""
    stops = int(stop)
    highlights = code[FLAGS] & HIGHLIGHTS
    more = (stride - 3) | highlights
    stride <<= 1  # In bytes.
    pixel = ptr16((at << 1) + int(pixel))
    end = count * stride + int(pixel)
    painted = code[FLAGS] & GLOW_PAINTED
    glow = int(registers[code[EVEN_REGISTER]])
    stale = 1
    while int(pixel) - end:
        if stale:  # With an even glow and no highlight, the first pixel's light serves for all.
            stale = painted | highlights
            # `stop` is free until below, and is quicker than a variable on the stack.
            stop = ptr16((pixel[1] if painted else glow) >> 1)
            light = (int(stop) * int(stop)) >> 15
            if highlights:
                stop = ptr16(pixel[2] >> 1)
                shine = (int(stop) * int(stop)) >> 15
                light = ((0x8000 - shine) * light) >> 15
        # The hue's top 4 bits pick a stop, and the other 12 share the light with the next stop.
        stop = ptr16(((pixel[0] >> 11) & 30) + stops)
        far = ((pixel[0] & 0xFFF) * light) >> 12
        near = light - far
        pixel[0] = (stop[0] * near + stop[1] * far) >> 15
        pixel[1] = (stop[ROW] * near + stop[ROW + 1] * far) >> 15
        pixel[2] = (stop[2 * ROW] * near + stop[2 * ROW + 1] * far) >> 15
        if more:
            if stride >> 3:  # Four values or five.
                pixel[3] = (stop[3 * ROW] * near + stop[3 * ROW + 1] * far) >> 15
                if stride & 2:
                    pixel[4] = (stop[4 * ROW] * near + stop[4 * ROW + 1] * far) >> 15
            if highlights:
                stop = ptr16(stops)
                pixel[0] = ((stop[ROW - 1] * shine) >> 15) + pixel[0]
                pixel[1] = ((stop[2 * ROW - 1] * shine) >> 15) + pixel[1]
                pixel[2] = ((stop[3 * ROW - 1] * shine) >> 15) + pixel[2]
                if stride >> 3:
                    pixel[3] = ((stop[4 * ROW - 1] * shine) >> 15) + pixel[3]
                    if stride & 2:
                        pixel[4] = ((stop[5 * ROW - 1] * shine) >> 15) + pixel[4]
        pixel = ptr16(int(pixel) + stride)
