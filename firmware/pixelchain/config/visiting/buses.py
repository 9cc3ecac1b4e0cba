"""Opens and closes the chains' outputs."""

import micropython
from machine import SPI, Pin
from micropython import const

from pixelchain.config.visiting.board import model
from pixelchain.leds import kernels
from pixelchain.leds.encoder import HEADER
from pixelchain.leds.outputs import Output
from pixelchain.leds.visiting.chips import CHIPS, pulses_a_byte

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from pixelchain.hints import ChainConfig
    from pixelchain.leds.outputs import Bus
    from pixelchain.lights.chain import Chain
    from pixelchain.lights.installation import Installation

# The sheets give the least time that latches, and sleep_us may return 5 µs early.
_LATCH_MARGIN_US = const(30)
_PULSE_HZ = const(3_333_333)  # 80 MHz / 24, or the C6's 40 MHz / 12: four slots make a pulse.
_LONG_ONE_NS = const(750)  # A one that is high for longer gets three slots, and else two.
# The BOOT pin, which a UART may listen to in vain; where its refill threshold lies in its register
# CONF1; and that register of each UART. From ESP-IDF's uart_reg.h.
_UARTS = {
    "ESP32": (0, 8, 0x3FF50024, 0x3FF6E024),
    "ESP32-S3": (0, 10, 0x60010024, 0x6002E024),
    "ESP32-C3": (9, 9, 0x60010024),
    "ESP32-C6": (9, 8, 0x60001024),
}


def _held_low(pin: int) -> Pin:
    return Pin(pin, Pin.OUT, value=0)


def _spi_nibbles(high_ns: int) -> bytes:
    """For any four bits, the two bytes that spell them."""
    pulses = (0b1000, 0b1110 if high_ns > _LONG_ONE_NS else 0b1100)
    return bytes(
        [pulses[n >> at + 1 & 1] << 4 | pulses[n >> at & 1] for n in range(16) for at in (2, 0)]
    )


def _open_uart(output: Any, chip_id: str, size: int) -> None:
    long_one, row = CHIPS[chip_id].timing_ns[2] > _LONG_ONE_NS, _UARTS[model()]
    output.lay_out(size, pulses_a_byte(chip_id), long_one)
    try:
        output.open(row[0], row[1 + output.number], row[1])
    except OSError:  # No gap in ESP-IDF's heap holds its ring, and a restart makes one.
        raise MemoryError


def _alike(a: Bus, b: Bus) -> bool:
    return a == b or type(a) is type(b) is int


def open_output(installation: Installation, config: ChainConfig, bus: Bus, size: int) -> Output:
    """For a wire of `size` bytes. It takes the first free bus: the board's plan has counted them."""
    chip = CHIPS[config["chip"]]
    outputs = [chain.strip.output for chain in installation.chains]
    taken = [each.number for each in outputs if each and _alike(each.bus, bus)]
    number = 2 if 1 in taken else 1
    micropython.kbd_intr(-1)  # On the console's pin, a frame would read as Ctrl-C sooner or later.
    pins = [_held_low(pin) for pin in _pins_of(config)]
    latch_us = chip.latch_us + _LATCH_MARGIN_US if chip.timing_ns else 0
    if bus == "spi" and chip.timing_ns:
        from pixelchain.leds.optional.pulses import SpiPulses

        spelling = SpiPulses(pins, None, latch_us, None)
        spelling.nibbles, spelling.pulses = _spi_nibbles(chip.timing_ns[2]), bytearray(4 * size)
        output: Output = spelling
    elif type(bus) is int:
        from pixelchain.leds.optional.uart import UartPulses

        output = UartPulses(pins, None, latch_us, None)
    elif bus == "rmt" and "-C" in model():
        from pixelchain.leds.optional.checked_rmt import CheckedRmt

        output = CheckedRmt(pins, chip.timing_ns, latch_us, None)
    else:
        output = Output(pins, chip.timing_ns, latch_us, None)
    if bus == "spi":
        output.driver = SPI(
            number,
            baudrate=config.get("clock_hz", _PULSE_HZ),
            polarity=0,
            phase=0,
            sck=None if chip.timing_ns else pins[1],
            mosi=pins[0],
            miso=None,  # Left out, it would claim a default pin.
        )
    output.bus, output.number = bus, number
    if output.overlaps:
        _open_uart(output, config["chip"], size)
    return output


def _pins_of(config: ChainConfig) -> list[int]:
    return [config["data_pin"]] + ([config["clock_pin"]] if "clock_pin" in config else [])


def release(output: Any, config: ChainConfig) -> None:
    """Give the bus back, and leave the pins low."""
    if output.overlaps:
        output.close()
    elif output.driver:
        output.driver.deinit()
        for pin in _pins_of(config):
            _held_low(pin)  # deinit leaves them floating, and noise would clock the strip.


def close_output(installation: Installation, chain: Chain, lit_pixels: int = 0) -> None:
    """The LEDs past the first `lit_pixels` are left dark."""
    strip, encoder = chain.strip, chain.strip.encoder
    output, wire, size = strip.output, encoder.wire, encoder.pixel_bytes
    if not output:
        return
    j, end = (
        encoder.first_byte + lit_pixels * size,
        encoder.first_byte + chain.config["pixels"] * size,
    )
    if j < end:
        wire[j : j + size] = bytes((HEADER, 0, 0, 0)) if encoder.clocked else bytes(size)
        kernels.repeat_bytes(wire, wire, end, j + size, size)
        strip.draw_ua = strip.draw_ua if lit_pixels else 0
        installation.renderer.send(strip)
    strip.output, encoder.changed = None, True
    release(output, chain.config)
    strip.meter.lingering_ua = 0
