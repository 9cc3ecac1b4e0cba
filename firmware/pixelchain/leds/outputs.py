"""Sends a chain's bytes. config/visiting/buses.py opens and closes the outputs."""

from time import sleep_us, ticks_diff, ticks_us

import esp32
from machine import bitstream
from micropython import const

from pixelchain.system import memory

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any, Literal, NewType, TypeAlias

    from machine import Pin

    from pixelchain.leds.power import Meter

    # A UART is known by its ring's size in bytes, since a new size needs a new driver.
    UartRing = NewType("UartRing", int)
    Bus: TypeAlias = Literal["rmt", "spi"] | UartRing

_ESP_FAIL = const(1)
_ESP_ERR_INVALID_STATE = const(-259)

unfinished: list[Any] = []  # The UARTs whose rings still lack a part of their frames.


class Output:
    """Through RMT, or through an SPI bus as they are. Either blocks until the last has left."""

    bus: Bus
    number: int  # Among the board's buses of that kind.
    overlaps = False  # A write returns while its frame is still leaving.
    wait_us: Callable[[int, Meter], int]  # Only one that overlaps has it.

    def __init__(self, pins: list[Pin], timing_ns: Any, latch_us: int, driver: Any) -> None:
        self.pins = pins  # Data, and perhaps clock.
        self.timing_ns = timing_ns
        self.latch_us = latch_us
        self.driver = driver
        self.low_since_us = ticks_us()

    def busy_us(self) -> int:
        """How long a write would have to wait."""
        # No bus adds latch time. After a long pause the counter has wrapped, hence 0 <=.
        low_us = ticks_diff(ticks_us(), self.low_since_us)
        return self.latch_us - low_us if 0 <= low_us < self.latch_us else 0

    def write(self, wire: bytearray) -> None:
        if unfinished:
            unfinished[0].top_up()
        if self.latch_us:
            sleep_us(self.busy_us())
        if self.driver:
            self.driver.write(wire)
        else:
            bitstream(self.pins[0], 0, self.timing_ns, wire)
        self.low_since_us = ticks_us()

    def clean_up(self, error: Any) -> None:
        """After a failed write. MicroPython 1.26 leaves RMT on the pin, and perhaps installed."""
        if self.bus == "rmt":
            pin, choose = self.pins[0], esp32.RMT.bitstream_channel
            pin.init(pin.OUT, value=0)  # Or it would get other chains' frames.
            # Nothing can be sent on that channel until a restart.
            if getattr(error, "errno", 0) in (_ESP_FAIL, _ESP_ERR_INVALID_STATE):
                channel = choose()
                if channel:
                    choose(channel - 1)
                else:
                    memory.used_up.append("rmt")
