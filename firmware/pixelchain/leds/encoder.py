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
    from pixelchain.hints import Run, Values

TOP_CURRENT = const(31)
FULL_GAIN = const(255 * 128)
FULL_LEVEL = const(TOP_CURRENT * FULL_GAIN)
FULL_VALUE = const(65535)
_FIRST_LEVEL = const(439)  # That of brightness 1.
_FULL_STEPS = const(255 * TOP_CURRENT)
_ONE_STEP = const(1 << 23)  # Of PWM, in a value times a gain.
ROUND = const(_ONE_STEP // 2)
# To the eye, half way from dark to the first step is 0.5 ** 2.2 of it.
_VISIBLE = const(_ONE_STEP * 22 // 100)
HEADER = const(0xE0)  # A clocked pixel starts with three ones, and then its current.
_PIXEL = array("H", range(5))

# What a run can be whose pixels are all alike. For any other, `solid` is 0.
COLOR = const(1)
WHITE = const(3)  # A colour whose strongest emitter need not be at full.
FLAT_EFFECT = const(4)  # Its pixel may lower the current, and take the light under the floor.
FLAT_ONE_SHOT = const(8)  # The same, but it starts or ends at the floor, as a steady light can.

# To dither, each pixel of a period has its own threshold. That never moves, so nothing flickers.
LONGEST_PERIOD = const(128)
MOST_ALIKE = const(3)  # So few pixels have nothing to spread a step over.


def _strides() -> bytearray:
    """For each period, a stride that visits all its thresholds, and keeps neighbours' far apart.

    That is the one whose ratio to the period has the smallest continued fraction, as the golden has.
    """
    strides = bytearray(LONGEST_PERIOD + 1)
    strides[LONGEST_PERIOD] = 79  # One of the best, and the one that stored chains dither with.
    for period in range(MOST_ALIKE + 1, LONGEST_PERIOD):
        least = period + 1
        for stride in range(period // 6 or 1, period // 2 + 1):
            shared, rest, terms = period, stride, 0
            while rest:
                shared, rest, terms = rest, shared % rest, terms + shared // rest
            if shared == 1 and terms < least:
                least, strides[period] = terms, stride
    return strides


_STRIDES = _strides()
del _strides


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
    fixed_current: int
    period: int  # Of its thresholds: 1 for no dither, or 0 for as many as a zone has pixels.
    opposed = 0  # A bit for each channel that takes its steps on the pixels that others leave.
    floor: int  # The level of brightness 1, or 0 if the curve runs down to dark.
    top: int  # The level of brightness 255.
    cut: int | None  # What is left of each level, out of FULL_LEVEL, if a frame drew too much.
    changed: bool  # Encoding sets it, and the wire's reader clears it.
    by_pixel = False  # Any solid run's pixel may lower the current.

    def demand_ua(self, frame: Values, i: int, count: int, solid: int, start: int = 0) -> int:
        """What the pixels from value `i` would draw at the full level, with no rounding."""
        quarters = self.sum_quarters(frame, i, i + (1 if solid else count) * self.channels)
        quarters = quarters * count if solid else quarters
        full_ua = 16 * portion(quarters, self.channel_ua + 3 >> 2, FULL_VALUE)
        return portion(full_ua, self.fixed_current or TOP_CURRENT, TOP_CURRENT)

    def sum_quarters(self, frame: Values, i: int, end: int) -> int:
        gains = self.gains
        if min(gains) == 100:
            return kernels.sum_values(frame, 0, end, i, 1)
        total = 0
        for channel in range(self.channels):
            part = kernels.sum_values(frame, 0, end, i + channel, self.channels)
            total += portion(part, gains[channel], 100)
        return total

    def encode(self, frame: Values, i: int, start: int, count: int, run: Run) -> int:
        """Write `count` of a run's pixels, from `start` on, and return what they draw in µA."""
        solid, level, size = run.solid, run.level, self.pixel_bytes
        step, passed = 0 if solid else self.channels, start - run.start
        if self.mirror:
            start, i, step = self.mirror - start - count, i + (count - 1) * step, -step
            passed = run.count - passed - count
        j, period = self.first_byte + start * size, self.period
        if not period:
            period = run.count if run.count < LONGEST_PERIOD else LONGEST_PERIOD
            if period <= MOST_ALIKE:
                period = 1
        opposed = self.opposed if period > 1 else 0
        peak = cover = self.picture_peak  # One step of `cover` leaves no pixel dark.
        filling = solid == WHITE and not (self.period or opposed or period == 1)
        if solid:
            peak = second = strongest = 0
            for channel in range(self.channels):
                value = frame[i + channel] * self.gains[channel] // 100
                if value > peak:
                    peak, value, strongest = value, peak, channel
                second = max(second, value)
            cover = min(FULL_VALUE, peak + second) if opposed or filling else peak
        if self.floor and level and cover:
            floor = self.floor * run.floor_quarters >> 2
            lift = floor * FULL_VALUE // cover - floor if solid else 0
            floor = min(floor + lift if solid & COLOR else floor, self.top >> 1)
            level = floor + portion(
                max(0, level - _FIRST_LEVEL), self.top - floor, FULL_LEVEL - _FIRST_LEVEL
            )
            if solid == FLAT_ONE_SHOT:
                level += lift
        elif level and self.top < FULL_LEVEL:
            level = portion(level, self.top, FULL_LEVEL) or 1
        cut = self.cut
        if cut is not None:
            level = portion(level, cut, FULL_LEVEL)
        current, gain = self.fixed_current or TOP_CURRENT, level // TOP_CURRENT
        least_gain = _ONE_STEP // cover if cover else 0  # A light that is on is never dark.
        if period > 1 and count > MOST_ALIKE and (self.period or solid == FLAT_EFFECT):
            least_gain = least_gain * 3 // count  # A few lit pixels are enough.
        if self.clocked and not self.fixed_current:
            lowers = solid >= FLAT_EFFECT or (solid and self.by_pixel)
            needed = portion(level, peak, FULL_VALUE) if lowers else level
            current = min(TOP_CURRENT, (needed + FULL_GAIN - 1) // FULL_GAIN) or 1
            gain = level // current
            if current > 1:
                # No less light than the current below gives at its top, or a fade would step back.
                least_gain = (current - 1) * 256 // current * 128 if period == 1 else 0
        if not level:
            current = 0
        elif cut is None:
            if gain < least_gain:
                gain = least_gain
            if solid and gain and self.period == 1 and not self.clocked:
                frame, i = self._with_faint_channels(frame, i, gain), 0
        if filling and gain:
            for channel in range(self.channels):
                own_gain = gain * self.gains[channel] // 100 + 1
                if channel != strongest and 0 < frame[i + channel] < _ONE_STEP // own_gain:
                    opposed |= 1 << channel
        stride = _STRIDES[period]
        bias = (((passed * stride + (period >> 1)) % period * 2 + 1) << 22) // period
        if period == 1 and cut is not None:
            bias = 0
        spread = (stride << 23) // period | opposed << 23
        if not solid:
            run.encoding = gain << 13 | current << 8 | period
            return self.run_ua(frame, i, j, count, step, gain, bias, spread, current)
        period = min(count, period)
        # One period is encoded, in two parts, since the run may end within the last of its copies.
        rest, draw_ua = count % period, 0
        if rest:
            draw_ua = self.run_ua(frame, i, j, rest, 0, gain, bias, spread, current)
            bias = bias + rest * (spread & _ONE_STEP - 1) & _ONE_STEP - 1
        period_ua = draw_ua + self.run_ua(
            frame, i, j + rest * size, period - rest, 0, gain, bias, spread, current
        )
        if kernels.repeat_bytes(
            self.wire, self.wire, j + count * size, j + period * size, period * size
        ):
            self.changed = True
        return draw_ua + period_ua * (count // period)

    def encode_again(self, frame: Values, i: int, run: Run) -> int:
        """As `encode`, for a whole run that is not solid, and whose level is what it last was."""
        start, count, step = run.start, run.count, self.channels
        if self.mirror:
            start, i, step = self.mirror - start - count, i + (count - 1) * step, -step
        encoding = run.encoding
        period = encoding & 255
        return self.run_ua(
            frame,
            i,
            self.first_byte + start * self.pixel_bytes,
            count,
            step,
            encoding >> 13,
            ((period | 1) << 22) // period,
            period >> 1 and (_STRIDES[period] << 23) // period | self.opposed << 23,
            encoding >> 8 & 31,
        )

    def run_ua(
        self,
        frame: Values,
        i: int,
        j: int,
        count: int,
        step: int,
        gain: int,
        bias: int,
        spread: int,
        current: int,
    ) -> int:
        """Encode at one current, and return the draw. `spread` is the kernel's `bias_step`."""
        wire = self.wire
        if self.clocked:
            if wire[j] != HEADER | current:  # A zone's pixels share a header, so one tells.
                kernels.set_headers(wire, HEADER | current, j + 4 * count, j)
                self.changed = True
            j += 1
        result = kernels.encode(frame, wire, bias, self.layout, i, j, count, 2 * step, gain, spread)
        if result & 1:
            self.changed = True
        return self.steps_ua((result >> 1) * current)

    def steps_ua(self, steps: int) -> int:
        """The draw of so many PWM steps at current 1. It errs on the safe side: 255 is full duty."""
        full_ua = self.channel_ua  # In parts, since the plain product is no small int.
        rest_ua = steps % _FULL_STEPS * (full_ua + 1 >> 1) // (_FULL_STEPS >> 1)
        return steps and steps // _FULL_STEPS * full_ua + rest_ua + 1

    def _with_faint_channels(self, frame: Values, i: int, gain: int) -> Values:
        """Round the first step as the eye does, so that a dim orange does not turn red."""
        for channel in range(self.channels):
            value, own_gain = frame[i + channel], gain * self.gains[channel] // 100 - 1
            if own_gain > 0 and _VISIBLE // own_gain < value <= ROUND // own_gain:
                value = min(FULL_VALUE, ROUND // own_gain + 1)
            _PIXEL[channel] = value
        return _PIXEL
