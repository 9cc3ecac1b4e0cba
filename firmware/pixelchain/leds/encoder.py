"""Linear light to a chain's wire bytes. This is the one place where light is rounded.

A frame holds 16 bits a channel, as the picture would be at full brightness. The level scales it,
and counts 128ths of one PWM step at current 1.
"""

from micropython import const

from pixelchain.leds import kernels

TYPE_CHECKING = False
if TYPE_CHECKING:
    from array import array

    from pixelchain.hints import Values

TOP_CURRENT = const(31)
_FULL_GAIN = const(255 * 128)
FULL_LEVEL = const(TOP_CURRENT * _FULL_GAIN)
_FULL_VALUE = const(65535)
_ONE_STEP = const(1 << 23)
_ROUND = const(1 << 22)
# 79/128 is near the golden ratio, which spreads any number of thresholds evenly. A pixel's
# threshold never moves, so nothing flickers.
_DITHER_FIRST = const(0x408000)
_DITHER_STEP = const(79 << 16)
_DITHER_PERIOD = const(128)


class Encoder:
    """Owns the bytes that one chain is sent. `formats.make_encoder` fills in its settings."""

    wire: bytearray
    first_byte: int
    pixel_bytes: int
    channels: int
    gains: list[int]  # In per cent, by channel.
    plan: array[int]  # As kernels.encode reads it.
    step_ua: int  # What one channel draws at current 1.
    picture_peak: int
    clocked = in_series = dither = False
    fixed_current = 0
    per_step: Values | None = None  # Only if each pixel has its own current: 2**15 // current.
    draw_ua = 0

    def demand_ua(self, frame: Values, start: int, count: int, solid: bool, level: int) -> int:
        """What these pixels would draw with no limit and no rounding."""
        channels, gains = self.channels, self.gains
        i = start * channels
        end = i + (1 if solid else count) * channels
        total = 0
        if self.in_series:
            total = kernels.portion(kernels.sum_channel_peaks(i, frame, end), max(gains), 100)
        elif min(gains) == max(gains):
            total = kernels.portion(kernels.sum_values(frame, 0, end, i), gains[0], 100)
        else:
            for channel in range(channels):
                value = kernels.sum_channel(i + channel, frame, end, channels)
                total += kernels.portion(value, gains[channel], 100)
        if solid:
            total *= count
        full_ua = kernels.portion(total, self.step_ua * TOP_CURRENT, _FULL_VALUE)
        if self.fixed_current:
            level = level // TOP_CURRENT * self.fixed_current
        return kernels.portion(full_ua, level, FULL_LEVEL)

    def encode(
        self,
        frame: Values,
        start: int,
        count: int,
        solid: bool,
        level: int,
        limited: bool,
        by_peak: bool = False,
    ) -> int:
        """Write a run of pixels, and add its draw to `draw_ua`. A `limited` run rounds down.

        Of a `solid` run, the frame holds the first pixel only, and `by_peak` lets that pixel pick
        the current. Return zero if no byte changed, judging a solid run by its first pixels.
        """
        i = start * self.channels
        j = self.first_byte + start * self.pixel_bytes
        peak = self._peak(frame, i) if solid else self.picture_peak
        current = self._current(
            level, peak if solid and (by_peak or self.per_step) else _FULL_VALUE
        )
        gain = level // (TOP_CURRENT if self.fixed_current or not self.clocked else current)
        if level and peak and not limited:
            gain = max(gain, self._least_gain(peak, count, current))
        plan = self.plan
        for byte in range(4):
            plan[4 + byte] = gain * self.gains[plan[byte]] // 100
        bias = 0 if limited else _ROUND
        if self.per_step and not solid:
            kernels.gains_by_current(plan, self.per_step, current)
            # Rounded up, since too low a current would overflow a byte.
            slope = (current * gain * max(self.gains) // 100 * 256 + _FULL_GAIN - 1) // _FULL_GAIN
            result = kernels.encode_own_current(frame, self.wire, plan, i, j, count, slope, bias)
            return self._account(result, 1)
        header = 0xE0 | (current if level else 0) if self.clocked else 0
        weight = current if self.clocked else TOP_CURRENT
        if not solid:
            return self._account(self._run(frame, i, j, count, self.channels, header, bias), weight)
        period = min(count, _DITHER_PERIOD) if self.dither and bias else 1
        size, rest = self.pixel_bytes, count % period
        changed = self._account(
            self._run(frame, i, j, period, 0, header, bias), weight * (count // period)
        )
        end = j + (count - rest) * size
        kernels.repeat_pixels(self.wire, self.wire, end, j + period * size, period * size, size)
        if rest:
            self._account(self._run(frame, i, end, rest, 0, header, bias), weight)
        return changed

    def _run(
        self, frame: Values, i: int, j: int, count: int, stride: int, header: int, bias: int
    ) -> int:
        bias_step, size = 0, self.pixel_bytes
        if self.dither and bias:
            bias, bias_step = _DITHER_FIRST, _DITHER_STEP
        result = kernels.encode(
            frame, self.wire, bias, i, j, count, 2 * stride, size, header, bias_step, self.plan
        )
        if self.in_series:
            return kernels.sum_byte_peaks(j, self.wire, j + count * size) << 1 | result & 1
        return result

    def _account(self, result: int, weight: int) -> int:
        # A byte of 255 counts as full duty, which errs on the safe side.
        self.draw_ua += kernels.portion((result >> 1) * weight * 4, self.step_ua, 255 * 4)
        return result & 1

    def _peak(self, frame: Values, i: int) -> int:
        peak = 0
        for channel in range(self.channels):
            peak = max(peak, frame[i + channel] * self.gains[channel] // 100)
        return peak

    def _current(self, level: int, peak: int) -> int:
        """The lowest current that holds a channel of value `peak`."""
        if self.fixed_current or not self.clocked:
            return self.fixed_current or 1
        needed = kernels.portion(level, peak, _FULL_VALUE)
        return max(1, (needed + _FULL_GAIN - 1) // _FULL_GAIN)

    def _least_gain(self, peak: int, count: int, current: int) -> int:
        if current > 1 and not self.fixed_current:
            # No less light than the current below gives at its top, or a fade would step back.
            return ((current - 1) * 255 + current - 1) // current * 128
        # A light that is on is never dark. With dither, a few lit pixels are enough.
        one_step = _ONE_STEP // peak
        return one_step * 3 // count if self.dither and count > 3 else one_step
