"""The simulator's UART, as a sender of one-wire pulses."""

import io
import json
import re

import pytest

from pixelchain_tools.interpreter import SMALL_BOARD
from pixelchain_tools.models import make_strip
from pixelchain_tools.models.signals import Shifted
from pixelchain_tools.simulator.trace import append_write
from tests.rig import pwm
from tests.scripted import finished
from tests.sigrok import decode

PROLOGUE = """
import esp32, time
from machine import UART, Pin
def opened(baudrate=3_333_333, txbuf=1024, **changes):
    pin = Pin(4, Pin.OUT, value=0, hold=True)
    settings = dict(bits=6, tx=4, rx=5, txbuf=txbuf, invert=UART.INV_TX)
    settings.update(changes)
    uart = UART(1, baudrate, **settings)
    pin.init(hold=False)
    return uart
def spelt(data):
    return bytes(b"\\x37\\x07\\x34\\x04"[byte >> shift & 3] for byte in data for shift in (6, 4, 2, 0))
FRAME = spelt(b"\\x01\\x80\\xff\\x12\\x34\\x56")
"""


def two_pixels(world):
    world.wiring.attach(4, make_strip("ws2812b", 2))


def traced(write):
    trace = io.StringIO()
    append_write(trace, write)
    return json.loads(trace.getvalue())


@pytest.mark.parametrize(
    ("model", "program"), [("ESP32", "micropython"), ("ESP32-C6", SMALL_BOARD)]
)
async def test_the_waveform_reaches_the_chips_and_sigrok(run_on_board, tmp_path, model, program):
    code = PROLOGUE + "uart = opened()\nuart.write(FRAME)\nuart.flush()\nuart.deinit()"
    board = await finished(run_on_board(code, model=model, program=program, prepare=two_pixels))
    strip, (write,) = board.world.wiring.strips[4], board.writes
    assert pwm(strip) == [(0x80, 0x01, 0xFF), (0x34, 0x12, 0x56)]
    assert strip.violations + board.world.misuse == []
    assert [change.level for change in board.world.pins.changes(4)] == [0, None]
    assert (traced(write)["decoded"], traced(write)["baudrate"]) == ("0180ff123456", 3_333_333)
    text = decode(write, tmp_path, "rgb_led_ws281x:din=0", "rgb_led_ws281x=rgb")
    assert re.findall("#(.{6})", text) == ["8001ff", "341256"]
    text = decode(
        write, tmp_path, "uart:rx=0:baudrate=3333333:data_bits=6:invert_rx=yes", "uart=rx-data"
    )
    assert bytes.fromhex("".join(re.findall(r": (\w\w)", text))) == write.data


def test_only_pulses_are_decoded_in_a_trace():
    assert traced(Shifted(0, 4, b"\x88\x8c\xe8\xcc", 3_333_333, None))["decoded"] == "1b"
    assert "decoded" not in traced(Shifted(0, 4, bytes(4), 4_000_000, 5))


@pytest.mark.parametrize(("model", "real"), [("ESP32", 3_208_020), ("ESP32-C3", 3_216_080)])
async def test_each_chip_rounds_the_rate_by_its_own_clock(run_on_board, model, real):
    board = await finished(run_on_board(PROLOGUE + "opened(3_201_000).write(b'x')", model=model))
    assert board.writes[0].baudrate == real


async def test_a_write_blocks_only_for_what_the_ring_cannot_take(run_on_board):
    """At 800 baud a byte takes 10 ms, and the first write is in the FIFO at once."""
    code = """
free = lambda: sum(region[1] for region in esp32.idf_heap_info(esp32.HEAP_DATA))
before, uart = free(), opened(800, txbuf=132)
start_ms = time.ticks_ms()
uart.write(bytes(56))
sending = not uart.txdone()
uart.write(bytes(117))
say(sending, uart.txdone(), time.ticks_diff(time.ticks_ms(), start_ms))
small = before - free()
uart.deinit()
opened(txbuf=4132)
say(before - free() - small)
"""
    board = await finished(run_on_board(PROLOGUE + code))
    (sending, done, blocked_ms), (ring_bytes,) = board.said()
    assert (sending, done, ring_bytes) == (True, False, 4000)
    assert blocked_ms >= 100
    assert board.world.misuse[0] == "UART(1) waited for its ring, with 10 bytes of slack"
    assert sum(len(write.data) for write in board.writes) == 173


@pytest.mark.parametrize(
    ("code", "words"),
    [
        ("UART(1, 3_333_333, bits=6, tx=4, rx=5, invert=UART.INV_TX)", "went high"),
        ("opened().init(txbuf=2048)", "went high"),
        ("Pin(4, Pin.OUT, value=0, hold=True)\nUART(1, tx=4)", "default pin"),
        ("opened(rx=4)", "hears itself"),
        ("uart = opened(100)\nuart.write(FRAME)\nopen('x', 'w').close()", "flash was written"),
        ("uart = opened(100)\nuart.write(FRAME)\nuart.deinit()", "closed while"),
        ("opened(100).write(FRAME)\nPin(4, Pin.OUT, value=0)", "in the middle of a frame"),
        ("uart = opened()\nPin(4, Pin.OUT, value=0)\nuart.write(FRAME)", "was taken back"),
        ("uart = opened(100)\nuart.write(FRAME)\nuart.write(FRAME)", "still leaving"),
        ("opened(2_500_000).write(FRAME)", "ns, not"),
    ],
)
async def test_harm_is_flagged(run_on_board, code, words):
    board = await finished(run_on_board(PROLOGUE + code, prepare=two_pixels))
    assert board.console_text() == ""
    assert words in " ".join(board.world.misuse + board.world.wiring.strips[4].violations)
