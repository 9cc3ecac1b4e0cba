"""Linear light to a chain's wire bytes. This is the one place where light is rounded.

A frame holds 16 bits a channel, as the picture would be at full brightness. The level scales it,
and counts 128ths of one PWM step at current 1.
"""

from array import array

from micropython import const

from pixelchain.leds import kernels
from pixelchain.leds.chips import CHIPS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from pixelchain.hints import Json, ptr16

_TOP_CURRENT = const(31)
_FULL_GAIN = const(255 * 128)
FULL_LEVEL = const(_TOP_CURRENT * _FULL_GAIN)
_FULL_VALUE = const(65535)
_ONE_STEP = const(1 << 23)
_ROUND = const(1 << 22)
# 79/128 is near the golden ratio, which spreads any number of thresholds evenly. A pixel's
# threshold never moves, so nothing flickers.
_DITHER_FIRST = const(0x408000)
_DITHER_STEP = const(79 << 16)
_START_BYTES = const(4)


def _clocked_wire(pixels: int, end_frame: str) -> bytearray:
    # An SK9822 shows new data after 32 more zeros and an edge, and data lags half a clock a pixel.
    ones = 4 if end_frame == "datasheet" else 0
    end = _START_BYTES + 4 * pixels
    wire = bytearray(end + ones + 5 + (pixels + 15) // 16)
    wire[end : end + ones] = b"\xff" * ones
    kernels.set_headers(_START_BYTES, wire, 0xE0, end)
    return wire


class Encoder:
    """Owns the bytes that one chain is sent."""

    def __init__(self, config: Json, wire: bytearray | None = None) -> None:
        chip = CHIPS[config["chip"]]
        self._clocked = chip.timing_ns is None
        self._in_series = chip.in_series
        self._channels = len(chip.emitters)
        self._pixels = config["pixels"]
        self._gains = config["gains"]
        self._dither = config.get("dither", False)
        self._own_current = config.get("current_mode") == "per_pixel"
        fixed = config.get("current_mode") == "fixed"
        self._fixed_current = config["fixed_current"] if fixed else 0
        self._step_ua = (chip.channel_ma * 1000 + _TOP_CURRENT - 1) // _TOP_CURRENT
        # A white that is mixed from two emitters gives each about half.
        self._picture_peak = _FULL_VALUE // 2 if chip.emitters == "AWC" else _FULL_VALUE
        self._first_byte = _START_BYTES if self._clocked else 0
        self._pixel_bytes = 4 if self._clocked else self._channels
        self._offsets = [config["order"].index(e) + self._clocked for e in chip.emitters]
        if self._own_current:
            per_step = [32768 // max(n, 1) for n in range(32)]
            self._table = array("H", per_step + [0, 0, 0] + self._offsets)
        if wire is None:
            if self._clocked:
                wire = _clocked_wire(self._pixels, config["end_frame"])
            else:
                wire = bytearray(self._pixels * self._channels)
        self.wire = wire
        self.draw_ua = 0

    def blank(self) -> None:
        self.draw_ua = 0
        self.encode(array("H", (0, 0, 0, 0)), 0, self._pixels, True, 0, False)

    def demand_ua(self, frame: ptr16, start: int, count: int, solid: bool, level: int) -> int:
        """What these pixels would draw with no limit and no rounding."""
        channels = self._channels
        i = start * channels
        end = i + (1 if solid else count) * channels
        total = 0
        if self._in_series:
            total = kernels.portion(kernels.sum_channel_peaks(i, frame, end), max(self._gains), 100)
        else:
            for channel in range(channels):
                value = kernels.sum_channel(i + channel, frame, end, channels)
                total += kernels.portion(value, self._gains[channel], 100)
        if solid:
            total *= count
        full_ua = kernels.portion(total, self._step_ua * _TOP_CURRENT, _FULL_VALUE)
        if self._fixed_current:
            level = level // _TOP_CURRENT * self._fixed_current
        return kernels.portion(full_ua, level, FULL_LEVEL)

    def encode(
        self, frame: ptr16, start: int, count: int, solid: bool, level: int, limited: bool
    ) -> int:
        """Write a run of pixels, add its draw to `draw_ua`, and return zero if no byte changed.

        Of a `solid` run, the frame holds the first pixel only. A `limited` run rounds down.
        """
        size = self._pixel_bytes
        i = start * self._channels
        j = self._first_byte + start * size
        distinct = 1 if solid and not self._dither else count
        end = j + distinct * size
        peak = self._peak(frame, i) if solid else self._picture_peak
        current = self._current(level, peak if solid and self._own_current else _FULL_VALUE)
        gain = level // (_TOP_CURRENT if self._fixed_current or not self._clocked else current)
        if level and peak and not limited:
            gain = max(gain, self._least_gain(peak, count, current))
        if self._own_current and not solid:
            changed = self._encode_own_current(frame, i, j, end, gain, current, limited)
        else:
            changed = self._encode_channels(frame, i, solid, j, end, gain, limited)
            if self._clocked:
                changed |= kernels.set_headers(j, self.wire, 0xE0 | (current if level else 0), end)
        self.draw_ua += self._draw_ua(j, end, count // distinct)
        if distinct < count:
            changed |= kernels.repeat_bytes(end, self.wire, size, j + count * size)
        return changed

    def _peak(self, frame: ptr16, i: int) -> int:
        peak = 0
        for channel in range(self._channels):
            peak = max(peak, frame[i + channel] * self._gains[channel] // 100)
        return peak

    def _current(self, level: int, peak: int) -> int:
        """The lowest current that holds a channel of value `peak`."""
        if self._fixed_current or not self._clocked:
            return self._fixed_current or 1
        needed = kernels.portion(level, peak, _FULL_VALUE)
        return max(1, (needed + _FULL_GAIN - 1) // _FULL_GAIN)

    def _least_gain(self, peak: int, count: int, current: int) -> int:
        if current > 1 and not self._fixed_current:
            # No less light than the current below gives at its top, or a fade would step back.
            return ((current - 1) * 255 + current - 1) // current * 128
        # A light that is on is never dark. With dither, a few lit pixels are enough.
        one_step = _ONE_STEP // peak
        return one_step * 3 // count if self._dither and count > 3 else one_step

    def _encode_channels(
        self, frame: ptr16, i: int, solid: bool, j: int, end: int, gain: int, limited: bool
    ) -> int:
        bias, bias_step = 0 if limited else _ROUND, 0
        if self._dither and not limited:
            bias, bias_step = _DITHER_FIRST, _DITHER_STEP
        stride = 0 if solid else self._channels
        changed = 0
        for channel in range(self._channels):
            changed |= kernels.encode_channel(
                j + self._offsets[channel],
                self.wire,
                i + channel,
                frame,
                end,
                self._pixel_bytes,
                stride,
                gain * self._gains[channel] // 100,
                bias,
                bias_step,
            )
        return changed

    def _encode_own_current(
        self, frame: ptr16, i: int, j: int, end: int, gain: int, current: int, limited: bool
    ) -> int:
        for channel in range(3):
            self._table[32 + channel] = gain * self._gains[channel] // 100
        bias = 0 if limited else _ROUND
        return kernels.encode_own_current(j, self.wire, self._table, frame, i, end, current, bias)

    def _draw_ua(self, j: int, end: int, repeats: int) -> int:
        if self._clocked:
            steps = kernels.sum_clocked(j, self.wire, end)
        elif self._in_series:
            steps = kernels.sum_byte_peaks(j, self.wire, end) * _TOP_CURRENT
        else:
            steps = kernels.sum_bytes(j, self.wire, end) * _TOP_CURRENT
        # A byte of 255 counts as full duty, which errs on the safe side.
        return kernels.portion(steps * repeats * 4, self._step_ua, 255 * 4)
