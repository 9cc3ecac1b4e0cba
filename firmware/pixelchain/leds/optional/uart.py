"""One-wire pulses from a UART, which sends from its driver's ring while the next frame is drawn.

The line is inverted, so that it rests low. A byte's start bit begins its first pulse, and its stop
bit ends its last.
"""

from time import sleep_us, ticks_add, ticks_diff, ticks_us

import micropython
from machine import UART, Pin, mem32
from micropython import const, heap_lock, heap_unlock

from pixelchain.leds.optional.pulses import spell_pulses
from pixelchain.leds.outputs import Output, unfinished
from pixelchain.system import storage
from pixelchain.system.scheduler import SLEEP_US, TICK_US

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from pixelchain.hints import ptr8, ptr16
    from pixelchain.leds.outputs import UartRing
    from pixelchain.leds.power import Meter

_PULSE_NS = const(1200)
_MOST_PIECE_BYTES = const(672)
_PIECE = bytearray(_MOST_PIECE_BYTES + 16)  # On its way into a ring. It is spelt in whole eights.
_OVERHEAD_BYTES = const(28)  # What a write takes of the ring, beside its bytes.
_SPARE_US = const(1300)  # What a ring still holds when the board is back to fill it, with a latch.
_LATE_US = const(800)  # With that much of the spare time gone, the ring may run dry.
_NAP_US = const(1000)
_FIFO_US = const(130)  # A piece has left the ring this long before it has left the pin, at least.
# The driver refills its FIFO of 128 bytes when 10 are left, which is 24 µs. This makes it 230 µs,
# and each byte more would bring the interrupts closer than 77 µs.
_REFILL_AT_BYTES = const(96)


@micropython.viper
def spell_triples(pulses: ptr16, wire: ptr8, sixes: ptr16, j: int, count: int) -> object:
    """As `spell_pulses`, but three bytes make eight. `sixes` has the two for any six bits."""
    wire = ptr8(int(wire) + j)
    count += int(wire)
    while int(wire) < count:
        pulses[0] = sixes[wire[0] >> 2]
        pulses[1] = sixes[(((wire[0] << 8) | wire[1]) >> 4) & 63]
        pulses[2] = sixes[(((wire[1] << 8) | wire[2]) >> 6) & 63]
        pulses[3] = sixes[wire[2] & 63]
        pulses = ptr16(int(pulses) + 8)
        wire = ptr8(int(wire) + 3)


def _spelling(pulses: int, zero: int, one: int) -> bytes:
    """For any bits that make two bytes, those. A pulse's slots count from its lowest bit."""
    spelt = []
    for bits in range(1 << pulses):
        line = 0
        for at in range(pulses):
            line = line << 6 - pulses | (one if bits >> at & 1 else zero)
        spelt.append(~line >> 1 & (1 << 4 + pulses) - 1)
    return bytes([byte for first in spelt for second in spelt for byte in (first, second)])


