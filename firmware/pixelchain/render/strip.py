"""Turns a chain's zones into the bytes of one frame, within the power budget."""

import sys

from micropython import const, heap_unlock

from pixelchain.leds.encoder import FLAT_EFFECT, FULL_LEVEL
from pixelchain.leds.kernels import portion
from pixelchain.leds.power import UNLIMITED_UA, fitting_level
from pixelchain.render.fade import DONE
from pixelchain.render.sources import TILE, TILE_VALUES
from pixelchain.render.zone import CHANGING, MOVING, Zone

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from pixelchain.hints import Ticks
    from pixelchain.leds.encoder import Encoder
    from pixelchain.leds.outputs import Output
    from pixelchain.leds.power import Meter, Supply
    from pixelchain.render.sources import Canvas

STEADY = const(2)  # A strip's `stale`, while nothing but its sources moves.


class Strip:
    """config/visiting/assembly.py makes one."""

    zones: list[Zone]
    canvas: Canvas
    encoder: Encoder
    meter: Meter
    output: Output | None = None
    stickers: Any = None  # The Stickers of optional/stickers.py, if it shows marks.
    failed: tuple[Zone, ...] = ()  # Their sources have raised, so their lights must be turned off.
    stale: int = True  # A zone needs a frame.
    draw_ua = 0  # Of the encoder's bytes.
    allowed_ua: int  # What a steady frame may draw before the limit is worked out again.
    # The most that its moving effects have drawn together, and a mark of which they are.
    peak_ua: int
    peak_mark: int
    # The renderer's.
    rest_from_us: Ticks = 0
    rest_us = drawing_us = frames_sent = 0
    output_failing = False

    def render(self, supply: Supply, now: Ticks) -> Exception | None:
        """Draw, limit and encode, and unlock the heap. Return what made it start again, if any."""
        try:
            try:
                if self.stale != STEADY or not self._move(supply, now):
                    self._render(supply, now)
            finally:
                heap_unlock()
        except Exception as cause:
            # With the heap open, so that what needed it works, and a real failure has a traceback.
            self.encoder.changed = True
            for zone in self.zones:
                zone.stale = CHANGING
                try:
                    zone.draw_tile(self.canvas, zone.start, 1, now, True)
                except Exception as error:
                    sys.print_exception(error)
                    zone.dim(0, 0, now)
                    self.failed, zone.overlay = self.failed + (zone,), None
            self._render(supply, now)
            return cause
        return None

    def limit_percent(self) -> int:
        """How much of its light the limits leave the chain."""
        encoder = self.encoder
        top = encoder.top if encoder.cut is None else portion(encoder.top, encoder.cut, FULL_LEVEL)
        return portion(100, top, self.meter.cap) if self.meter.level else 100

    def _move(self, supply: Supply, now: Ticks) -> bool:
        """A frame that differs from the last by its sources alone. False if one has stopped."""
        values, stride, encoder = self.canvas.values, self.canvas.stride, self.encoder
        total_ua = 0
        for zone in self.zones:
            if zone.stale:
                start, source = zone.start, zone.source
                i = start * stride
                if zone.solid:
                    source.draw(values, i, start, 1, stride, now)
                    zone.draw_ua = encoder.encode(values, i, start, zone.count, zone)
                else:
                    source.draw(values, i, start, zone.count, stride, now)
                    zone.draw_ua = encoder.encode_again(values, i, zone)
                if not source.moving:
                    return False
            total_ua += zone.draw_ua
        self.draw_ua, meter = total_ua, self.meter
        if meter.level and (
            total_ua > self.allowed_ua
            or total_ua > supply.ceiling_ua(meter)
            or supply.regranted(meter)
        ):
            self._render(supply, now, True)
        return True

    def _render(self, supply: Supply, now: Ticks, drawn: bool = False) -> None:
        meter, encoder = self.meter, self.encoder
        budgeted = meter.budget_ua < UNLIMITED_UA or supply.available_ua < UNLIMITED_UA
        outlook = meter.level = 0
        for zone in self.zones:
            if zone.stale:
                if zone.stale == CHANGING:
                    zone.advance(now)
                if zone.level and not (drawn or zone.mixing or zone.overlay or zone.mask):
                    start, count = zone.start, 1 if zone.solid else zone.count
                    i = start * self.canvas.stride
                    zone.source.draw(self.canvas.values, i, start, count, self.canvas.stride, now)
                zone.full_ua = self._pass(zone, False, now) if budgeted and zone.level else 0
            if budgeted and zone.level > meter.level:
                meter.level = zone.level
        top = self._top(supply, now) if budgeted else meter.cap
        again = top != encoder.top or encoder.cut is not None
        encoder.top, encoder.cut, meter.cut_under_ua = top, None, 0
        self._encode(again, now)
        # The bytes have the last word, over the estimate and over a share that others still hold.
        ceiling_ua, cut = supply.ceiling_ua(meter), FULL_LEVEL
        while self.draw_ua > ceiling_ua:
            if encoder.cut is not None:
                cut = portion(cut, ceiling_ua, self.draw_ua + (self.draw_ua >> 7))
            encoder.cut, meter.cut_under_ua = cut, ceiling_ua + (ceiling_ua >> 7) + 1
            self._encode(True, now)
        for zone in self.zones:
            if zone.stale:
                zone.stale = zone.outlook()
                outlook |= zone.stale
        self.stale = STEADY if outlook == MOVING and encoder.cut is None else outlook > 0
        supply.fading = outlook >= CHANGING

    def _top(self, supply: Supply, now: Ticks) -> int:
        """The level of brightness 255, within the chain's budget and its share of the supply."""
        meter = self.meter
        wanted_ua = held_ua = dimmed_ua = moving_ua = pixels = mark = 0
        for zone in self.zones:
            source = zone.restless()
            if source:
                moving_ua, pixels = moving_ua + zone.full_ua, pixels + zone.count
                mark += hash(source) & 0xFFFFF
        # An effect keeps the level of its fullest frame so far, or each frame would have another.
        self.peak_ua = max(moving_ua, self.peak_ua if mark == self.peak_mark else 0)
        self.peak_mark = mark
        for zone in self.zones:
            if zone.level:
                wanted_ua += portion(zone.full_ua, zone.level, meter.level)
                if zone.restless():
                    zone.full_ua = portion(self.peak_ua, zone.count, pixels)
                elif zone.stale:
                    zone.full_ua = max(zone.full_ua, self._foreseen_ua(zone, now))
                held_ua += portion(zone.full_ua, zone.level, meter.level)
                dimmed_ua += portion(zone.full_ua, FULL_LEVEL - zone.level, FULL_LEVEL)
        wanted_ua = max(wanted_ua, held_ua)
        meter.reserve_ua = meter.rounding_ua + portion(dimmed_ua, self.encoder.floor, FULL_LEVEL)
        top = min(meter.cap, fitting_level(wanted_ua, meter.budget_ua, meter.reserve_ua))
        meter.demand_ua = portion(wanted_ua, top, FULL_LEVEL)
        supply.divide()
        meter.share = supply.share
        granted_ua = portion(meter.demand_ua, meter.share, FULL_LEVEL)
        self.allowed_ua = portion(granted_ua, meter.level, FULL_LEVEL) + meter.reserve_ua
        return portion(top, meter.share, FULL_LEVEL)

    def _foreseen_ua(self, zone: Zone, now: Ticks) -> int:
        """What a zone is known to come to, so that an effect that swells has room for that."""
        source, full_ua = zone.shown(), 0
        if source.swells or source.solid >= FLAT_EFFECT:
            full_ua = self.encoder.demand_ua(source.heaviest(), 0, zone.count, True, zone.start)
        if zone.mixing and source is zone.source:  # Or the level would jump at either end.
            progress = zone.mixing.progress(now)
            before_ua = portion(zone.mixing.from_ua, DONE - progress, DONE)
            full_ua = before_ua + portion(full_ua, progress, DONE)
        return full_ua

    def _encode(self, all_zones: bool, now: Ticks) -> None:
        draw_ua = 0
        for zone in self.zones:
            if zone.stale or all_zones:
                zone.draw_ua = self._pass(zone, True, now)
            draw_ua += zone.draw_ua
        self.draw_ua = draw_ua

    def _pass(self, zone: Zone, encoding: bool, now: Ticks) -> int:
        """Encode a zone and return its draw, or else estimate that at the full level, unmasked."""
        start, solid, total_ua = zone.start, zone.solid, 0
        frame, i, count = self.canvas.values, start * self.canvas.stride, zone.count
        end, tiled = start + count, zone.level and (zone.mixing or zone.overlay or zone.mask)
        while start < end:
            if tiled:
                frame, i = TILE, 0
                if not solid:
                    count = min(TILE_VALUES // self.canvas.stride, end - start)
                zone.draw_tile(self.canvas, start, 1 if solid else count, now, encoding)
            if encoding:
                total_ua += self.encoder.encode(frame, i, start, count, zone)
            else:
                total_ua += self.encoder.demand_ua(frame, i, count, solid, start)
            start += count
        return total_ua
