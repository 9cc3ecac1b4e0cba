"""The per-pixel loops that effects are made of. The rules of leds/kernels.py apply.

An effect fills two lanes of each pixel, a place in the palette and a glow, and `shade` turns them
into light. `i` is the lane's index in the first pixel.
"""

import micropython

TYPE_CHECKING = False
if TYPE_CHECKING:
    from pixelchain.hints import ptr16


@micropython.viper
def ramp(i: int, frame: ptr16, at: int, end: int, stride: int, step: int) -> object:
    """A sawtooth. `at` and `step` carry 8 bits of fraction."""
    while i < end:
        frame[i] = (at >> 8) & 0xFFFF
        at = (at + step) & 0xFFFFFF
        i += stride


@micropython.viper
def hill(
    i: int,
    frame: ptr16,
    value: int,
    end: int,
    stride: int,
    at: int,
    step: int,
    rise: int,
    fall: int,
    floor: int,
) -> object:
    """Hills along the same sawtooth, with their tops at its middle. Slopes count quarters."""
    while i < end:
        value = (at >> 8) - 0x8000
        if value < 0:
            value = ((value * rise) >> 2) + 0xFFFF
        else:
            value = 0xFFFF - ((value * fall) >> 2)
        if value < floor:
            value = floor
        frame[i] = value
        at = (at + step) & 0xFFFFFF
        i += stride


@micropython.viper
def noise(
    i: int,
    frame: ptr16,
    at: int,
    end: int,
    stride: int,
    step: int,
    time: int,
    low: int,
    span: int,
    grain: ptr16,
) -> object:
    """Smooth noise from `low` to `low + span`. Place and time count 65536ths of a cell.

    `grain` holds 256 random values, and the noise repeats after 256 cells.
    """
    row = grain[(time >> 16) & 255]
    next_row = grain[((time >> 16) + 1) & 255]
    time = (time & 0xFFFF) >> 1
    time = (((time * time) >> 15) * (49152 - time)) >> 14  # Ease in and out: 3t² - 2t³.
    span >>= 1
    while i < end:
        # The two edges of this cell, then every pixel inside it.
        cell = at >> 16
        at &= 0xFFFF
        left = grain[(cell + row) & 255]
        left += ((grain[(cell + next_row) & 255] - left) * time) >> 15
        right = grain[(cell + row + 1) & 255]
        right += ((grain[(cell + next_row + 1) & 255] - right) * time) >> 15
        left = (left * span) >> 15
        right = (((right * span) >> 15) - left) >> 1
        left += low
        while at < 0x10000 and i < end:
            frame[i] = ((at * right) >> 15) + left
            at += step
            i += stride
        at += (cell & 255) << 16


@micropython.viper
def sparkle(
    i: int,
    frame: ptr16,
    value: int,
    end: int,
    stride: int,
    pixel: int,
    time: int,
    chance: int,
    floor: int,
    grain: ptr16,
) -> object:
    """Fill both lanes. Each pixel has its own cycle, and swells once in it by `chance`."""
    while i < end:
        seed = grain[(grain[pixel >> 8] + pixel) & 255] + pixel * 4099
        value = seed + time
        draw = grain[((value >> 16) * 29 + seed) & 255]
        if draw < chance:
            value = (value & 0xFFFF) << 1
            if value > 0xFFFF:
                value = 0x1FFFF - value
            if value < floor:
                value = floor
        else:
            value = floor
        frame[i] = (draw * 251) & 0xFFFF
        frame[i + 1] = value
        pixel += 1
        i += stride


@micropython.viper
def erode(i: int, frame: ptr16, value: int, end: int, stride: int) -> object:
    """Take the first lane from the second. What is left is a heat that sets both."""
    while i < end:
        value = frame[i + 1] - frame[i]
        if value < 0:
            value = 0
        frame[i] = value
        value += value
        if value > 0xFFFF:
            value = 0xFFFF
        frame[i + 1] = value
        i += stride


@micropython.viper
def shade(i: int, frame: ptr16, stop: int, end: int, stride: int, stops: ptr16) -> object:
    """Turn the lanes into light. `stops` holds 17 colours, and the glow is squared to look even."""
    while i < end:
        stop = (frame[i] >> 12) * stride
        part = frame[i] & 0xFFF
        glow = frame[i + 1] >> 1
        glow = (glow * glow) >> 15
        pixel_end = i + stride
        while i < pixel_end:
            value = stops[stop]
            frame[i] = (((((stops[stop + stride] - value) * part) >> 12) + value) * glow) >> 15
            stop += 1
            i += 1
