"""One-wire pulses from a UART, which sends from its driver's ring while the next frame is drawn.

The line is inverted, so that it rests low. A byte's start bit begins its first pulse, and its stop
bit ends its last.
"""

from time import sleep_us, ticks_diff, ticks_us

import micropython
from machine import UART, Pin, mem32
from micropython import const, heap_lock, heap_unlock

from pixelchain.leds.optional.pulses import spell_pulses
from pixelchain.leds.outputs import Output
from pixelchain.system import storage

TYPE_CHECKING = False
if TYPE_CHECKING:
    from pixelchain.hints import ptr8, ptr16

_PULSE_NS = const(1200)
_PIECE = bytearray(640)  # Of a frame, on its way into a ring.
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


class UartPulses(Output):
    overlaps = True
    _started_us = ticks_us()

    def lay_out(self, size: int, ring_bytes: int, pulses: int, long_one: bool) -> None:
        """For a wire of `size` bytes, at two `pulses` of four slots a byte or three of three."""
        self._pulses, self._ring_bytes = pulses, ring_bytes
        self._spell = spell_triples if pulses == 3 else spell_pulses
        self._spelling = _spelling(pulses, 0b001, 0b111 if long_one and pulses == 2 else 0b011)
        # The driver would split a piece of over a quarter of its ring, and wait with its threshold.
        self._step = min(len(_PIECE), ring_bytes // 4 - 4) // 8 * pulses
        self._piece = memoryview(_PIECE)[: self._step * 8 // pulses]
        self._last_piece = memoryview(_PIECE)[: size % self._step * 8 // pulses]
        self._frame_us = size * 8 * _PULSE_NS // 1000 + 1 + self.latch_us

    def open(self, rx: int, register: int, shift: int) -> None:
        # The port connects the pin before it inverts it, so the pad is held low meanwhile.
        pin = self.pins[0]
        pin.init(hold=True)  # type: ignore[call-arg]
        try:
            self.driver = UART(
                self.number,
                2_500_000 if self._pulses == 3 else 3_333_333,  # Exact from 40 MHz and from 80.
                bits=4 + self._pulses,
                tx=pin,
                rx=rx,  # Left out, it would claim a pin of the flash or the PSRAM.
                txbuf=self._ring_bytes,
                invert=UART.INV_TX,
            )
        finally:
            pin.init(hold=False)  # type: ignore[call-arg]
        self.driver.init()  # That can take the pin from the UART, and this gives it back.
        self._register = register
        self._settings = mem32[register] & ~(127 << shift) | _REFILL_AT_BYTES << shift
        mem32[register] = self._settings
        storage.senders.append(self.driver)
        sleep_us(self.latch_us)

    def close(self) -> None:
        storage.senders.remove(self.driver)
        self.driver.flush()
        self.pins[0].init(Pin.OUT, value=0, hold=True)  # type: ignore[call-arg]
        self.driver.deinit()
        self.pins[0].init(Pin.OUT, value=0, hold=False)  # type: ignore[call-arg]

    def busy_us(self) -> int:
        gone_us = ticks_diff(ticks_us(), self._started_us)
        return self._frame_us - gone_us if 0 <= gone_us < self._frame_us else 0

    def write(self, wire: bytearray) -> None:
        """It returns once the last piece is in the ring."""
        driver, left_us = self.driver, self.busy_us()
        if left_us:
            sleep_us(left_us - self.latch_us if left_us > self.latch_us else 0)
        if not driver.txdone():  # It fell behind.
            driver.flush()
            sleep_us(self.latch_us)
        elif left_us:
            sleep_us(self.busy_us())
        heap_lock()  # For the call alone. See Renderer.draw.
        self._fill(driver, wire)

    def _fill(self, driver: UART, wire: bytearray) -> None:
        heap_unlock()
        spell, spelling, step = self._spell, self._spelling, self._step
        register, settings, piece = self._register, self._settings, self._piece
        j, size = 0, len(wire)
        while j < size:
            if size - j < step:
                step, piece = size - j, self._last_piece
            spell(_PIECE, wire, spelling, j, step)
            driver.write(piece)
            mem32[register] = settings  # Each write puts the driver's threshold back.
            if not j:
                self._started_us = ticks_us()
            j += step
