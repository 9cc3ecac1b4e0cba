"""The simulator's RMT fails as MicroPython 1.26.1's does when ESP-IDF's heap is short."""

import pytest

from pixelchain_tools.simulator.esp32 import Reset
from tests.rig import until

SCRIPT = """
import esp32, machine, select, time
pins = {number: machine.Pin(number, machine.Pin.OUT, value=0) for number in (4, 5)}
def send(number):
    try:
        machine.bitstream(pins[number], 0, (300, 900, 600, 600), b"abc")
    except OSError as error:
        return error.errno
def free():
    return sum(region[1] for region in esp32.idf_heap_info(esp32.HEAP_DATA))
def wait(starved):
    while (free() < 5000) != starved:
        select.poll().poll(5)
if machine.reset_cause() != machine.PWRON_RESET:
    say("restarted")
    time.sleep(60)
say("ready")
wait(True)
"""


async def starved(run_on_board, code, left_bytes, **settings):
    board = await run_on_board(SCRIPT + code, **settings)
    await until(board.said)
    await board.gauges.starve(left_bytes)
    await until(lambda: len(board.said()) > 1)
    return board


@pytest.mark.parametrize(
    ("left_bytes", "errors", "misuse"),
    [(100, [12, None], ["GPIO 4 also got a frame of GPIO 5"]), (300, [1, -259], [])],
    ids=["no driver", "no translator"],
)
async def test_a_failure_is_not_cleaned_up(run_on_board, left_bytes, errors, misuse):
    code = """
say(send(4))
wait(False)
say(send(5))
esp32.RMT.bitstream_channel(6)
say(send(5))
"""
    board = await starved(run_on_board, code, left_bytes)
    await board.gauges.starve(30_000)
    await board.until_off()
    assert [said[0] for said in board.said()[1:]] == [*errors, None]
    assert board.world.misuse == misuse


async def test_one_core_waits_for_ever_for_a_task_that_it_could_not_make(run_on_board):
    code = "machine.WDT(timeout=200)\nsay(send(4))"
    board = await starved(run_on_board, code, 2000, model="ESP32-C3")
    assert (board.said()[1], board.chip.reset_cause()) == (["restarted"], Reset.WATCHDOG)
