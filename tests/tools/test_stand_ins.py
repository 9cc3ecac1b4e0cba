"""The stand-ins refuse what a board refuses."""

import pytest

from pixelchain_tools.simulator.board import SimulatedBoard
from pixelchain_tools.simulator.script import run_script
from pixelchain_tools.simulator.world import AccessPoint

ATTEMPTS = """
import network
from machine import RTC, SPI, Pin, WDT, bitstream, freq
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
        "station.config(txpower=8.5)",
        "RTC().memory(bytes(2049))",
        "connect_twice()",
        "station.connect('a', 'b', bssid=b'short')",
        "write_after_deinit()",
    ]
    assert await run_script(ATTEMPTS, [*refused, "Pin(34)", "freq(240000000)"]) == refused


JOINING = """
import esp32, flashbdev, machine, network, vfs
vfs.umount("/")
vfs.mount(vfs.VfsLfs2(flashbdev.bdev, readsize=256), "/")
station = network.WLAN(network.WLAN.IF_STA)
station.active(True)
found = station.scan()
station.connect("Simulated", "simulated")
print("full power", station.isconnected())
station.config(txpower=8.5)
print("first", station.status("rssi"))
station.disconnect()
station.connect("Simulated", "simulated", bssid=found[0][1])
print("strongest", station.status("rssi"))
print(station.config("mac").hex(), machine.unique_id().hex())
print("largest", max(region[0] for region in esp32.idf_heap_info(esp32.HEAP_DATA)) >> 20)
"""


@pytest.mark.parametrize(
    ("model", "psram", "unique_id"),
    [("ESP32-C6", False, "404ccafffe01"), ("ESP32-S3", True, "404cca010203")],
)
async def test_a_weak_board_among_access_points(tmp_path, model, psram, unique_id):
    board = SimulatedBoard(tmp_path, model=model, psram=psram)
    board.world.id = "404cca010203"
    board.world.joins_only_at_low_power = True
    board.world.access_points = [
        AccessPoint("Simulated", b"far---", -80),
        AccessPoint("Simulated", b"near--", -40),
    ]
    (board.world.flash / "main.py").write_text(JOINING)
    await board.power_on(wait=False)
    await board.until_off()
    assert board.console_text().splitlines() == [
        "full power False",
        "first -80",
        "strongest -40",
        f"404cca010203 {unique_id}",
        f"largest {2 * psram}",
    ]
