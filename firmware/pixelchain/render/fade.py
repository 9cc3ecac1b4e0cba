"""Progress through a transition."""

from time import ticks_diff, ticks_ms

from micropython import const

from pixelchain.leds.kernels import portion

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from pixelchain.hints import Ticks

DONE = const(1 << 15)
MAX_TRANSITION_MS = const(6_553_000)
# A relay puts its own in place of the frames' one. A command that is due at a set time adds another.
clocks: list[Callable[[], Ticks]] = [ticks_ms]


def now_ms() -> Ticks:
    """When a frame that is drawn now will be seen. All that moves goes by this."""
    return clocks[-1]()


class Fade:
    from_ua: int  # Of a mix: its zone's `full_ua` when it began.

    def __init__(self, start_ms: Ticks, duration_ms: int, origin: Any) -> None:
        self.start_ms = start_ms
        self.duration_ms = duration_ms
        self.origin = origin  # A lightness, or a source.

    def progress(self, now: Ticks) -> int:
        """From 0 to DONE. Drop a fade that is done, before the tick counter wraps."""
        elapsed_ms = ticks_diff(now, self.start_ms)
        if elapsed_ms >= self.duration_ms:
            return DONE
        return portion(DONE, elapsed_ms, self.duration_ms) if elapsed_ms > 0 else 0
