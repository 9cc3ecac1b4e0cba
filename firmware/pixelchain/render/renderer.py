"""Decides when each chain gets a frame, and sends it."""

import sys
from time import ticks_diff, ticks_ms

from micropython import const

from pixelchain.leds.power import Supply
from pixelchain.render.zone import CHANGING

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from pixelchain.render.strip import Strip

_IDLE_MS = const(1000)
_FRAME_MS = const(8)
# A sleep lasts until the system's next 10 ms tick, so a rest this short is spent polling.
_SHORT_REST_MS = const(3)


class Renderer:
    relay: Any = None  # The Relay of lights/optional/relay.py, if the LEDs' supply has one.

    def __init__(self) -> None:
        self.strips: list[Strip] = []
        self.supply = Supply()

    def refresh(self, strip: Strip, urgent: bool = False) -> None:
        """Show a change: at once, unless that would leave the network no time.

        A stream's frame is `urgent`, since the next packet would overwrite part of it.
        """
        for zone in strip.zones:
            zone.stale = CHANGING
        strip.stale = True
        if urgent:
            strip.rest_ms = 0
        if strip.output:
            self._serve(strip)

    def serve(self) -> int:
        """Send the frames that are due, and return the milliseconds until the next may be."""
        wait_ms = _IDLE_MS
        for strip in self.strips:
            if strip.output and (
                strip.stale or strip.encoder.changed or self.supply.regranted(strip.meter)
            ):
                wait_ms = min(wait_ms, self._serve(strip))
        return wait_ms

    def _serve(self, strip: Strip) -> int:
        now = ticks_ms()
        rested_ms = ticks_diff(now, strip.rest_from_ms)
        if not 0 <= rested_ms < strip.rest_ms:
            strip.render(self.supply, now)
            if strip.encoder.changed:
                self.send(strip)
            strip.rest_from_ms = ticks_ms()
            # A write blocks everything, so a long one is followed by time for the network.
            busy_ms, rested_ms = ticks_diff(strip.rest_from_ms, now), 0
            strip.rest_ms = max(_FRAME_MS - busy_ms, min(busy_ms >> 4, _FRAME_MS))
            if strip.output_failing:
                strip.rest_ms = _IDLE_MS
        return strip.rest_ms - rested_ms if strip.rest_ms > _SHORT_REST_MS else 0

    def send(self, strip: Strip) -> None:
        assert strip.output
        if self.relay and not self.relay.admits(strip):
            return
        try:
            strip.output.write(strip.encoder.wire)
        except (OSError, MemoryError) as error:
            if not strip.output_failing:
                sys.print_exception(error)
            strip.output_failing = True
            return
        strip.encoder.changed = strip.output_failing = False
        strip.meter.record(strip.draw_ua)
        strip.frames_sent += 1
