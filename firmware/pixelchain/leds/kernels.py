"""The per-pixel loops between linear light and the wire.

Viper checks no bounds, so callers do. Every product stays below 2**31, which makes the results
the same on 32 bits, on 64 bits and as bytecode. The first three arguments live in registers.
Kernels that write to the wire return zero if they changed no byte.
"""

import micropython
from micropython import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from pixelchain.hints import ptr8, ptr16

# A 16-bit value times a gain holds its PWM byte above this many bits.
_PWM_SHIFT = const(23)
_FRACTION = const(0x7FFFFF)


@micropython.viper
def encode_channel(
    j: int,
    wire: ptr8,
    i: int,
    frame: ptr16,
    end: int,
    wire_stride: int,
    stride: int,
    gain: int,
    bias: int,
    bias_step: int,
) -> int:
    """Scale one channel to PWM. `bias` is the rounding threshold, and stepping it dithers."""
    changed = 0
    while j < end:
        pwm = (frame[i] * gain + bias) >> _PWM_SHIFT
        changed |= wire[j] ^ pwm
        wire[j] = pwm
        bias = (bias + bias_step) & _FRACTION
        i += stride
        j += wire_stride
    return changed


@micropython.viper
def set_headers(j: int, wire: ptr8, header: int, end: int) -> int:
    changed = 0
    while j < end:
        changed |= wire[j] ^ header
        wire[j] = header
        j += 4
    return changed


@micropython.viper
def encode_own_current(
    j: int, wire: ptr8, table: ptr16, frame: ptr16, i: int, end: int, current: int, bias: int
) -> int:
    """Give each pixel the lowest current that holds it.

    `table` has 2**15 // n at each n from 1 to 31, then three gains, then three wire offsets.
    """
    changed = 0
    while j < end:
        # PWM steps at current 1, with 8 bits of fraction.
        r = ((frame[i] * table[32]) >> 15) * current
        g = ((frame[i + 1] * table[33]) >> 15) * current
        b = ((frame[i + 2] * table[34]) >> 15) * current
        peak = r
        if g > peak:
            peak = g
        if b > peak:
            peak = b
        # Whole steps, divided by 255 and rounded up.
        own = ((((peak + 128) >> 8) + 254) * 32897) >> 23
        if own == 0:
            own = 1
        per_step = table[own]
        own |= 0xE0
        changed |= wire[j] ^ own
        wire[j] = own
        r = (r * per_step + bias) >> _PWM_SHIFT
        changed |= wire[j + table[35]] ^ r
        wire[j + table[35]] = r
        g = (g * per_step + bias) >> _PWM_SHIFT
        changed |= wire[j + table[36]] ^ g
        wire[j + table[36]] = g
        b = (b * per_step + bias) >> _PWM_SHIFT
        changed |= wire[j + table[37]] ^ b
        wire[j + table[37]] = b
        i += 3
        j += 4
    return changed


@micropython.viper
def repeat_bytes(j: int, wire: ptr8, period: int, end: int) -> int:
    changed = 0
    while j < end:
        value = wire[j - period]
        changed |= wire[j] ^ value
        wire[j] = value
        j += 1
    return changed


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
def sum_bytes(j: int, wire: ptr8, end: int) -> int:
    total = 0
    while j < end:
        total += wire[j]
        j += 1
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
def sum_clocked(j: int, wire: ptr8, end: int) -> int:
    total = 0
    while j < end:
        total += (wire[j + 1] + wire[j + 2] + wire[j + 3]) * (wire[j] & 31)
        j += 4
    return total


@micropython.viper
def portion(whole: int, numerator: int, denominator: int) -> int:
    """whole * numerator // denominator, for a fraction of at most 1.

    Long multiplication, since the plain product would be a big integer on the heap.
    """
    quotient = 0
    rest = 0
    bit = 29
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
