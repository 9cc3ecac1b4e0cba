"""What an effect paints with: the lane kernels, placed along a light."""

from array import array

from micropython import const

from pixelchain.leds.kernels import portion
from pixelchain.light import lanes

TYPE_CHECKING = False
if TYPE_CHECKING:
    from pixelchain.hints import Values

HUE = const(0)
GLOW = const(1)
FULL = const(0xFFFF)
_TURN = const(1 << 24)
_WRAP = const(_TURN - 1)


def _grain() -> Values:
    # Lehmer's generator, so that an effect looks the same on every board.
    grain = array("H", range(256))
    value = 1
    for index in range(256):
        for _ in range(3):
            value = value * 75 % 65537
        grain[index] = value - 1
    return grain


GRAIN = _grain()


class Brush:
    """Paints a window of a light that is `length` pixels long.

    Phases and values run from 0 to FULL. `time` counts milliseconds at normal speed and wraps at
    2**24, so periods are powers of two. Products must stay below 2**30, or they allocate.
    """

    frame: Values
    i = end = stride = first = 0
    length = time = age_ms = speed = intensity = 0
    settled = False  # An effect sets this once its picture no longer changes.

    def phase(self, period_bits: int) -> int:
        """A sawtooth in time, with a period of 2**period_bits."""
        return self._cells(period_bits) & FULL

    def swing(self, period_bits: int) -> int:
        """From 0 to FULL and back, easing at both ends."""
        t = 0x8000 - abs(self.phase(period_bits) - 0x8000) >> 1
        return min(FULL, (t * t >> 14) * (3 * 0x4000 - 2 * t) >> 12)

    def random(self, period_bits: int, stream: int = 0) -> int:
        """A new value in each period."""
        tick = self.time >> period_bits
        return GRAIN[(GRAIN[((tick >> 8) + stream) & 255] + tick) & 255]

    def scaled(self, low: int, high: int) -> int:
        """A value that goes from `low` to `high` with the intensity setting."""
        return low + (high - low) * self.intensity // 100

    def flat(self, lane: int, value: int) -> None:
        lanes.ramp(self.frame, value << 8, self.end, self.i + lane, self.stride, 0)

    def ramp(self, lane: int, pixels: int, phase: int) -> None:
        """A sawtooth that repeats after `pixels`, moved along by `phase`."""
        step = _TURN // pixels
        at = (self.first % pixels * step - (phase << 8)) & _WRAP
        lanes.ramp(self.frame, at, self.end, self.i + lane, self.stride, step)

    def hills(
        self, lane: int, pixels: int, phase: int, behind: int, ahead: int, floor: int = 0
    ) -> None:
        """A hill every `pixels`, its top at `phase`, sloping over `behind` and `ahead` pixels."""
        self._hills(lane, pixels, phase << 8, behind, ahead, floor)

    def spot(self, lane: int, place: int, behind: int, ahead: int) -> None:
        """One hill, whose top goes from the first pixel to the last with `place`."""
        pixels = 2 * self.length + 2 * max(behind, ahead)
        top = portion((self.length - 1) * (_TURN // pixels), place, FULL)
        self._hills(lane, pixels, top, behind, ahead, 0)

    def front(self, lane: int, place: int, soft: int, lighting: bool = True) -> None:
        """An edge `soft` pixels wide, which lights or darkens the whole light with `place`."""
        pixels = 2 * (self.length + soft)  # Wide enough that no other hill reaches in.
        step = _TURN // pixels
        top = portion((self.length - 1 + soft) * step, place, FULL)
        if lighting:
            self._hills(lane, pixels, top - soft * step, 0, soft, 0)
        else:
            self._hills(lane, pixels, top, soft, 0, 0)

    def noise(
        self, lane: int, pixels: int, period_bits: int, low: int, high: int, drift_bits: int = 0
    ) -> None:
        """Blotches `pixels` wide that change in 2**period_bits and move on in 2**drift_bits."""
        step = 0x10000 // pixels
        at = self.first * step + (lane << 23) - (self._cells(drift_bits) if drift_bits else 0)
        time = self._cells(period_bits)
        # The kernel's rounding can stray by two.
        low, span = low + 2, max(0, high - low - 4)
        lanes.noise(
            self.frame,
            at & _WRAP,
            GRAIN,
            self.i + lane,
            self.end,
            self.stride,
            step,
            time,
            low,
            span,
        )

    def sparkle(self, period_bits: int, chance: int, floor: int = 0) -> None:
        """Both lanes: pixels that swell and die away, each in a colour of its own."""
        time = self._cells(period_bits)
        lanes.sparkle(
            self.frame, 0, GRAIN, self.i, self.end, self.stride, self.first, time, chance, floor
        )

    def burn(self, fuel: int, pixels: int = 0) -> None:
        """Both lanes: the fuel, less the hue lane. With `pixels`, it runs out after that many."""
        fall = fuel // pixels if pixels else 0
        lanes.burn(self.frame, 0, fuel - self.first * fall, self.i, self.end, self.stride, fall)

    def _cells(self, period_bits: int) -> int:
        """Periods gone by, in 65536ths, up to 256. A period has 16 bits at most."""
        return (self.time & ((256 << period_bits) - 1)) << 16 - period_bits

    def _hills(self, lane: int, pixels: int, top: int, behind: int, ahead: int, floor: int) -> None:
        step = _TURN // pixels
        at = (self.first % pixels * step - top + _TURN // 2) & _WRAP
        rise, fall = _slope(behind * step), _slope(ahead * step)
        lanes.hill(self.frame, at, 0, self.i + lane, self.end, self.stride, step, rise, fall, floor)


def _slope(width: int) -> int:
    """The slope that reaches the ground within `width`. No width gives a plateau."""
    return 4 * FULL // (width >> 8) + 1 if width else 0