def _cut(frame_bytes: int, ring_bytes: int) -> tuple[int, int]:
    """Into how many even pieces a frame goes, and how many of them the ring is sure to hold.

    No piece wraps round the ring's end. If all take the same room, they come to lie in the same
    places on every lap. Otherwise the room of one may be lost there.
    """
    # Before 5.5.2, ESP-IDF splits a piece of over a quarter of the ring.
    fewest = -(-frame_bytes // min(_MOST_PIECE_BYTES, ring_bytes // 4 - 4))
    best, most_bytes = (0, 0), 0
    for pieces in range(fewest, fewest + 4):
        words = (frame_bytes - 1) // pieces // 4 + 1
        held = ring_bytes // (4 * words + _OVERHEAD_BYTES)
        held -= frame_bytes // pieces <= 4 * words - 4
        if frame_bytes * min(held, pieces) // pieces > most_bytes:
            best, most_bytes = (pieces, held), frame_bytes * min(held, pieces) // pieces
    return best


class UartPulses(Output):
    """No write meets a full ring: ESP-IDF 5.5.2 would split it, and wait with its own threshold."""

    bus: UartRing
    overlaps = True

    def lay_out(self, size: int, pulses: int, long_one: bool) -> None:
        """For a wire of `size` bytes, at two `pulses` of four slots a byte or three of three."""
        self._frame_us = size * 8 * _PULSE_NS // 1000 + 1 + self.latch_us
        size = size * 8 // pulses
        spelling = _spelling(pulses, 0b001, 0b111 if long_one and pulses == 2 else 0b011)
        spell = spell_triples if pulses == 3 else spell_pulses
        # What `_fill` needs. To unpack one tuple takes a fraction of the time of as many attributes.
        self._layout: Any = (size, pulses) + _cut(size, self.bus) + (spell, spelling)
        # Set now, or a frame would grow this object's table.
        self._wire, self._written, self._repeated = _PIECE, 0, False
        self._started_us = self._needs_more_us = self.low_since_us

    def open(self, rx: int, register: int, shift: int) -> None:
        # The port connects the pin before it inverts it, so the pad is held low meanwhile.
        pin, pulses = self.pins[0], self._layout[1]
        pin.init(hold=True)  # type: ignore[call-arg]
        try:
            self.driver = UART(
                self.number,
                2_500_000 if pulses == 3 else 3_333_333,  # Exact from 40 MHz and from 80.
                bits=4 + pulses,
                tx=pin,
                rx=rx,  # Left out, it would claim a pin of the flash or the PSRAM.
                txbuf=self.bus,
                invert=UART.INV_TX,
            )
        finally:
            pin.init(hold=False)  # type: ignore[call-arg]
        self.driver.init()  # That can take the pin from the UART, and this gives it back.
        settings = mem32[register] & ~(127 << shift) | _REFILL_AT_BYTES << shift
        mem32[register] = settings
        self._layout += (self.driver, register, settings)
        storage.senders.append(self.driver)
        sleep_us(self.latch_us)

    def close(self) -> None:
        self.top_up()
        storage.senders.remove(self.driver)
        self.driver.flush()
        self.pins[0].init(Pin.OUT, value=0, hold=True)  # type: ignore[call-arg]
        self.driver.deinit()
        self.pins[0].init(Pin.OUT, value=0, hold=False)  # type: ignore[call-arg]

    def busy_us(self) -> int:
        gone_us = ticks_diff(ticks_us(), self._started_us)
        return self._frame_us - gone_us if 0 <= gone_us < self._frame_us else 0

    def wait_us(self, rest_us: int, meter: Meter) -> int:
        """How much of a rest the board may sleep. A frame that has left frees the last one's draw."""
        if self.busy_us():  # The next frame must be on time, and a sleep is not.
            return rest_us - TICK_US if rest_us > TICK_US + SLEEP_US else min(rest_us, _NAP_US)
        meter.lingering_ua = 0
        return rest_us

    def write(self, wire: bytearray) -> None:
        """What the ring does not take at once waits for `top_up`, and must not change till then."""
        driver, left_us = self.driver, self.busy_us()
        if left_us:
            self.top_up(left_us)
            sleep_us(max(0, self.busy_us() - self.latch_us))
        if not driver.txdone():  # It fell behind.
            self.top_up()
            driver.flush()
            sleep_us(self.latch_us)
        elif left_us:
            sleep_us(self.busy_us())
        self._repeated = False
        heap_lock()  # For the call alone. See Renderer.draw.
        self._fill(wire, 0)

    def top_up(self, for_us: int = 1_000_000) -> None:
        """Fill every UART's ring, until it has the rest of its frame or can be left that long."""
        # No `for`, which would put this call's frame on the heap: a collection outlasts a ring.
        content = 0
        while content < len(unfinished):
            output = unfinished.pop(0)
            if ticks_diff(output._needs_more_us, ticks_us()) < for_us:
                heap_lock()
                output._fill(output._wire, output._written)
                content = 0
            else:
                unfinished.append(output)
                content += 1

    def _fill(self, wire: bytearray, n: int) -> None:
        """Write the pieces that have room, from the `n`th on."""
        heap_unlock()
        size, pulses, pieces, held, spell, spelling, driver, register, settings = self._layout
        if n and ticks_diff(ticks_us(), self._needs_more_us) > _LATE_US and not self._repeated:
            # The chips may have latched, and would take the rest for the start of a frame.
            driver.flush()
            sleep_us(self.latch_us)
            n, self._repeated = 0, True
        at = size * n // pieces
        while n < pieces:
            if n >= held:
                room_us = self._frame_us * (n + 1 - held) // pieces - _FIFO_US
                if ticks_diff(ticks_us(), self._started_us) < room_us:
                    lasts_us = self._frame_us * n // pieces - _SPARE_US
                    self._needs_more_us = ticks_add(self._started_us, lasts_us)
                    self._wire, self._written = wire, n
                    unfinished.append(self)
                    return
            n += 1
            end, j = size * n // pieces, (at >> 3) * pulses
            spell(_PIECE, wire, spelling, j, (end * pulses + 7 >> 3) - j)
            driver.write(_PIECE, at & 7, end - at)
            mem32[register] = settings  # Each write puts the driver's threshold back.
            if not at:
                self._started_us = ticks_us()
            at = end
