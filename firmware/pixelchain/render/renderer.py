"""Decides when each chain gets a frame, and sends it."""

import sys
from time import ticks_diff, ticks_us

from micropython import const, heap_lock, heap_unlock

from pixelchain.leds.outputs import unfinished
from pixelchain.leds.power import Supply
from pixelchain.render.fade import clocks
from pixelchain.render.strip import STEADY
from pixelchain.render.zone import CHANGING
from pixelchain.system.scheduler import SLEEP_US

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from pixelchain.hints import Ticks
    from pixelchain.render.strip import Strip

_IDLE_US = const(1_000_000)
_FRAME_US = const(8000)  # A quick frame rests for the remainder, if that is long enough to sleep.
_EARLY_US = const(400)


class Renderer:
    relay: Any = None  # The Relay of lights/optional/relay.py, if the LEDs' supply has one.
    redone_frames = 0  # Each raised with the heap locked, and cost several times as much.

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
            strip.rest_us = 0
        if strip.output:
            self._serve(strip)
        if unfinished:
            unfinished[0].top_up()

    def serve(self) -> int:
        """Send the frames that are due, and return the microseconds until the next may be.

        A UART's ring is filled between the other chains' frames, and has all of its own at the end.
        """
        wait_us = _IDLE_US
        for strip in self.strips:
            if strip.output and (
                strip.stale
                or strip.encoder.changed
                or strip.meter.lingering_ua
                or self.supply.regranted(strip.meter)
            ):
                left_us = self._serve(strip)
                if left_us < wait_us:
                    wait_us = left_us
        if unfinished:
            unfinished[0].top_up()
            return 0
        return wait_us

    def _serve(self, strip: Strip) -> int:
        assert strip.output
        start_us = ticks_us()
        left_us = strip.rest_us - ticks_diff(start_us, strip.rest_from_us)
        if not 0 < left_us <= strip.rest_us:
            left_us = self._frame(strip, start_us)
        if strip.output.overlaps and (left_us or strip.meter.lingering_ua):
            return strip.output.wait_us(left_us, strip.meter)
        return left_us

    def _frame(self, strip: Strip, start_us: Ticks) -> int:
        """Draw and send, with nothing in between that could take its share of the supply.

        Return the rest that follows.
        """
        assert strip.output
        if unfinished:
            # Only a steady frame's time can be foreseen, and a power limit may add to it.
            unfinished[0].top_up(3 * strip.drawing_us if strip.stale == STEADY else _IDLE_US)
            start_us = ticks_us()
        self.draw(strip, clocks[0]())
        strip.drawing_us = ticks_diff(ticks_us(), start_us)
        if strip.encoder.changed:
            self.send(strip)
        strip.rest_from_us = ticks_us()
        rest_us = _FRAME_US - ticks_diff(strip.rest_from_us, start_us)
        if not SLEEP_US <= rest_us <= _FRAME_US:
            # A write blocks everything, so a long one is followed by time for the network.
            rest_us = min((_FRAME_US - rest_us >> 14) * 1000, _FRAME_US)
        if strip.output.overlaps:  # The next frame is drawn while the end of this one leaves.
            rest_us = max(rest_us, strip.output.busy_us() - strip.drawing_us - _EARLY_US)
        strip.rest_us = _IDLE_US if strip.output_failing else rest_us
        return strip.rest_us

    def draw(self, strip: Strip, now: Ticks) -> None:
        # MicroPython takes the larger call frames from the heap, unless that is locked. They are
        # slow to find there, and each brings the next collection nearer.
        heap_lock()
        cause = strip.render(self.supply, now)
        if cause:
            if not self.redone_frames:
                print("Frame redone:", repr(cause))
            self.redone_frames += 1

    def send(self, strip: Strip) -> None:
        assert strip.output
        if self.relay and not self.relay.admits(strip):
            return
        heap_lock()  # For the call alone. See `draw`.
        if _write(strip):
            if strip.output.overlaps:
                strip.meter.lingering_ua = max(0, strip.meter.drawn_ua - strip.draw_ua)
            strip.meter.record(strip.draw_ua)
            strip.frames_sent += 1


def _write(strip: Strip) -> bool:
    heap_unlock()
    assert strip.output
    try:
        strip.output.write(strip.encoder.wire)
    except (OSError, MemoryError) as error:
        if not strip.output_failing:
            sys.print_exception(error)
        strip.output_failing = True
        strip.output.clean_up(error)
        return False
    strip.encoder.changed = strip.output_failing = False
    return True
