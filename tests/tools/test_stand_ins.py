"""The stand-ins refuse what a board refuses."""

from pixelchain_tools.simulator.script import run_script

ATTEMPTS = """
import network
from machine import SPI, Pin, WDT, bitstream, freq
station = network.WLAN(0)
def connect_twice():
    station.active(True)
    station.connect("a", "b")
    station.connect("a", "b")
def write_after_deinit():
    spi = SPI(1, baudrate=1000000, sck=Pin(13), mosi=Pin(4), miso=None)
    spi.deinit()
    spi.write(b"x")
refused = []
for attempt in given:
    try:
        eval(attempt)
    except (ValueError, OSError):
        refused.append(attempt)
give(refused)
"""


async def test_refusals():
    refused = [
        "Pin(24)",
        "Pin(34, Pin.OUT)",
        "SPI(3, baudrate=1, sck=None, mosi=Pin(4), miso=None)",
        "bitstream(Pin(4), 0, (300, 900, 600, 600), b'')",
        "bitstream(Pin(4), 1, (300, 900, 600, 600), b'x')",
        "freq(200000000)",
        "WDT(timeout=0)",
        "network.hostname('x' * 33)",
        "station.connect('a', 'b')",
        "station.status('rssi')",
        "connect_twice()",
        "write_after_deinit()",
    ]
    assert await run_script(ATTEMPTS, [*refused, "Pin(34)", "freq(240000000)"]) == refused
