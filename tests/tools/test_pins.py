"""The simulator's buttons and relay."""

import json

import pytest

from pixelchain_tools.interpreter import SMALL_BOARD
from pixelchain_tools.models import make_strip
from tests.rig import DARK, RED, pwm, until
from tests.scripted import finished

PROLOGUE = """
import machine, time
from machine import Pin
def send_red(pin):
    machine.bitstream(pin, 0, (300, 900, 600, 600), b"\\0\\xff\\0")
"""
on_both = pytest.mark.parametrize("program", ["micropython", SMALL_BOARD])


def chain_on_4(**fields):
    chain = {"name": "A", "chip": "lc8812b", "pixels": 1, "data_pin": 4, **fields}
    return {"config.json": json.dumps({"chains": [chain]})}


@on_both
async def test_inputs_rest_by_their_resistors_and_can_be_pressed(run_on_board, program):
    code = """
pins = Pin(4, Pin.IN, Pin.PULL_UP), Pin(5, Pin.IN, Pin.PULL_DOWN), Pin(35, Pin.IN), Pin(13, Pin.IN)
say([pin.value() for pin in pins[:3]])
sys.stdin.read(1)
say([pin() for pin in pins[:3]])
"""
    board = await run_on_board(PROLOGUE + code, program=program)
    await until(board.said)
    for pin, level in ((4, 0), (5, 1), (35, 0)):
        board.world.pins.press(pin, level)
    board.type_on_console(b" ")
    await board.until_off()
    assert board.said() == [[[1, 0, 1]], [[0, 1, 0]]]
    assert board.world.misuse == ["GPIO 13 is an input that floats"]


@on_both
async def test_strips_have_power_only_through_a_settled_relay(run_on_board, program):
    code = """
data, relay = Pin(4, Pin.OUT, value=0), Pin(5, Pin.OUT, value=1)
send_red(data)
relay.off()
time.sleep_ms(32)
send_red(data)
wait_for_key()
relay.on()
data.value(1)
"""
    board = await run_on_board(
        PROLOGUE + code,
        chain_on_4(),
        program=program,
        prepare=lambda world: world.wiring.attach_relay(5, active_high=False, settle_ms=30),
    )
    await until(lambda: len(board.writes) == 2)
    strip = board.world.wiring.strips[4]
    assert pwm(strip) == [RED]
    board.type_on_console(b" ")
    await board.until_off()
    assert pwm(strip) == [DARK]
    changes = board.world.pins.changes(5)
    assert [change.level for change in changes] == [1, 0, 1, None]
    assert changes[1].t_us + 30_000 <= board.writes[1].t_us < changes[2].t_us
    assert board.world.misuse == [
        "GPIO 4 sent a frame to a strip that had no supply",
        "GPIO 4 went high between frames",
    ]


@pytest.mark.parametrize(("hold", "levels"), [(False, [1, None, 1, None]), (True, [1, None])])
async def test_only_a_held_pin_keeps_its_level_through_a_restart(run_on_board, hold, levels):
    code = f"""
Pin(5, Pin.OUT, value=1, hold={hold})
if machine.reset_cause() == machine.PWRON_RESET:
    machine.reset()
"""
    board = await finished(run_on_board(PROLOGUE + code))
    assert [change.level for change in board.world.pins.changes(5)] == levels


async def test_skipped_pixels_are_on_the_strip(run_on_board):
    code = "machine.bitstream(Pin(4, Pin.OUT, value=0), 0, (300, 900, 600, 600), bytes(7) + b'\\xff\\0')"
    board = await finished(run_on_board(PROLOGUE + code, chain_on_4(skip=2)))
    assert pwm(board.world.wiring.strips[4]) == [DARK, DARK, RED]


async def test_a_frame_inside_the_settling_time_is_lost(run_on_board):
    def prepare(world):
        world.wiring.attach(4, make_strip("lc8812b", 1))
        world.wiring.attach_relay(5, settle_ms=60_000)

    code = "Pin(5, Pin.OUT, value=1, hold=True)\nsend_red(Pin(4, Pin.OUT, value=0))"
    board = await finished(run_on_board(PROLOGUE + code, prepare=prepare))
    assert board.world.misuse == ["GPIO 4 sent a frame to a strip that had no supply"]
