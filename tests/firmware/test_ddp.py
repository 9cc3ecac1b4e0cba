"""DDP, as real senders send it."""

import asyncio
import socket

import pytest

from pixelchain_tools.simulator.world import DDP_PORT
from tests import ddp
from tests.ddp import PUSH, QUERY, TIMECODE, packet
from tests.rig import BLUE, DARK, RED, pwm, until

PICTURE = [(1, 2, 3), (128, 64, 255), (255, 0, 17)]
DATA = bytes(value for pixel in PICTURE for value in pixel)


async def send(rig, *packets):
    ddp.send(rig.world.ports[DDP_PORT], *packets)
    await asyncio.sleep(0.03)
    await rig.settle()


@pytest.fixture
async def strip(rig):
    chain, strip = await rig.add("sk9822", 3, ddp=True)
    await rig.set(chain, on=False, color=RED, brightness=255)
    return strip


async def test_the_port_is_closed_until_a_chain_allows_streams(rig):
    def port_is_free():
        with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as probe:
            try:
                probe.bind(("127.0.0.1", rig.world.ports[DDP_PORT]))
            except OSError:
                return False
            return True

    chain, _ = await rig.add()
    assert port_is_free()
    await rig.edit(chain, ddp=True)
    assert not port_is_free()
    await rig.edit(chain, ddp=False)
    assert port_is_free()


async def test_the_habits_of_senders(rig, strip):
    for packets in [
        [packet(DATA)],
        [packet(DATA, kind=0, destination=255)],
        [packet(DATA, kind=0x01, sequence=5)],
        [packet(DATA, kind=0x8B, sequence=5)],
        [packet(DATA, flags=PUSH | TIMECODE)],
        [packet(DATA[:4], flags=0), packet(DATA[4:], offset=4)],
        [packet(DATA, flags=0), packet()],
        [packet(DATA + bytes(90))],
        [packet(b"".join(bytes((*pixel, 99)) for pixel in PICTURE), kind=0x1B)],
        [b"", b"\x41", packet(DATA)],
    ]:
        await send(rig, packet(bytes(9)))
        for each in packets:
            await send(rig, each)
        assert pwm(strip) == PICTURE, packets
        assert {pixel.current for pixel in strip.pixels()} == {31}


async def test_a_sender_that_never_pushes_is_shown_and_one_that_does_is_waited_for(rig, strip):
    await send(rig, packet(DATA, flags=0))
    await until(lambda: pwm(strip) == PICTURE)
    await send(rig, packet(DATA))
    await send(rig, packet(bytes(9), flags=0))
    assert pwm(strip) == PICTURE


async def test_a_frame_whose_push_is_lost_shows_when_the_next_begins_or_a_little_later(rig, strip):
    await send(rig, packet(bytes(9)))
    seen = rig.record(strip, pwm)
    await send(rig, packet(DATA[:6], flags=0), packet(bytes(3), flags=0))
    await until(lambda: len(seen) == 2, 2)
    assert seen == [[*PICTURE[:2], DARK], [DARK, PICTURE[1], DARK]]


async def test_what_is_not_display_data_is_ignored(rig, strip):
    rig.writes.clear()
    await send(
        rig,
        packet(DATA, flags=QUERY),
        packet(DATA, destination=250),
        packet(DATA, offset=1 << 31),
        packet(DATA, offset=9),
        packet(DATA)[:-1],
        b"\x81" + packet(DATA)[1:],
    )
    assert rig.writes == []
    assert not rig.state(1).streaming


async def test_chains_that_allow_it_lie_end_to_end(rig):
    _, first = await rig.add(pixels=1, ddp=True)
    _, closed = await rig.add(pixels=1)
    _, whites = await rig.add("lc8812wwa", 1, ddp=True)
    _, rgbw = await rig.add("sk6812_rgbw", 1, ddp=True)
    for chain in rig.client.snapshot.chains:
        await rig.set(chain, brightness=255)
    await send(rig, packet(DATA))
    shown = [pwm(strip)[0] for strip in (first, closed, whites, rgbw)]
    assert shown == [PICTURE[0], DARK, PICTURE[1], (*PICTURE[2], 0)]


async def test_brightness_and_the_budget_apply(rig):
    chain, strip = await rig.add(pixels=100, ddp=True, dimming="uniform")
    await rig.set(chain, brightness=128)
    await send(rig, packet(bytes([200] * 300)))
    assert set(pwm(strip)) == {(37, 37, 37)}
    await rig.edit(chain, budget_ma=1000, dimming="smooth")
    await rig.set(chain, on=True, brightness=255)
    await send(rig, packet(bytes([200] * 300)))
    assert 950 < strip.draw_ma() <= 1000


@pytest.mark.parametrize("chip", ["lc8812b", "sk9822"])
async def test_smooth_dimming_leaves_every_byte_exact_at_full_brightness(rig, chip):
    chain, strip = await rig.add(chip, 256, ddp=True, white_warmth=9)
    await rig.set(chain, brightness=255)
    colors = [(n, 255 - n, n * 7 % 256) for n in range(256)]
    await send(rig, packet(bytes(value for color in colors for value in color)))
    assert pwm(strip) == colors


async def test_a_stream_lights_a_dark_chain_and_the_earlier_state_returns(rig, strip):
    await send(rig, packet(DATA))
    stopped = asyncio.get_running_loop().time()
    assert (rig.state(1).on, rig.state(1).streaming) == (True, True)
    await until(lambda: not rig.state(1).streaming)
    assert asyncio.get_running_loop().time() - stopped > 2.2
    await rig.settle()
    assert pwm(strip) == [DARK] * 3
    assert not rig.state(1).on


async def test_off_during_a_stream_holds_until_that_stream_has_ended(rig, strip):
    await rig.show(1, BLUE)
    await send(rig, packet(DATA))
    await rig.set(1, on=False)
    await send(rig, packet(DATA[::-1]))
    assert pwm(strip) == [DARK] * 3
    assert not rig.state(1).on
    await until(lambda: not rig.state(1).streaming)
    await send(rig, packet(DATA[:3]))
    assert pwm(strip) == [PICTURE[0], DARK, DARK]


async def test_a_stream_writes_no_flash_and_repeats_no_frame(rig, strip):
    await asyncio.sleep(2.2)
    rig.world.flash_log.clear()
    rig.writes.clear()
    for _ in range(10):
        await send(rig, packet(DATA))
    assert (len(rig.writes), rig.world.flash_log) == (1, [])
