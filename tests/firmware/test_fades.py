"""Transitions, flashes, and the wrap of the tick counters."""

import asyncio
from itertools import groupby, pairwise

import pytest

from tests.rig import BLUE, DARK, GREEN, RED, WHITE, pwm, until

WRAP_MS = 1 << 30
HALF_LIGHTNESS = 0.1842


@pytest.fixture
async def bent(make_rig):
    rig = await make_rig("32-bit", start=False, heap="200K")
    rig.bend_time()
    await rig.start()
    return rig


def light(strip):
    return strip.pixels()[0].light


async def test_a_fade_runs_on_the_device_in_small_rising_steps(rig):
    chain, strip = await rig.add("sk9822")
    seen = rig.record(strip, light)
    rig.writes.clear()
    await rig.show(chain, WHITE, transition_ms=1000)
    assert rig.state(chain).brightness == 255
    await rig.client.close()
    await until(lambda: seen[-1:] == [(1, 1, 1)])
    assert seen == sorted(seen)
    gaps_us = sorted(b.t_us - a.t_us for a, b in pairwise(rig.writes))
    assert gaps_us[len(gaps_us) // 2] < 20_000


@pytest.mark.parametrize("seconds", [1800, 6553])
async def test_a_long_fade_is_halfway_at_half_time(bent, seconds):
    chain, strip = await bent.add("sk9822")
    await bent.show(chain, WHITE, transition_ms=seconds * 1000)
    await bent.skip(seconds * 500)
    assert light(strip)[0] == pytest.approx(HALF_LIGHTNESS, rel=0.02)
    await bent.skip(seconds * 500)
    assert light(strip) == (1, 1, 1)


async def test_green_to_red_is_a_mix_halfway(bent):
    chain, strip = await bent.add()
    await bent.show(chain, GREEN)
    await bent.show(chain, RED, transition_ms=1_500_000)
    await bent.skip(750_000)
    assert light(strip) == pytest.approx((0.5, 0.5, 0), abs=0.01)


async def test_a_temperature_fade_goes_through_warm_at_constant_flux(rig):
    chain, strip = await rig.add("lc8812wwa")
    await rig.show(chain, 1800)
    seen = rig.record(strip, lambda strip: pwm(strip)[0])
    await rig.show(chain, 6500, transition_ms=700)
    await until(lambda: seen and seen[-1][2] > 250)
    assert all(
        min(amber, cool) == 0 and abs(amber + warm + cool - 255) <= 1 for amber, warm, cool in seen
    )
    assert max(warm for _, warm, _ in seen) > 200


@pytest.mark.parametrize(
    "second",
    [{"color": BLUE}, {"brightness": 20}, {"on": False}, {"effect": "rainbow"}, {"color": 2000}],
)
async def test_a_command_in_mid_fade_starts_from_the_light_now_showing(bent, second):
    chain, strip = await bent.add("sk9822")
    await bent.show(chain, GREEN, 100)
    await bent.show(chain, RED, 255, transition_ms=1_000_000)
    await bent.skip(400_000)
    before = light(strip)
    await bent.set(chain, transition_ms=1_000_000, **second)
    assert light(strip) == pytest.approx(before, abs=0.005)
    await bent.skip(500_000)
    assert light(strip) != pytest.approx(before, abs=0.02)


async def test_fading_in_and_out_keeps_the_colour(rig):
    chain, strip = await rig.add("sk9822")
    await rig.show(chain, GREEN)
    await rig.set(chain, on=False)
    seen = rig.record(strip, light)
    await rig.show(chain, RED, transition_ms=200)
    await until(lambda: seen[-1:] == [(1, 0, 0)])
    await rig.set(chain, on=False, transition_ms=200)
    await until(lambda: seen[-1] == DARK)
    assert {(green, blue) for _, green, blue in seen} == {(0, 0)}
    assert len(seen) > 6


@pytest.mark.parametrize("on", [True, False])
async def test_flash_blinks_and_leaves_the_state_alone(small_rig, on):
    chain, strip = await small_rig.add()
    await small_rig.set(chain, on=on, color=BLUE, brightness=255)
    before = small_rig.state(chain)
    seen = small_rig.record(strip, lambda strip: pwm(strip)[0])
    await small_rig.set(chain, on=True, flash="short")
    await asyncio.sleep(2.3)
    assert [color for color, _ in groupby(seen)] == ([DARK, BLUE] if on else [BLUE, DARK]) * 2
    assert small_rig.state(chain) == before


async def test_a_flash_in_a_colour_gives_way_to_the_next_command(rig):
    chain, strip = await rig.add()
    await rig.show(chain, BLUE)
    await rig.show(chain, RED, flash="long")
    assert pwm(strip)[0] == RED
    await rig.set(chain, on=True)
    assert pwm(strip)[0] == BLUE


async def test_a_fade_an_effect_and_a_save_carry_on_across_the_wrap(bent):
    for _ in range(3):
        await bent.skip((WRAP_MS - 500_000) // 3)
    fading, fading_strip = await bent.add("sk9822")
    moving, moving_strip = await bent.add("rgb3228")
    await bent.show(moving, effect="rainbow")
    await bent.show(fading, WHITE, transition_ms=1_200_000)
    await bent.skip(600_000)
    assert light(fading_strip)[0] == pytest.approx(HALF_LIGHTNESS, rel=0.02)
    before = pwm(moving_strip)
    await until(lambda: pwm(moving_strip) != before)
    await bent.set(moving, brightness=77)
    await until(lambda: b'"brightness":77' in bent.saved_state())


async def test_a_client_stays_connected_while_the_counters_wrap(make_rig):
    rig = await make_rig("32-bit", start=False, heap="200K")
    rig.bend_time()
    rig.world.publish("skipped", WRAP_MS - 1500)  # Both counters wrap at that moment.
    await rig.start()
    chain, strip = await rig.add("rgb3228", 300)
    await rig.show(chain, effect="rainbow")
    await asyncio.sleep(6)
    await rig.show(chain, RED, transition_ms=0)
    await until(lambda: set(pwm(strip)) == {RED})
    assert 5 <= (await rig.client.request("status"))["uptime_s"] < 30


async def test_after_weeks_idle_the_first_command_shows_at_once(bent):
    chain, strip = await bent.add("rgb3228")
    await bent.show(chain, RED, transition_ms=50)
    await asyncio.sleep(0.2)
    bent.writes.clear()
    for _ in range(7):
        await bent.skip(4 * 86_400_000)
    assert bent.writes == []
    await bent.show(chain, GREEN)
    assert set(pwm(strip)) == {GREEN}
    assert (await bent.client.request("status"))["uptime_s"] // 86_400 == 28
