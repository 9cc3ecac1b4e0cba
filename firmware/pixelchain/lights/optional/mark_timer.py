"""Blinks the marks that blink, and ends those that have a duration."""

import sys
from time import ticks_diff, ticks_ms

from micropython import const

from pixelchain.lights.effect_source import Effect
from pixelchain.system import jobs
from pixelchain.system.paging import visit

TYPE_CHECKING = False
if TYPE_CHECKING:
    from pixelchain.hints import Steps, Ticks
    from pixelchain.lights.installation import Installation
    from pixelchain.system.scheduler import Task

HALF_MS = const(512)  # A power of two, so that the clock's wrap does not show.
running: list[Task] = []  # The one that keeps time, if any mark needs that.


def blink_ms() -> int:
    """How far a blink has come. It goes by the shared clock, so that all boards blink together."""
    now: Ticks = ticks_ms()
    mask = 2 * HALF_MS - 1
    return int((now & mask) + ((Effect.clock_offset_ms or 0) & mask) & mask)


def keep_time(installation: Installation, ends_ms: Ticks) -> Steps[None]:
    """Until `ends_ms`, if that is given. The job then starts another."""
    while True:
        wait_ms = HALF_MS - blink_ms() % HALF_MS
        if ends_ms is not None:
            wait_ms = max(1, min(wait_ms, ticks_diff(ends_ms, ticks_ms())))
        yield wait_ms
        if ends_ms is not None and ticks_diff(ends_ms, ticks_ms()) <= 0:
            try:
                visit(jobs.MARKS, installation, installation.marks, False)
            except Exception as error:  # The next try may have more luck.
                sys.print_exception(error)
                yield HALF_MS
                continue
            installation.push({"marks": installation.marks})
            return
        dark = blink_ms() >= HALF_MS
        for chain in installation.chains:
            stickers = chain.strip.stickers
            if stickers and stickers.blinking_ua and stickers.dark != dark:
                stickers.dark, stickers.weighed_ms = dark, None
                installation.renderer.refresh(chain.strip)
