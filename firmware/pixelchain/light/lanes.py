"""The per-pixel loops that effects are made of. The rules of leds/kernels.py apply.

An effect fills two lanes of each pixel, a place in the palette and a glow, and `shade` turns them
into light. `i` is the lane's index in the first pixel, and a pixel has `stride` values.
"""

import micropython

TYPE_CHECKING = False
if TYPE_CHECKING:
    from pixelchain.hints import ptr16


@micropython.viper
def ramp(frame: ptr16, at: int, end: int, i: int, stride: int, step: int) -> object:
    """A sawtooth. `at` and `step` carry 8 bits of fraction."""
    end = int(frame) + end + end
    frame = ptr16(int(frame) + i + i)
    stride += stride
    while int(frame) < end:
        frame[0] = at >> 8
        at = (at + step) & 0xFFFFFF
        frame = ptr16(int(frame) + stride)


@micropython.viper
def hill(
    frame: ptr16,
    at: int,
    value: int,
    i: int,
    end: int,
    stride: int,
    step: int,
    rise: int,
    fall: int,
    floor: int,
) -> object:
    """Hills along the same sawtooth, with their tops at its middle. Slopes count quarters."""
    end = int(frame) + end + end
    frame = ptr16(int(frame) + i + i)
    stride += stride
    while int(frame) < end:
        if at & 0x800000:
            value = (((0x8000 - (at >> 8)) * fall) >> 2) + 0xFFFF
        else:
            value = ((((at >> 8) - 0x8000) * rise) >> 2) + 0xFFFF
        if value < floor:
            value = floor
        frame[0] = value
        at = (at + step) & 0xFFFFFF
        frame = ptr16(int(frame) + stride)


@micropython.viper
def noise(
    frame: ptr16,
    at: int,
    grain: ptr16,
    i: int,
    end: int,
    stride: int,
    step: int,
    time: int,
    low: int,
    span: int,
) -> object:
    """Smooth noise from `low` to `low + span`. Place and time count 65536ths of a cell.

    `grain` holds 256 random values, and the noise repeats after 256 cells.
    """
    end = int(frame) + end + end
    frame = ptr16(int(frame) + i + i)
    stride += stride
    now = (at >> 16) + grain[(time >> 16) & 255]
    soon = (at >> 16) + grain[((time >> 16) + 1) & 255]
    time = (time & 0xFFFF) >> 1
    time = (((time * time) >> 15) * (49152 - time)) >> 14  # Ease in and out: 3t² - 2t³.
    of_soon = ((span >> 1) * time) >> 15
    of_now = (span >> 1) - of_soon
    at &= 0xFFFF
    right = ((grain[now & 255] * of_now + grain[soon & 255] * of_soon) >> 15) + low
    while int(frame) < end:
        left = right
        now += 1
        soon += 1
        right = ((grain[now & 255] * of_now + grain[soon & 255] * of_soon) >> 15) + low
        slope = (right - left) >> 1
        while at < 0x10000:
            frame[0] = ((at * slope) >> 15) + left
            at += step
            frame = ptr16(int(frame) + stride)
            if int(frame) >= end:
                break
        at -= 0x10000


@micropython.viper
def sparkle(
    frame: ptr16,
    value: int,
    grain: ptr16,
    i: int,
    end: int,
    stride: int,
    pixel: int,
    time: int,
    chance: int,
    floor: int,
) -> object:
    """Fill both lanes. Each pixel has its own cycle, and swells once in it by `chance`."""
    end = int(frame) + end + end
    frame = ptr16(int(frame) + i + i)
    stride += stride
    while int(frame) < end:
        # The pixel's number moves its cycles on, so that nothing repeats after 256 pixels.
        value = grain[pixel & 255] * 251 + pixel * 77777 + time
        draw = grain[(value >> 16) & 255]
        frame[0] = draw * 251
        if draw < chance:
            if value & 0x8000:
                value = value ^ 0xFFFF
            value = (value + value) & 0xFFFF
            if value < floor:
                value = floor
            frame[1] = value
        else:
            frame[1] = floor
        pixel += 1
        frame = ptr16(int(frame) + stride)


@micropython.viper
def burn(frame: ptr16, heat: int, fuel: int, i: int, end: int, stride: int, fall: int) -> object:
    """Take the first lane from a fuel that dwindles along the light. The heat sets both lanes."""
    end = int(frame) + end + end
    frame = ptr16(int(frame) + i + i)
    stride += stride
    while int(frame) < end:
        heat = fuel - frame[0]
        if heat & 0x20000000:  # Below zero.
            heat = 0
        frame[0] = heat
        if heat & 0x8000:
            frame[1] = 0xFFFF
        else:
            frame[1] = heat + heat
        fuel -= fall
        frame = ptr16(int(frame) + stride)


@micropython.viper
def shade(frame: ptr16, near: int, stop: ptr16, i: int, end: int, stride: int) -> object:
    """Turn the lanes into light. The glow is squared, to look even.

    `stop` starts as the first of 17 colours, each of four values.
    """
    stops = int(stop)
    four = stride & 4
    end = int(frame) + end + end
    frame = ptr16(int(frame) + i + i)
    stride += stride
    while int(frame) < end:
        stop = ptr16(((frame[0] >> 9) & 0x78) + stops)
        near = frame[1] >> 1
        near = (near * near) >> 15
        far = ((frame[0] & 0xFFF) * near) >> 12
        near -= far
        frame[0] = (stop[0] * near + stop[4] * far) >> 15
        frame[1] = (stop[1] * near + stop[5] * far) >> 15
        frame[2] = (stop[2] * near + stop[6] * far) >> 15
        if four:
            frame[3] = (stop[3] * near + stop[7] * far) >> 15
        frame = ptr16(int(frame) + stride)
