"""Times a rainbow frame of ours and of the usual loop, in turns. Gives the best µs of each."""

from time import ticks_diff, ticks_us

from pixelchain.bench import Scene, microseconds


class Pixels:
    """Does a `neopixel` buffer's work for `np[i] = colour`. The unix port has no such module."""

    def __init__(self, count):
        self.bytes, self.channels, self.places = bytearray(3 * count), 3, (1, 0, 2)

    def __setitem__(self, pixel, color):
        first = pixel * self.channels
        for channel in range(self.channels):
            self.bytes[first + self.places[channel]] = color[channel]


def wheel(position):
    if position < 85:
        return 255 - 3 * position, 3 * position, 0
    if position < 170:
        return 0, 510 - 3 * position, 3 * position - 255
    return 3 * position - 510, 0, 765 - 3 * position


def usual_us(count, frames, color_at):
    pixels, start_us = Pixels(count), ticks_us()
    for shift in range(frames):
        for pixel in range(count):
            pixels[pixel] = color_at((pixel * 256 // count + shift) & 255)
    return ticks_diff(ticks_us(), start_us) / frames


def run(counts):
    few, many = [Scene("rainbow", "one_wire", count, False) for count in counts]
    table = [wheel(position) for position in range(256)]
    turns = [
        (
            microseconds(few, 2000),
            microseconds(many, 500),
            usual_us(counts[1], 10, wheel),
            usual_us(counts[1], 10, lambda position: table[position]),
        )
        for _ in range(9)
    ]
    return [min(times) for times in zip(*turns)]
