"""Progress through a transition."""

from time import ticks_diff

from micropython import const

from pixelchain.leds.kernels import portion

TYPE_CHECKING = False
if TYPE_CHECKING:
    from pixelchain.hints import Ticks

DONE = const(1 << 15)
MAX_TRANSITION_MS = const(6_553_000)


class Fade:
    def __init__(self, now: Ticks, duration_ms: int) -> None:
        self._start_ms = now
        self._duration_ms = duration_ms

    def progress(self, now: Ticks) -> int:
        """From 0 to DONE. Drop a fade that is done, before the tick counter wraps."""
        elapsed_ms = max(0, ticks_diff(now, self._start_ms))
        if elapsed_ms >= self._duration_ms:
            return DONE
        return portion(DONE, elapsed_ms, self._duration_ms)
