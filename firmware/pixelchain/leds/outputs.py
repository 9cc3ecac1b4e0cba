"""The buses that carry a chain's bytes."""

from time import sleep_us, ticks_diff, ticks_us

from machine import SPI, Pin, bitstream
from micropython import const

from pixelchain.leds.kernels import spell_pulses
from pixelchain.leds.visiting.chips import CHIPS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from pixelchain.hints import Json

# The sheets give the least time that latches, and sleep_us may return 5 µs early.
_LATCH_MARGIN_US = const(30)
# At 80 MHz / 24, or the C6's 40 MHz / 12, four SPI bits of 300 ns make one pulse.
_PULSE_HZ = const(3_333_333)
_TRANSACTION_BYTES = const(4092)


def most_spi_pixels(channels: int) -> int:
    """One transaction's worth. The gap before a second one could latch the strip."""
    return _TRANSACTION_BYTES // (4 * channels)


def _held_low(pin: int) -> Pin:
    return Pin(pin, Pin.OUT, value=0)


class Output:
    """A chain's claim on its pins. With no `spi_id`, it sends through RMT."""

    _spi: SPI | None = None
    _pulses: bytearray | None = None

    def __init__(self, config: Json, spi_id: int | None) -> None:
        chip = CHIPS[config["chip"]]
        self.spi_id = spi_id
        self._timing_ns = chip.timing_ns
        self._latch_us = chip.latch_us + _LATCH_MARGIN_US if chip.timing_ns else 0
        if spi_id and chip.timing_ns:
            self._pulses = bytearray(config["pixels"] * len(chip.emitters) * 4)
            zero, one = 0b1000, 0b1110 if chip.timing_ns[2] > 750 else 0b1100
            self._pairs = bytes(
                [first << 4 | second for first in (zero, one) for second in (zero, one)]
            )
        self._pins = [config[field] for field in ("data_pin", "clock_pin") if field in config]
        self._data = _held_low(self._pins[0])
        if spi_id:
            self._spi = SPI(
                spi_id,
                baudrate=config.get("clock_hz", _PULSE_HZ),
                polarity=0,
                phase=0,
                sck=None if chip.timing_ns else _held_low(self._pins[1]),
                mosi=self._data,
                miso=None,  # Left out, it would claim a default pin.
            )
        self._low_since_us = ticks_us()

    def write(self, wire: bytearray) -> None:
        if self._pulses:
            spell_pulses(0, self._pulses, self._pairs, wire, len(wire))
            wire = self._pulses
        # Neither bus adds latch time. After a long pause the counter has wrapped, hence 0 <=.
        low_us = ticks_diff(ticks_us(), self._low_since_us)
        if 0 <= low_us < self._latch_us:
            sleep_us(self._latch_us - low_us)
        if self._spi:
            self._spi.write(wire)
        else:
            bitstream(self._data, 0, self._timing_ns, wire)
        self._low_since_us = ticks_us()

    def close(self) -> None:
        """Give the bus back, and leave the pins low."""
        if self._spi:
            self._spi.deinit()
            for pin in self._pins:
                _held_low(pin)  # deinit leaves them floating, and noise would clock the strip.
