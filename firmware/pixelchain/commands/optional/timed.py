"""Commands that are due at a set time, so that the parts of a joined light change together.

The command is carried out at once, as if it were that time: its fades wait for it, and on a board
that is late they have already begun.
"""

from time import ticks_add, ticks_ms

from micropython import const

from pixelchain.network.session import CLOCK_MASK, clock_ms
from pixelchain.render.fade import clocks
from pixelchain.system import checks

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from pixelchain.hints import Json

_FURTHEST_MS = const(1000)  # Ahead. A sender that asks for more has the wrong time.
_LATEST_MS = const(10_000)


def carry_out(command: Callable[[Json], Json], message: Json) -> Json:
    ahead_ms = checks.integer("at_ms", message.pop("at_ms"), 0, CLOCK_MASK) - clock_ms()
    ahead_ms = (ahead_ms + _LATEST_MS & CLOCK_MASK) - _LATEST_MS
    due = ticks_add(ticks_ms(), ahead_ms if ahead_ms <= _FURTHEST_MS else 0)
    clocks.append(lambda: due)
    try:
        return command(message)
    finally:
        clocks.pop()
