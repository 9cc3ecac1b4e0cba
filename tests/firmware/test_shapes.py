"""Chains whose LEDs have places: the board's side, with tables that are spelt out here."""

import asyncio
import struct
import zlib

import pytest

from pixelchain_tools.simulator.world import DDP_PORT
from tests import ddp
from tests.rig import BLUE, DARK, GREEN, RED, WHITE, pwm, refusal, rounds, until

NONE = 0xFFFF
PANEL = [(3 - n % 4 if n // 4 % 2 else n % 4) + 256 * (n // 4) for n in range(12)]


async def upload(client, places, width, height=1):
    content = struct.pack(f"<{len(places)}H", *places) + b"{}"
    shape = {"crc": zlib.crc32(content) & 0x3FFFFFFF, "width": width, "height": height}
    for start in range(0, len(content), 1000):
        fields = shape | {"leds": len(places), "size": len(content), "start": start}
        await client.request("put_shape", content[start : start + 1000], **fields)
    return shape


async def shaped(rig, places, width, height=1, ring=False, chip="lc8812b", **settings):
    shape = await upload(rig.client, places, width, height) | ({"ring": True} if ring else {})
    return await rig.add(chip, len(places), shape=shape, **settings)


def lit(strip):
    return [led for led, pixel in enumerate(pwm(strip)) if any(pixel)]


async def test_a_panel_counts_row_by_row_and_lasts(small_rig):
    rig = small_rig
    chain, strip = await shaped(rig, PANEL, 4, 3, ddp=True)
    await rig.show(chain, list(WHITE))
    await rig.paint(chain, [RED, GREEN, BLUE], start=3)
    painted = [WHITE] * 3 + [RED, WHITE, WHITE, BLUE, GREEN] + [WHITE] * 4
    assert pwm(strip) == painted
    await rig.client.save_pattern(chain, "Three")
    plain, line = await rig.add(pixels=12)
    for light in (plain, chain):
        await rig.show(light, effect="pattern:Three", transition_ms=0)
    assert pwm(line) == [WHITE] * 3 + [RED, GREEN, BLUE] + [WHITE] * 6
    await rig.restart()
    await until(lambda: pwm(strip) == painted)

    frame = bytes(21) + bytes(BLUE) + bytes(12)
    # One pixel is in both packets.
    ddp.send(rig.world.ports[DDP_PORT], ddp.packet(frame[:23], flags=0), ddp.packet(frame[23:], 23))
    await until(lambda: pwm(strip) == [DARK] * 4 + [BLUE] + [DARK] * 7)


async def test_effects_and_wipes_run_along_a_panel(small_rig):
    rig = small_rig
    chain, strip = await shaped(rig, PANEL, 4, 3)
    columns = rig.record(
        strip, lambda s: {(p & 255, c) for p, c in zip(PANEL, pwm(s), strict=True)}
    )
    await rig.show(chain, effect="progress", intensity=50)
    assert lit(strip) == [0, 1, 6, 7, 8, 9]
    await rig.show(chain, RED, effect=None, transition_ms=0)
    columns.clear()
    await rig.client.wipe(chain, on=False, transition_ms=600)
    await until(lambda: not lit(strip))
    reds = [[max(c[0] for x, c in frame if x == n) for n in range(4)] for frame in columns]
    assert all(each == sorted(each) for each in reds)
    assert any(each[0] < each[3] for each in reds)
    for effect in rig.client.snapshot.chains[chain].chip.effects[:: rounds(5, 1)]:
        await rig.show(chain, effect=effect, transition_ms=20)


@pytest.mark.parametrize("chip", ["lc8812b", "sk9822", "ws2815"][: rounds(2, 3)])
async def test_dark_leds_stay_dark_and_draw_nothing(make_rig, chip):
    rig = await make_rig("32-bit")
    places = [n // 2 if n % 2 else NONE for n in range(40)]
    chain, strip = await shaped(rig, places, 20, chip=chip, reverse=True)
    shown = rig.record(strip, lit)
    plain, _ = await rig.add(chip, 20)
    for light in (chain, plain):
        await rig.show(light)
    idle_ma = 20 * rig.client.snapshot.chains[chain].chip.idle_ua / 1000
    shaped_ma, plain_ma = [
        each["draw_ma"] for each in (await rig.client.request("status"))["power"]
    ]
    assert shaped_ma == pytest.approx(plain_ma + idle_ma, abs=2)
    await rig.edit(chain, budget_ma=200)
    await rig.show(chain, effect="rainbow", transition_ms=50)
    await rig.paint(chain, [RED], count=20, transition_ms=50)
    await rig.client.notify(chain, 50, color=list(BLUE))
    await asyncio.sleep(0.2)
    assert {led for frame in shown for led in frame} == set(range(0, 40, 2))


async def test_a_rings_segments_wrap_round_its_end_and_its_start(small_rig):
    rig = small_rig
    segments = [{"name": "Top", "start": 2, "pixels": 4}, {"name": "End", "start": 8, "pixels": 4}]
    places = [(n - 3) % 10 for n in range(10)]
    chain, strip = await shaped(rig, places, 10, ring=True, segments=segments)
    for light in (chain + 1, chain + 2):
        await rig.paint(light, [RED, GREEN, BLUE, WHITE])
        await rig.set(light, brightness=255)
        assert await rig.client.preview(light, 4) == bytes(RED + GREEN + BLUE + WHITE)
    assert pwm(strip) == [BLUE, WHITE, RED, GREEN, BLUE, WHITE, DARK, DARK, RED, GREEN]
    await rig.client.save_pattern(chain + 2, "Four")
    await rig.show(chain + 1, effect="pattern:Four", transition_ms=0)
    assert pwm(strip)[2:6] == [RED, GREEN, BLUE, WHITE]
    await rig.show(chain, RED, effect="progress", intensity=30, transition_ms=0)
    assert lit(strip) == [3, 4, 5]
    segments[1]["pixels"] = 5
    edit = rig.client.request("put_chain", chain={"id": chain, "segments": segments})
    assert (await refusal(edit)).code == "segments_overlap"


async def test_a_bad_table_is_refused_and_an_unused_one_goes(small_rig):
    rig, client = small_rig, small_rig.client
    assert (await refusal(upload(client, [0, 1, 4, 2], 4, 3))).details["field"] == "places[2]"
    chain, _ = await shaped(rig, PANEL, 4, 3)
    shape = await upload(client, PANEL, 4, 3)
    longer = client.request("put_chain", chain={"id": chain, "pixels": 13, "shape": shape})
    assert (await refusal(longer)).code == "unknown_shape"
    await rig.edit(chain, shape=None)
    await rig.edit(chain, name="Straight")
    await until(lambda: not list(rig.world.flash.glob("shape-*")))


async def test_a_damaged_table_stops_only_its_own_chain(make_rig):
    rig = await make_rig()
    shape = await upload(rig.client, PANEL, 4, 3)
    chain, _ = await rig.add(pixels=12, shape=shape)
    await rig.board.stop()
    next(rig.world.flash.glob("shape-*")).write_text("{")
    await rig.restart()
    await rig.client.request(
        "put_chain", chain={"name": "New", "chip": "ws2812b", "pixels": 2, "data_pin": 18}
    )
    assert list(rig.client.snapshot.lights) == [chain + 1]


async def test_a_wipe_runs_pixel_by_pixel_over_segments(make_rig):
    rig = await make_rig()
    chain, strip = await rig.add(pixels=12, segments=[{"name": "Part", "start": 3, "pixels": 6}])
    shown = rig.record(strip, lit)
    await rig.client.request("wipe", light=chain, on=True, by_pixel=True, transition_ms=900)
    await until(lambda: len(lit(strip)) == 12)
    assert all(frame == list(range(len(frame))) for frame in shown)
    assert {len(frame) for frame in shown} & {4, 5, 6, 7, 8}
