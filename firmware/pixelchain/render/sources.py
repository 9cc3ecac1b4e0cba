"""Where a light's colours come from. A source draws them as at full brightness."""

from array import array
from time import ticks_diff, ticks_ms

from micropython import const

from pixelchain.light import lanes
from pixelchain.light.brush import Brush
from pixelchain.render import kernels

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from pixelchain.hints import Json, Ticks, Values

_LONGEST_STEP_MS = const(60_000)
_OLDEST_MS = const(100_000_000)
_BRUSH = Brush()


class Source:
    solid = False  # All pixels are alike, so one is enough.
    dims_itself = False  # Its values, and not only the brightness, may lower the current.
    moving = False

    def draw(self, frame: Values, start: int, count: int, stride: int, now: Ticks) -> None:
        """Draw the chain's pixels from `start` on, at their own place in the frame."""
        raise NotImplementedError


class Solid(Source):
    solid = True

    def __init__(self, values: list[int]) -> None:
        self._pixel = array("H", values)

    def draw(self, frame: Values, start: int, count: int, stride: int, now: Ticks) -> None:
        i = start * stride
        kernels.stretch(i, frame, self._pixel, i + count * stride, stride, 0, 0, 0)


class Picture(Source):
    """The pixels that were painted on a chain."""

    def __init__(self, values: Values) -> None:
        self.values = values

    def draw(self, frame: Values, start: int, count: int, stride: int, now: Ticks) -> None:
        kernels.copy(start * stride, frame, self.values, (start + count) * stride, 0)


class Stream(Source):
    """PWM bytes that arrive from the network."""

    def __init__(self, size: int) -> None:
        self.pwm = bytearray(size)

    def take(self, data: bytes, start: int, end: int, offset: int, sent: int, stride: int) -> None:
        """Put `data[start:end]`, which has `sent` bytes a pixel, at a byte offset in the stream."""
        if sent == stride:
            self.pwm[offset : offset + end - start] = memoryview(data)[start:end]
        else:
            j = offset // sent * stride
            kernels.place(j, self.pwm, data, start, end, offset % sent, sent, stride)

    def draw(self, frame: Values, start: int, count: int, stride: int, now: Ticks) -> None:
        kernels.widen(frame, self.pwm, (start + count) * stride, start * stride)


class Spread(Source):
    """A source that is laid along one light, of which a window is drawn."""

    def __init__(self, place: Json) -> None:
        self._start = place.get("start", 0)
        self._length = place["pixels"]
        self._reverse = place.get("reverse", False)

    def draw(self, frame: Values, start: int, count: int, stride: int, now: Ticks) -> None:
        i = start * stride
        end = i + count * stride
        self._draw_window(frame, i, end, stride, start - self._start, now)
        if self._reverse:  # Only segments reverse, and they are drawn whole.
            kernels.flip(i, frame, end, stride)

    def _draw_window(
        self, frame: Values, i: int, end: int, stride: int, first: int, now: Ticks
    ) -> None:
        raise NotImplementedError


class Pattern(Spread):
    """A saved picture, stretched to the light."""

    def __init__(self, place: Json, values: Values) -> None:
        super().__init__(place)
        self._values = values

    def _draw_window(
        self, frame: Values, i: int, end: int, stride: int, first: int, now: Ticks
    ) -> None:
        step = (len(self._values) // stride << 16) // self._length
        kernels.stretch(i, frame, self._values, end, stride, first * step + step // 2, step, 0)


class Clock:
    """An effect's time. It outlives changes of speed and colour, so that they cause no jump."""

    def __init__(self) -> None:
        self.time = self.age_ms = self._fraction = 0
        self._last_ms = ticks_ms()

    def advance(self, now: Ticks, rate: int) -> None:
        step_ms = min(max(0, ticks_diff(now, self._last_ms)), _LONGEST_STEP_MS)
        self._last_ms = now
        self.age_ms = min(self.age_ms + step_ms, _OLDEST_MS)
        self._fraction += step_ms * rate
        self.time = (self.time + (self._fraction >> 8)) & 0xFFFFFF
        self._fraction &= 0xFF


class Effect(Spread):
    moving = True

    def __init__(
        self, place: Json, state: Json, paint: Callable[[Brush], None], stops: Values, clock: Clock
    ) -> None:
        super().__init__(place)
        self.clock = clock
        self._paint, self._stops = paint, stops
        self._speed, self._intensity = state["speed"], state["intensity"]
        self._rate = int(256 * 8 ** (self._speed / 50 - 1))  # From an eighth to eight times.

    def _draw_window(
        self, frame: Values, i: int, end: int, stride: int, first: int, now: Ticks
    ) -> None:
        self.clock.advance(now, self._rate)
        brush = _BRUSH
        brush.frame = frame
        brush.i = i
        brush.end = end
        brush.stride = stride
        brush.first = first
        brush.length = self._length
        brush.time = self.clock.time
        brush.age_ms = self.clock.age_ms
        brush.speed = self._speed
        brush.intensity = self._intensity
        brush.settled = False
        self._paint(brush)
        self.moving = not brush.settled
        lanes.shade(frame, 0, self._stops, i, end, stride)
