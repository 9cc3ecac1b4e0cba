"""Linear light to a chain's wire bytes. This is the one place where light is rounded.

A frame holds 16 bits a channel, as the picture would be at full brightness. The level scales it,
and counts 128ths of one PWM step at current 1. Of a solid run, the frame holds one pixel.
"""

from array import array

from micropython import const

from pixelchain.leds import kernels
from pixelchain.leds.kernels import portion

TYPE_CHECKING = False
if TYPE_CHECKING:
    from pixelchain.hints import Values

TOP_CURRENT = const(31)
FULL_GAIN = const(255 * 128)
FULL_LEVEL = const(TOP_CURRENT * FULL_GAIN)
FULL_VALUE = const(65535)
_FULL_STEPS = const(255 * TOP_CURRENT)
_ONE_STEP = const(1 << 23)  # Of PWM, in a value times a gain.
ROUND = const(_ONE_STEP // 2)
# To the eye, half way from dark to the first step is 0.5 ** 2.2 of it.
_VISIBLE = const(_ONE_STEP * 22 // 100)
# 79/128 is near the golden ratio, which spreads any number of thresholds evenly. A pixel's
# threshold never moves, so nothing flickers.
_DITHER_FIRST = const(ROUND + (1 << 15))
_DITHER_STEP = const(79 * _ONE_STEP // 128)
_DITHER_PERIOD = const(128)
HEADER = const(0xE0)  # A clocked pixel starts with three ones, and then its current.
_PIXEL = array("H", range(5))


class Encoder:
    """Owns the bytes that one chain is sent. config/visiting/encoders.py fills in its settings."""

    wire: bytearray
    first_byte: int  # Of the first pixel that is not skipped.
    pixel_bytes: int
    channels: int
    mirror: int  # The chain's length if it is reversed, or else 0.
    gains: list[int]  # In per cent, by channel.
    layout: array[int]  # As kernels.encode reads it.
    channel_ua: int  # What one channel draws at the top current.
    picture_peak: int
    clocked: bool
    dither: bool
    fixed_current: int
    changed: bool  # Encoding sets it, and the wire's reader clears it.

    def demand_ua(self, frame: Values, i: int, count: int, solid: bool, level: int) -> int:
        """What the pixels from value `i` would draw with no limit and no rounding."""
        quarters = self.sum_quarters(frame, i, i + (1 if solid else count) * self.channels)
        full_ua = 4 * portion(quarters * count if solid else quarters, self.channel_ua, FULL_VALUE)
        if self.fixed_current:
            level = level // TOP_CURRENT * self.fixed_current
        return portion(full_ua, level, FULL_LEVEL)

    def sum_quarters(self, frame: Values, i: int, end: int) -> int:
        gains = self.gains
        if min(gains) == 100:
            return kernels.sum_values(frame, 0, end, i, 1)
        total = 0
        for channel in range(self.channels):
            part = kernels.sum_values(frame, 0, end, i + channel, self.channels)
            total += portion(part, gains[channel], 100)
        return total

    def encode(
        self, frame: Values, i: int, start: int, count: int, solid: int, level: int, limited: bool
    ) -> int:
        """Write a run of pixels, and return what it draws in µA. A `limited` run rounds down.

        `solid` is 2 if the run's one pixel, and not only the level, may lower the current.
        """
        size, step = self.pixel_bytes, 0 if solid else self.channels
        if self.mirror:
            start, i, step = self.mirror - start - count, i + (count - 1) * step, -step
        j = self.first_byte + start * size
        peak = self.picture_peak
        if solid:
            peak = 0
            for channel in range(self.channels):
                peak = max(peak, frame[i + channel] * self.gains[channel] // 100)
        current, gain = self.fixed_current or TOP_CURRENT, level // TOP_CURRENT
        least_gain = _ONE_STEP // peak if peak else 0  # A light that is on is never dark.
        if self.clocked and not self.fixed_current:
            needed = portion(level, peak, FULL_VALUE) if solid == 2 else level
            current = (needed + FULL_GAIN - 1) // FULL_GAIN or 1
            gain = level // current
            if current > 1:
                # No less light than the current below gives at its top, or a fade would step back.
                least_gain = (current - 1) * 256 // current * 128
        elif self.dither and count > 3:  # A few lit pixels are enough.
            least_gain = least_gain * 3 // count
        if level and not limited:
            if gain < least_gain:
                gain = least_gain
            if solid and gain and not (self.clocked or self.dither):
                frame, i = self._with_faint_channels(frame, i, gain), 0
        bias = 0 if limited else ROUND
        if not solid:
            return self.run_ua(frame, i, j, count, step, gain, bias, current if level else 0)
        period = min(count, _DITHER_PERIOD) if self.dither and bias else 1
        current, rest = current if level else 0, count % period
        end = j + (count - rest) * size
        draw_ua = self.run_ua(frame, i, j, period, 0, gain, bias, current) * (count // period)
        if kernels.repeat_bytes(self.wire, self.wire, end, j + period * size, period * size):
            self.changed = True
        if rest:
            draw_ua += self.run_ua(frame, i, end, rest, 0, gain, bias, current)
        return draw_ua

    def run_ua(
        self,
        frame: Values,
        i: int,
        j: int,
        count: int,
        step: int,
        gain: int,
        bias: int,
        current: int,
    ) -> int:
        """Encode at one current, and return the draw."""
        wire, bias_step = self.wire, 0
        if self.clocked:
            if wire[j] != HEADER | current:  # A zone's pixels share a header, so one tells.
                kernels.set_headers(wire, HEADER | current, j + 4 * count, j)
                self.changed = True
            j += 1
        elif self.dither and bias:
            bias, bias_step = _DITHER_FIRST, _DITHER_STEP
        result = kernels.encode(
            frame, wire, bias, self.layout, i, j, count, 2 * step, gain, bias_step
        )
        if result & 1:
            self.changed = True
        return self.steps_ua((result >> 1) * current)

    def steps_ua(self, steps: int) -> int:
        """The draw of so many PWM steps at current 1. It errs on the safe side: 255 is full duty."""
        full_ua = self.channel_ua  # In two parts, since the plain product is no small int.
        return (
            steps
            and steps // _FULL_STEPS * full_ua + steps % _FULL_STEPS * full_ua // _FULL_STEPS + 1
        )

    def _with_faint_channels(self, frame: Values, i: int, gain: int) -> Values:
        """Round the first step as the eye does, so that a dim orange does not turn red."""
        for channel in range(self.channels):
            value, own_gain = frame[i + channel], gain * self.gains[channel] // 100 - 1
            if own_gain > 0 and _VISIBLE // own_gain < value <= ROUND // own_gain:
                value = min(FULL_VALUE, ROUND // own_gain + 1)
            _PIXEL[channel] = value
        return _PIXEL
