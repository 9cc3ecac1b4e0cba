"""Paces the frames of all chains."""

import asyncio
from time import ticks_diff, ticks_ms

from micropython import const

from pixelchain.leds.power import Supply
from pixelchain.render.lightness import blank_frame

TYPE_CHECKING = False
if TYPE_CHECKING:
    from pixelchain.render.strip import Strip

_FRAME_MS = const(8)
# A sleep lasts until the system's next 10 ms tick, so a rest this short is spent polling.
_SHORT_REST_MS = const(3)


class Renderer:
    def __init__(self) -> None:
        self.strips: list[Strip] = []
        self.supply = Supply()
        self.frame = blank_frame(0)  # Chains are drawn one at a time, so they share it.
        self._work = asyncio.Event()

    def refresh(self, strip: Strip, urgent: bool = False) -> None:
        """Show a change: at once, unless that would leave the network no time.

        A stream's frame is `urgent`, since the next packet would overwrite part of it.
        """
        strip.stale = True
        if urgent:
            strip.rest_ms = 0
        self._serve(strip)
        self._work.set()

    async def run(self) -> None:
        while True:
            self._work.clear()
            wait_ms = -1
            for strip in self.strips:
                if self._serve(strip):
                    await asyncio.sleep_ms(0)
            for strip in self.strips:
                if strip.needs_frame(self.supply):
                    left_ms = self._rest_left_ms(strip) if strip.rest_ms > _SHORT_REST_MS else 0
                    wait_ms = left_ms if wait_ms < 0 else min(wait_ms, left_ms)
            if wait_ms < 0:
                await self._work.wait()
            else:
                await asyncio.sleep_ms(min(wait_ms, _FRAME_MS))

    def _rest_left_ms(self, strip: Strip) -> int:
        rested_ms = ticks_diff(ticks_ms(), strip.rest_from_ms)
        return strip.rest_ms - rested_ms if 0 <= rested_ms < strip.rest_ms else 0

    def _serve(self, strip: Strip) -> bool:
        if self._rest_left_ms(strip) or not strip.needs_frame(self.supply):
            return False
        now = ticks_ms()
        strip.send_frame(self.frame, self.supply, now)
        strip.rest_from_ms = ticks_ms()
        # A write blocks everything, so a long one is followed by time for the network.
        busy_ms = ticks_diff(strip.rest_from_ms, now)
        strip.rest_ms = max(
            _FRAME_MS - busy_ms, min(busy_ms // 16, _FRAME_MS), 1000 if strip.output_failing else 0
        )
        return True
