"""The per-pixel loops between linear light and the wire.

Viper checks no bounds, so callers do. Every product stays below 2**31, which makes the results
the same on 32 bits, on 64 bits and as bytecode.

Viper does not optimise. Only the first two arguments live in registers, so a kernel may take
one just to have it there. A pointer that moves costs half as much as an index that does.
`i` and `j` are where to start, in the frame's values and the wire's bytes.
"""

import micropython
from micropython import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from pixelchain.hints import ptr8, ptr16, ptr32

# A 16-bit value times a gain holds its PWM byte above this many bits.
_PWM_SHIFT = const(23)
_FRACTION = const(0x7FFFFF)


@micropython.viper
def encode(
    frame: ptr16,
    wire: ptr8,
    bias: int,
    i: int,
    j: int,
    count: int,
    frame_step: int,
    size: int,
    header: int,
    bias_step: int,
    plan: ptr32,
) -> int:
    """Scale to PWM. Return twice the sum of the PWM bytes, plus one if any byte changed.

    A pixel has `size` bytes, and the first of four may be a `header`. For each of the four,
    `plan` has the frame's channel, and then for each its gain. `bias` is the rounding threshold,
    and stepping it dithers.
    """
    from_0 = plan[0]
    from_1 = plan[1]
    from_2 = plan[2]
    from_3 = plan[3]
    gain_0 = plan[4]
    gain_1 = plan[5]
    gain_2 = plan[6]
    gain_3 = plan[7]
    frame = ptr16(int(frame) + i + i)
    wire = ptr8(int(wire) + j + size - 4)  # Of three bytes, number 0 is never touched.
    end = int(wire) + count * size
    four = size & 4
    total = 0
    same = 1
    before = 0
    while int(wire) < end:
        if same:
            before = (((wire[1] << 8) | wire[2]) << 8) | wire[3]
        wire[1] = (frame[from_1] * gain_1 + bias) >> _PWM_SHIFT
        wire[2] = (frame[from_2] * gain_2 + bias) >> _PWM_SHIFT
        wire[3] = (frame[from_3] * gain_3 + bias) >> _PWM_SHIFT
        total = wire[1] + wire[2] + wire[3] + total
        if same:
            if before != ((((wire[1] << 8) | wire[2]) << 8) | wire[3]):
                same = 0
            before = wire[4 - size]
        if four:
            if header:
                wire[0] = header
            else:
                wire[0] = (frame[from_0] * gain_0 + bias) >> _PWM_SHIFT
                total = wire[0] + total
            if same:  # noqa: SIM102 - `and` costs more.
                if before != wire[0]:
                    same = 0
        if bias_step:
            bias = (bias + bias_step) & _FRACTION
        frame = ptr16(int(frame) + frame_step)
        wire = ptr8(int(wire) + size)
    return total + total + 1 - same


@micropython.viper
def gains_by_current(plan: ptr32, per_step: ptr16, current: int) -> object:
    """After the plan's eight words, add each current with its three gains."""
    own = 1
    while own <= current:
        row = own * 4 + 4
        plan[row] = own
        byte = 1
        while byte < 4:
            # gain * current / own, in two halves that each fit.
            whole = plan[4 + byte] * current
            plan[row + byte] = (whole >> 10) * per_step[own] + (
                ((whole & 1023) * per_step[own]) >> 10
            ) >> 5
            byte += 1
        own += 1


@micropython.viper
def encode_own_current(
    frame: ptr16, wire: ptr8, row: ptr32, i: int, j: int, count: int, slope: int, bias: int
) -> int:
    """As `encode`, but each pixel takes the lowest current that holds it, and counts by it.

    `row` starts as the plan. A value times `slope`, over 2**24, is the current less one.
    """
    from_1 = row[1]
    from_2 = row[2]
    from_3 = row[3]
    rows = int(row) + 32
    frame = ptr16(int(frame) + i + i)
    wire = ptr8(int(wire) + j)
    end = int(wire) + count * 4
    total = 0
    changed = 0
    while int(wire) < end:
        peak = frame[0]
        if peak < frame[1]:
            peak = frame[1]
        if peak < frame[2]:
            peak = frame[2]
        row = ptr32((((peak * slope) >> 20) & 0x1F0) + rows)
        before = ptr32(int(wire))[0]
        wire[0] = row[0] | 0xE0
        wire[1] = (frame[from_1] * row[1] + bias) >> _PWM_SHIFT
        wire[2] = (frame[from_2] * row[2] + bias) >> _PWM_SHIFT
        wire[3] = (frame[from_3] * row[3] + bias) >> _PWM_SHIFT
        total = (wire[1] + wire[2] + wire[3]) * row[0] + total
        changed = (ptr32(int(wire))[0] ^ before) | changed
        frame = ptr16(int(frame) + 6)
        wire = ptr8(int(wire) + 4)
    if changed:
        changed = 1
    return total + total + changed


@micropython.viper
def repeat_pixels(wire: ptr8, source: ptr8, end: int, j: int, period: int, size: int) -> object:
    """Fill `wire[j:end]` from `period` bytes back. `source` is the wire too."""
    end += int(wire)
    source = ptr8(int(source) + j - period)
    wire = ptr8(int(wire) + j)
    while int(wire) < end:
        wire[0] = source[0]
        wire[1] = source[1]
        wire[2] = source[2]
        if size & 4:
            wire[3] = source[3]
        source = ptr8(int(source) + size)
        wire = ptr8(int(wire) + size)


@micropython.viper
def spell_pulses(j: int, pulses: ptr8, pairs: ptr8, wire: ptr8, size: int) -> object:
    """Spell each two bits as one SPI byte."""
    i = 0
    while i < size:
        value = wire[i]
        pulses[j] = pairs[value >> 6]
        pulses[j + 1] = pairs[(value >> 4) & 3]
        pulses[j + 2] = pairs[(value >> 2) & 3]
        pulses[j + 3] = pairs[value & 3]
        i += 1
        j += 4


@micropython.viper
def sum_values(frame: ptr16, total: int, end: int, i: int) -> int:
    """Add the frame's values from `i` to `end` to the total: six at a time, then the rest."""
    end = int(frame) + end + end - 10
    frame = ptr16(int(frame) + i + i)
    while int(frame) < end:
        total = frame[0] + frame[1] + frame[2] + frame[3] + frame[4] + frame[5] + total
        frame = ptr16(int(frame) + 12)
    while int(frame) < end + 10:
        total += frame[0]
        frame = ptr16(int(frame) + 2)
    return total


@micropython.viper
def sum_channel(i: int, frame: ptr16, end: int, stride: int) -> int:
    total = 0
    while i < end:
        total += frame[i]
        i += stride
    return total


@micropython.viper
def sum_channel_peaks(i: int, frame: ptr16, end: int) -> int:
    total = 0
    while i < end:
        peak = frame[i]
        if frame[i + 1] > peak:
            peak = frame[i + 1]
        if frame[i + 2] > peak:
            peak = frame[i + 2]
        total += peak
        i += 3
    return total


@micropython.viper
def sum_byte_peaks(j: int, wire: ptr8, end: int) -> int:
    total = 0
    while j < end:
        peak = wire[j]
        if wire[j + 1] > peak:
            peak = wire[j + 1]
        if wire[j + 2] > peak:
            peak = wire[j + 2]
        total += peak
        j += 3
    return total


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
