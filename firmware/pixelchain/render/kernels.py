"""The per-pixel loops that move and mix linear light. The rules of leds/kernels.py apply.

`i` and `end` index a frame's values, of which a pixel has `stride`.
"""

import micropython

TYPE_CHECKING = False
if TYPE_CHECKING:
    from pixelchain.hints import ptr8, ptr16


@micropython.viper
def copy(i: int, target: ptr16, source: ptr16, end: int, source_offset: int) -> object:
    while i < end:
        target[i] = source[i + source_offset]
        i += 1


@micropython.viper
def blend(i: int, frame: ptr16, origin: ptr16, end: int, progress: int) -> object:
    """Mix the frame into the origin, by `progress` out of 2**15."""
    while i < end:
        frame[i] = (((frame[i] - origin[i]) * progress) >> 15) + origin[i]
        i += 1


@micropython.viper
def dim(i: int, frame: ptr16, end: int, factor: int) -> object:
    """Scale by `factor` out of 2**15."""
    while i < end:
        frame[i] = (frame[i] * factor) >> 15
        i += 1


@micropython.viper
def flip(i: int, frame: ptr16, end: int, stride: int) -> object:
    """Reverse the pixels."""
    end -= stride
    while i < end:
        channel = 0
        while channel < stride:
            value = frame[i + channel]
            frame[i + channel] = frame[end + channel]
            frame[end + channel] = value
            channel += 1
        i += stride
        end -= stride


@micropython.viper
def through_warm(i: int, frame: ptr16, end: int) -> object:
    """Swap equal parts of amber and cool for warm, since those two alone mix to pink."""
    while i < end:
        shared = frame[i]
        if frame[i + 2] < shared:
            shared = frame[i + 2]
        warm = frame[i + 1] + shared + shared
        if warm > 65535:
            warm = 65535
        frame[i] = frame[i] - shared
        frame[i + 1] = warm
        frame[i + 2] = frame[i + 2] - shared
        i += 3


@micropython.viper
def stretch(
    i: int, frame: ptr16, source: ptr16, end: int, stride: int, at: int, step: int, smooth: int
) -> object:
    """Resample. `at` and `step` count 65536ths of a source pixel.

    With `smooth`, the source is read one pixel past `at`.
    """
    while i < end:
        j = (at >> 16) * stride
        pixel_end = i + stride
        while i < pixel_end:
            value = source[j]
            if smooth:
                value += ((source[j + stride] - value) * ((at & 0xFFFF) >> 1)) >> 15
            frame[i] = value
            i += 1
            j += 1
        at += step


@micropython.viper
def widen(frame: ptr16, pwm: ptr8, end: int, i: int) -> object:
    """Six values at a time, since the loop costs as much as two of them, and then the rest."""
    end += int(pwm) - 5
    frame = ptr16(int(frame) + i + i)
    pwm = ptr8(int(pwm) + i)
    while int(pwm) < end:
        frame[0] = pwm[0] * 257
        frame[1] = pwm[1] * 257
        frame[2] = pwm[2] * 257
        frame[3] = pwm[3] * 257
        frame[4] = pwm[4] * 257
        frame[5] = pwm[5] * 257
        frame = ptr16(int(frame) + 12)
        pwm = ptr8(int(pwm) + 6)
    i = end + 5 - int(pwm)
    while i > 0:
        i -= 1
        frame[i] = pwm[i] * 257


@micropython.viper
def place(
    j: int, pwm: ptr8, data: ptr8, k: int, end: int, channel: int, sent: int, stride: int
) -> object:
    """Copy stream bytes, `sent` a pixel, to pixels of `stride` bytes.

    `j` is the first byte of the pixel that `data[k]` belongs to, as its `channel`.
    """
    while k < end:
        if channel < stride:
            pwm[j + channel] = data[k]
        k += 1
        channel += 1
        if channel == sent:
            channel = 0
            j += stride


@micropython.viper
def find_bad_entry(k: int, entries: ptr8, end: int, low_kelvin: int, high_kelvin: int) -> int:
    """The offset of the first five-byte colour of an unknown kind or temperature, or -1."""
    while k < end:
        if entries[k] > 2:
            return k
        if entries[k] == 1:
            kelvin = entries[k + 1] | (entries[k + 2] << 8)
            if kelvin < low_kelvin or kelvin > high_kelvin:
                return k
        k += 5
    return -1


@micropython.viper
def decode_entries(
    k: int, entries: ptr8, frame: ptr16, end: int, i: int, stride: int, linear: ptr16, whites: int
) -> int:
    """Decode five-byte colours up to the first that needs white-point maths; return its offset."""
    while k < end:
        kind = entries[k]
        if kind == 1 or (kind == 0 and whites != 0):
            return k
        channel = 0
        while channel < stride:
            channel += 1
            if kind:
                frame[i] = entries[k + channel] * 257
            else:
                frame[i] = linear[entries[k + channel]]
            i += 1
        k += 5
    return k


@micropython.viper
def to_srgb(j: int, srgb: ptr8, linear: ptr16, end: int, frame: ptr16, i: int) -> object:
    """Invert the `linear` table by binary search."""
    while j < end:
        value = frame[i]
        code = 0
        bit = 128
        while bit:
            if linear[code + bit] <= value:
                code += bit
            bit >>= 1
        srgb[j] = code
        i += 1
        j += 1
