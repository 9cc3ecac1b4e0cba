"""The per-pixel loops between linear light and the wire.

Viper checks no bounds, so callers do. Every product stays below 2**31, which makes the results
the same on 32 bits, on 64 bits and as bytecode.

Viper does not optimise. Only the first two arguments live in registers, so a kernel may take
one just to have it there. A pointer that moves costs half as much as an index that does.
`i` and `j` are where to start, in the frame's values and the wire's bytes.
"""

# mypy: warn-no-return=False

import micropython
from micropython import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from pixelchain.hints import ptr8, ptr16, ptr32

# A 16-bit value times a gain holds its PWM byte above this many bits.
_PWM_SHIFT = const(23)
_FRACTION = const((1 << _PWM_SHIFT) - 1)
# The words of a chain's `layout`. A lane is one PWM byte of a pixel.
PIXEL_BYTES = const(0)
LAST_LANE = const(1)
LANES = const(2)  # From here, for each lane: its channel in the frame, and its balance.
BALANCE_BITS = const(15)


@micropython.viper
def encode(
    frame: ptr16,
    wire: ptr8,
    bias: int,
    layout: ptr32,
    i: int,
    j: int,
    count: int,
    frame_step: int,
    gain: int,
    bias_step: int,
) -> int:
    """Scale to PWM. Return twice the sum of the PWM bytes, plus one if any byte changed.

    `frame_step` counts bytes. `bias` is the rounding threshold, and stepping it dithers. Above its
    fraction, `bias_step` has a bit for each channel whose thresholds are the others' opposites.
    """
    size = layout[PIXEL_BYTES]
    from_0 = layout[LANES]
    from_1 = layout[LANES + 2]
    from_2 = layout[LANES + 4]
    high = gain >> BALANCE_BITS  # A dim pixel can have a gain that is too large for one product.
    gain -= high << BALANCE_BITS
    gain_0 = ((layout[LANES + 1] * gain) >> BALANCE_BITS) + layout[LANES + 1] * high
    gain_1 = ((layout[LANES + 3] * gain) >> BALANCE_BITS) + layout[LANES + 3] * high
    gain_2 = ((layout[LANES + 5] * gain) >> BALANCE_BITS) + layout[LANES + 5] * high
    i += int(frame) + i
    j += int(wire)
    end = j + count * size
    first_bias = bias
    frame = ptr16(i)
    wire = ptr8(j)
    total = 0
    same = 1
    before = 0
    lane = 3
    if bias_step >> _PWM_SHIFT:
        lane = 0
        wire = ptr8(end)
    while int(wire) < end:  # Every chip has three lanes, so they share one pass.
        if same:
            before = (((wire[0] << 8) | wire[1]) << 8) | wire[2]
        wire[0] = (frame[from_0] * gain_0 + bias) >> _PWM_SHIFT
        wire[1] = (frame[from_1] * gain_1 + bias) >> _PWM_SHIFT
        wire[2] = (frame[from_2] * gain_2 + bias) >> _PWM_SHIFT
        total = wire[0] + wire[1] + wire[2] + total
        if same:  # noqa: SIM102 - `and` costs more.
            if before != ((((wire[0] << 8) | wire[1]) << 8) | wire[2]):
                same = 0
        bias = (bias + bias_step) & _FRACTION
        frame = ptr16(int(frame) + frame_step)
        wire = ptr8(int(wire) + size)
    while lane <= layout[LAST_LANE]:
        from_0 = layout[LANES + 2 * lane]
        frame = ptr16(i + from_0 + from_0)
        wire = ptr8(j + lane)
        gain_0 = layout[LANES + 1 + 2 * lane]
        gain_0 = ((gain_0 * gain) >> BALANCE_BITS) + gain_0 * high
        bias = first_bias
        step = bias_step
        if (step >> (_PWM_SHIFT + from_0)) & 1:
            bias ^= _FRACTION
            step = 0 - step
        while int(wire) < end:
            before = wire[0]
            wire[0] = (frame[0] * gain_0 + bias) >> _PWM_SHIFT
            if before != wire[0]:
                same = 0
            total += wire[0]
            bias = (bias + step) & _FRACTION
            frame = ptr16(int(frame) + frame_step)
            wire = ptr8(int(wire) + size)
        lane += 1
    return total + total + 1 - same


@micropython.viper
def set_headers(wire: ptr8, header: int, end: int, j: int) -> object:
    """Give each clocked pixel its first byte."""
    end += int(wire)
    wire = ptr8(int(wire) + j)
    while int(wire) < end:
        wire[0] = header
        wire = ptr8(int(wire) + 4)


@micropython.viper
def repeat_bytes(wire: ptr8, source: ptr8, end: int, j: int, period: int) -> int:
    """Fill `wire[j:end]` from `period` bytes back. Return whether any changed.

    `source` is the wire too. Past the first difference it copies four bytes at a time.
    """
    end += int(wire)
    source = ptr8(int(source) + j - period)
    wire = ptr8(int(wire) + j)
    while int(wire) < end:
        if wire[0] != source[0]:
            break
        source = ptr8(int(source) + 1)
        wire = ptr8(int(wire) + 1)
    if int(wire) >= end:
        return 0
    last = end - 3
    while int(wire) < last:
        wire[0] = source[0]
        wire[1] = source[1]
        wire[2] = source[2]
        wire[3] = source[3]
        source = ptr8(int(source) + 4)
        wire = ptr8(int(wire) + 4)
    j = 0
    while j < end - int(wire):
        wire[j] = source[j]
        j += 1
    return 1


@micropython.viper
def sum_values(frame: ptr16, total: int, end: int, i: int, stride: int) -> int:
    """Add every `stride`-th value from `i` to `end`, and return a quarter of the total."""
    end = int(frame) + end + end
    frame = ptr16(int(frame) + i + i)
    if stride == 1:  # Six at a time, since the loop costs as much as two of them.
        last = end - 10
        while int(frame) < last:
            total = frame[0] + frame[1] + frame[2] + frame[3] + frame[4] + frame[5] + total
            frame = ptr16(int(frame) + 12)
    while int(frame) < end:
        total += frame[0]
        frame = ptr16(int(frame) + stride + stride)
    return total >> 2


@micropython.viper
def portion(whole: int, numerator: int, denominator: int) -> int:
    """whole * numerator // denominator, for a fraction of at most 1.

    Long multiplication, since the plain product would be a big integer on the heap.
    """
    if numerator == denominator:
        return whole
    quotient = 0
    rest = 0
    bit = 29
    while bit > 4 and whole >> (bit - 3) == 0:
        bit -= 4
    while bit >= 0:
        quotient += quotient
        rest += rest
        if rest >= denominator:
            rest -= denominator
            quotient += 1
        if (whole >> bit) & 1:
            rest += numerator
            if rest >= denominator:
                rest -= denominator
                quotient += 1
        bit -= 1
    return quotient
