"""Turns a chain's zones into the bytes of one frame, within the power budget."""

import sys

from micropython import const, heap_lock, heap_unlock

from pixelchain.leds.kernels import portion
from pixelchain.leds.power import UNLIMITED_UA
from pixelchain.render.sources import TILE, TILE_VALUES
from pixelchain.render.zone import CHANGING, MOVING, Zone

TYPE_CHECKING = False
if TYPE_CHECKING:
    from pixelchain.hints import Ticks
    from pixelchain.leds.encoder import Encoder
    from pixelchain.leds.outputs import Output
    from pixelchain.leds.power import Meter, Supply
    from pixelchain.render.sources import Canvas

_STEADY = const(2)  # A strip's `stale`, while nothing but its sources moves.


class Strip:
    """config/visiting/assembly.py makes one."""

    zones: list[Zone]
    canvas: Canvas
    encoder: Encoder
    meter: Meter
    output: Output | None = None
    failed: tuple[Zone, ...] = ()  # Their sources have raised, so their lights must be turned off.
    stale: int = True  # A zone needs a frame.
    draw_ua = 0  # Of the encoder's bytes.
    redone_frames = 0  # Each raised with the heap locked, and cost several times as much.
    _limited = False
    # The renderer's.
    rest_from_us: Ticks = 0
    rest_us = frames_sent = 0
    output_failing = False

    def render(self, supply: Supply, now: Ticks) -> None:
        """Draw, limit and encode."""
        # MicroPython takes the larger call frames from the heap, unless that is locked. They are
        # slow to find there, and each brings the next collection nearer.
        heap_lock()
        self._render_locked(supply, now)

    def _render_locked(self, supply: Supply, now: Ticks) -> None:
        try:
            try:
                if self.stale != _STEADY or not self._move(supply, now):
                    self._render(supply, now)
            finally:
                heap_unlock()
        except Exception:
            # With the heap open, so that what needed it works, and a real failure has a traceback.
            self.encoder.changed = True
            self.redone_frames += 1
            for zone in self.zones:
                zone.stale = CHANGING
                try:
                    zone.draw_tile(self.canvas, zone.start, 1, now)
                except Exception as error:
                    sys.print_exception(error)
                    zone.dim(0, 0, now)
                    self.failed, zone.overlay = self.failed + (zone,), None
            self._render(supply, now)

    def _move(self, supply: Supply, now: Ticks) -> bool:
        """A frame that differs from the last by its sources alone. False if it needs more."""
        values, stride, encoder = self.canvas.values, self.canvas.stride, self.encoder
        limited, total_ua = self._limited, 0
        for zone in self.zones:
            if zone.stale:
                start, count, solid = zone.start, zone.count, zone.solid
                source, i = zone.source, start * stride
                source.draw(values, i, start, 1 if solid else count, stride, now)
                if not source.moving:
                    return False
                if limited:
                    zone.demand_ua = encoder.demand_ua(values, i, count, solid > 0, zone.level)
                else:
                    zone.draw_ua = encoder.encode(values, i, start, count, solid, zone.level, False)
            total_ua += zone.demand_ua if limited else zone.draw_ua
        if limited:
            self._limit(supply, total_ua, now)
            return True
        meter = self.meter
        self.draw_ua = meter.wanted_ua = meter.demand_ua = meter.granted_ua = total_ua
        shared = supply.available_ua < UNLIMITED_UA
        return total_ua <= meter.budget_ua and not (shared and supply.grant_ua(meter) < total_ua)

    def _render(self, supply: Supply, now: Ticks) -> None:
        budgeted = self.meter.budget_ua < UNLIMITED_UA or supply.available_ua < UNLIMITED_UA
        wanted_ua = outlook = 0
        for zone in self.zones:
            if zone.stale:
                if zone.stale == CHANGING:
                    zone.advance(now)
                if zone.level and not (zone.mixing or zone.overlay or zone.mask):
                    start, count = zone.start, 1 if zone.solid else zone.count
                    i = start * self.canvas.stride
                    zone.source.draw(self.canvas.values, i, start, count, self.canvas.stride, now)
                zone.demand_ua = self._pass(zone, zone.level, None, now) if budgeted else 0
            wanted_ua += zone.demand_ua
        self._limit(supply, wanted_ua, now)
        for zone in self.zones:
            if zone.stale:
                zone.stale = zone.outlook()
                outlook |= zone.stale
        self.stale = _STEADY if outlook == MOVING else outlook > 0

    def _limit(self, supply: Supply, wanted_ua: int, now: Ticks) -> None:
        """Encode what is drawn, within the chain's share of the supply."""
        meter = self.meter
        meter.wanted_ua, meter.demand_ua = wanted_ua, min(wanted_ua, meter.budget_ua)
        granted_ua = meter.granted_ua = supply.grant_ua(meter) if wanted_ua else 0
        limited = granted_ua < wanted_ua
        self._encode(granted_ua, wanted_ua, limited, now)
        # The bytes have the last word, because rounding can lift them over the estimate.
        while self.draw_ua > supply.ceiling_ua(meter):
            if limited:
                granted_ua = max(0, granted_ua - (granted_ua >> 6) - 1)
            limited = True
            self._encode(granted_ua, wanted_ua or 1, True, now)

    def _encode(self, granted_ua: int, wanted_ua: int, limited: bool, now: Ticks) -> None:
        draw_ua = 0
        for zone in self.zones:
            if zone.stale or limited or self._limited:
                level = portion(zone.level, granted_ua, wanted_ua) if limited else zone.level
                zone.draw_ua = self._pass(zone, level, limited, now)
            draw_ua += zone.draw_ua
        self.draw_ua, self._limited = draw_ua, limited

    def _pass(self, zone: Zone, level: int, limited: bool | None, now: Ticks) -> int:
        """Encode a zone and return its draw or, if `limited` is not known yet, only estimate that."""
        start, solid, total_ua = zone.start, zone.solid, 0
        frame, i, count = self.canvas.values, start * self.canvas.stride, zone.count
        end, tiled = start + count, zone.level and (zone.mixing or zone.overlay or zone.mask)
        while start < end:
            if tiled:
                frame, i = TILE, 0
                if not solid:
                    count = min(TILE_VALUES // self.canvas.stride, end - start)
                zone.draw_tile(self.canvas, start, 1 if solid else count, now)
            if limited is None:
                total_ua += self.encoder.demand_ua(frame, i, count, solid > 0, level)
            else:
                total_ua += self.encoder.encode(frame, i, start, count, solid, level, limited)
            start += count
        return total_ua
