"""Turns a chain's zones into one frame on the wire, within the power budget."""

import sys

from micropython import heap_lock, heap_unlock

from pixelchain.leds.kernels import portion
from pixelchain.leds.power import UNLIMITED_UA, Meter, Supply

TYPE_CHECKING = False
if TYPE_CHECKING:
    from pixelchain.hints import Ticks, Values
    from pixelchain.leds.encoder import Encoder
    from pixelchain.leds.outputs import Output
    from pixelchain.render.zone import Zone


class Strip:
    output: Output | None = None
    stale = True  # What the zones show has changed since the last frame.
    unsent = True  # The LEDs may not hold what the encoder does.
    rest_from_ms: Ticks = 0
    frames_sent = rest_ms = _silent_ms = 0
    output_failing = False
    probed_pixels = probe_left_ms = 0  # While the wizard's marks stand in for the light.

    def __init__(self, zones: list[Zone], encoder: Encoder, meter: Meter, by_spi: bool) -> None:
        self.zones = zones
        self.encoder = encoder
        self.meter = meter
        self.by_spi = by_spi

    def needs_frame(self, supply: Supply) -> bool:
        if not self.output:
            return False
        for zone in self.zones:
            if zone.moving():
                return True
        return self.stale or self.unsent or supply.regranted(self.meter)

    def send_frame(self, frame: Values, supply: Supply, now: Ticks) -> None:
        """Draw, limit and encode. Write only if a byte changed."""
        # MicroPython takes the larger call frames from the heap, unless that is locked. They are
        # slow to find there, and each brings the next collection nearer.
        heap_lock()
        self._send_from_locked(frame, supply, now)

    def _send_from_locked(self, frame: Values, supply: Supply, now: Ticks) -> None:
        try:
            try:
                for zone in self.zones:
                    zone.draw(frame, now)
                self._encode_within_budget(frame, supply)
            finally:
                heap_unlock()
        except Exception:
            self._render_again(frame, supply, now)
        try:
            self._write()
        except (OSError, MemoryError) as error:
            self._note_failure(error)

    def _render_again(self, frame: Values, supply: Supply, now: Ticks) -> None:
        """With the heap open, so that what needed it works, and a real failure has a traceback."""
        for zone in self.zones:
            try:
                zone.draw(frame, now)
            except Exception as error:
                sys.print_exception(error)
                zone.fail()
        self._encode_within_budget(frame, supply)

    def _encode_within_budget(self, frame: Values, supply: Supply) -> None:
        encoder, meter = self.encoder, self.meter
        self.stale = False
        demand_ua = 0
        if min(meter.budget_ua, supply.available_ua) < UNLIMITED_UA:
            for zone in self.zones:
                demand_ua += encoder.demand_ua(
                    frame, zone.start, zone.count, zone.solid, zone.level
                )
        meter.demand_ua = min(demand_ua, meter.budget_ua)
        granted_ua = meter.granted_ua = supply.grant_ua(meter)
        ceiling_ua = supply.ceiling_ua(meter)
        limited = granted_ua < demand_ua
        self._encode(frame, granted_ua, demand_ua, limited)
        # The bytes have the last word, because rounding can lift them over the estimate.
        while encoder.draw_ua > ceiling_ua:
            if limited:
                granted_ua = max(0, granted_ua - (granted_ua >> 6) - 1)
            limited = True
            self._encode(frame, granted_ua, max(demand_ua, 1), True)

    def resend_due(self, elapsed_ms: int, resend_s: int) -> bool:
        """For LEDs that are powered after the board, and so miss the one frame that is sent."""
        self._silent_ms = self._silent_ms + elapsed_ms if resend_s else 0
        if resend_s and self._silent_ms >= resend_s * 1000:
            self.unsent = True
        return self.unsent

    def close(self) -> None:
        """Leave the LEDs dark, and the pins free."""
        if self.output:
            self.encoder.draw_ua = 0
            for zone in self.zones:
                self.encoder.encode(zone.origin, zone.start, zone.count, True, 0, False)
            self.unsent = True
            try:
                self._write()
            except (OSError, MemoryError) as error:
                self._note_failure(error)
            self.output.close()
        self.output = None
        self.unsent = True

    def _encode(self, frame: Values, granted_ua: int, demand_ua: int, limited: bool) -> None:
        encoder = self.encoder
        encoder.draw_ua = 0
        for zone in self.zones:
            level = portion(zone.level, granted_ua, demand_ua) if limited else zone.level
            # The first pixels speak for a solid run only if it was the same kind of run before.
            kind = zone.solid and 1 + (encoder.dither and not limited)
            unsent, self.unsent = self.unsent, True  # In case the encoder stops halfway.
            changed = encoder.encode(
                frame, zone.start, zone.count, zone.solid, level, limited, zone.source.dims_itself
            )
            self.unsent = bool(unsent or changed or (kind and kind != zone.encoded_as))
            zone.encoded_as = kind

    def _write(self) -> None:
        if self.unsent and self.output:
            self.output.write(self.encoder.wire)
            self.unsent = self.output_failing = False
            self._silent_ms = 0
            self.meter.record(self.encoder.draw_ua)
            self.frames_sent += 1

    def _note_failure(self, error: Exception) -> None:
        if not self.output_failing:
            sys.print_exception(error)
        self.output_failing = True
