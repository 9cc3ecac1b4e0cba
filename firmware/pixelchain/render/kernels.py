"""The per-pixel loops that move and mix linear light. The rules of leds/kernels.py apply.

`i` and `end` index a frame's values, of which a pixel has `stride`.
"""

import micropython
from micropython import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from pixelchain.hints import ptr8, ptr16

_FULL_VALUE = const(65535)
_WIDEN = const(257)  # A byte times this fills 16 bits.
# A painted colour is one of these kinds, and four bytes of value.
ENTRY_BYTES = const(5)
SRGB = const(0)
KELVIN = const(1)
PWM = const(2)


@micropython.viper
def copy(i: int, target: ptr16, source: ptr16, end: int, source_offset: int) -> object:
    while i < end:
        target[i] = source[i + source_offset]
        i += 1


@micropython.viper
def blend(i: int, tile: ptr16, origin: ptr16, end: int, origin_at: int, progress: int) -> object:
    """Mix the tile into the origin's values from `origin_at`, by `progress` out of 2**15."""
    origin = ptr16(int(origin) + origin_at + origin_at)
    while i < end:
        tile[i] = (((tile[i] - origin[i]) * progress) >> 15) + origin[i]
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
        if warm > _FULL_VALUE:
            warm = _FULL_VALUE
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
def find_bad_entry(k: int, entries: ptr8, end: int, low_kelvin: int, high_kelvin: int) -> int:
    """The offset of the first five-byte colour of an unknown kind or temperature, or -1."""
    while k < end:
        if entries[k] > PWM:
            return k
        if entries[k] == KELVIN:
            kelvin = entries[k + 1] | (entries[k + 2] << 8)
            if kelvin < low_kelvin or kelvin > high_kelvin:
                return k
        k += ENTRY_BYTES
    return -1


@micropython.viper
def decode_entries(
    k: int, entries: ptr8, frame: ptr16, end: int, i: int, stride: int, linear: ptr16, whites: int
) -> int:
    """Decode five-byte colours up to the first that needs white-point maths; return its offset."""
    while k < end:
        kind = entries[k]
        if kind == KELVIN or (kind == SRGB and whites != 0):
            return k
        channel = 0
        while channel < stride:
            channel += 1
            if channel == ENTRY_BYTES:  # It has no byte for a fifth emitter.
                frame[i] = 0
            elif kind:
                frame[i] = entries[k + channel] * _WIDEN
            else:
                frame[i] = linear[entries[k + channel]]
            i += 1
        k += ENTRY_BYTES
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
