"""A chain as one light, commands that change only what they name, and short shows."""

import pytest

from tests.rig import BLUE, DARK, GREEN, RED, WHITE, pwm, refusal, until

CHAIN, LEFT, RIGHT = 1, 2, 3
HALVES = [{"name": name, "start": 2 * n, "pixels": 2} for n, name in enumerate(("Left", "Right"))]
AS_ONE = {"lit_only": True, "keep_fades": True}


@pytest.fixture
async def bent(make_rig):
    rig = await make_rig("small", start=False, heap="200K")
    rig.bend_time()
    await rig.start()
    return rig


def reds(strip):
    return [pixel.light[0] for pixel in strip.pixels()]


async def test_brightness_keeps_the_proportions_even_through_one(small_rig):
    await small_rig.add("sk9822", 4, segments=HALVES)
    await small_rig.show(LEFT, RED, 30)
    await small_rig.show(RIGHT, BLUE, 40)
    for brightness, wanted in ((20, (15, 20)), (1, (1, 1)), (200, (150, 200))):
        await small_rig.set(CHAIN, on=True, brightness=brightness, **AS_ONE)
        assert tuple(small_rig.state(each).brightness for each in (LEFT, RIGHT)) == wanted


async def test_a_dark_part_stays_dark_until_a_bare_turn_on(small_rig):
    _, strip = await small_rig.add(pixels=5, segments=HALVES)
    await small_rig.show(CHAIN, BLUE)
    await small_rig.set(RIGHT, on=False)
    await small_rig.set(CHAIN, on=True, color=RED, **AS_ONE)
    assert pwm(strip) == [RED, RED, DARK, DARK, RED]
    await small_rig.set(CHAIN, on=True, **AS_ONE)
    assert pwm(strip) == [RED, RED, BLUE, BLUE, RED]


async def test_parts_change_in_one_frame_or_not_at_all(small_rig):
    _, strip = await small_rig.add(pixels=5, segments=HALVES)
    other, _ = await small_rig.add()
    seen = small_rig.record(strip, pwm)
    looks = ((CHAIN, GREEN), (LEFT, RED), (RIGHT, BLUE))
    parts = [{"light": n, "on": True, "brightness": 255, "color": color} for n, color in looks]
    for bad in ({"light": other}, {"light": LEFT, "effect": "nope"}):
        await refusal(small_rig.set(CHAIN, parts=[*parts, bad]))
    await small_rig.set(CHAIN, parts=parts)
    assert seen == [[RED, RED, BLUE, BLUE, GREEN]]


async def test_each_fade_runs_on_through_a_command_that_names_the_other(bent):
    chain, strip = await bent.add("sk9822", 1)
    await bent.show(chain, GREEN, 3)
    await bent.set(chain, brightness=255, transition_ms=900_000, **AS_ONE)
    await bent.skip(450_000)
    halfway = strip.pixels()[0].light[1]
    await bent.set(chain, on=True, color=RED, **AS_ONE)
    assert strip.pixels()[0].light == pytest.approx((halfway, 0, 0), abs=0.005)

    await bent.set(chain, on=True, color=BLUE, transition_ms=900_000, **AS_ONE)
    await bent.skip(450_000)
    await bent.set(chain, on=True, brightness=255, **AS_ONE)
    assert strip.pixels()[0].light == pytest.approx((0.5, 0, 0.5), abs=0.01)


@pytest.mark.parametrize("chip", ["sk9822", "lc8812wwa", "sk6812_rgbw"])
async def test_a_sunrise_ends_as_a_steady_light_that_comes_back(bent, chip):
    chain, strip = await bent.add(chip, 4, segments=HALVES[:1])
    await bent.set(chain, on=True, brightness=200, effect="sunrise", speed=100)
    await bent.skip(59_000)
    late = strip.pixels()[0].light
    await bent.skip(2000)
    await until(lambda: {bent.state(each).effect for each in (chain, LEFT)} == {None})
    await bent.set(chain, on=False)
    await bent.set(chain, on=True)
    await bent.restart()
    assert [pixel.light for pixel in strip.pixels()] == [pytest.approx(late, abs=0.06)] * 4


@pytest.mark.parametrize("on", [True, False])
async def test_a_notification_shows_over_a_command_and_needs_no_client(small_rig, on):
    rig = small_rig
    chain, strip = await rig.add(pixels=4, segments=HALVES)
    await rig.set(chain, on=on, color=RED, brightness=255)
    before = rig.client.snapshot.lights
    await rig.client.request("notify", light=chain, color=BLUE, duration_ms=1500)
    await rig.settle()
    assert (set(pwm(strip)), rig.client.snapshot.lights) == ({BLUE}, before)
    await rig.show(LEFT, GREEN)
    assert set(pwm(strip)) == {BLUE}
    await rig.client.close()
    await until(lambda: pwm(strip) == [GREEN] * 2 + [RED if on else DARK] * 2)


async def test_a_fade_goes_on_beneath_a_notification(bent):
    chain, strip = await bent.add(pixels=250)
    await bent.show(chain)
    await bent.paint(chain, [RED, GREEN], count=250)
    await bent.set(chain, color=BLUE, transition_ms=1_000_000)
    await bent.client.request("notify", light=chain, effect="rainbow", duration_ms=400_000)
    await bent.settle()
    assert len(set(pwm(strip))) > 50
    await bent.skip(500_000)
    assert pwm(strip)[-2:] == [pytest.approx(mix, abs=3) for mix in ((128, 0, 128), (0, 128, 128))]


async def test_wipes_from_both_ends_meet_and_a_wipe_off_follows(bent):
    chain, strip = await bent.add("sk9822", 200)
    await bent.set(chain, on=False, color=RED, brightness=255)

    async def wipe(on, reverse, then_ms):
        await bent.client.request(
            "wipe", light=chain, on=on, transition_ms=2_000_000, reverse=reverse
        )
        await bent.skip(then_ms)
        return [round(red) for red in reds(strip)]

    assert await wipe(True, False, 500_000) == [1] * 50 + [0] * 150
    assert await wipe(True, True, 300_000) == [1] * 80 + [0] * 90 + [1] * 30
    assert await wipe(False, False, 200_000) == [0] * 20 + [1] * 80 + [0] * 50 + [1] * 50
    assert not bent.state(chain).on
    await bent.skip(1_900_000)
    assert set(pwm(strip)) == {DARK}


async def test_a_wipe_goes_through_segments_one_by_one(bent):
    _, strip = await bent.add("sk9822", 4, segments=HALVES)
    await bent.client.request(
        "wipe",
        light=CHAIN,
        on=True,
        color=WHITE,
        brightness=255,
        transition_ms=2_000_000,
        reverse=True,
    )
    await bent.skip(500_000)
    assert reds(strip) == pytest.approx([0, 0, 0.184, 0.184], abs=0.01)
    await bent.client.request("wipe", light=CHAIN, on=True, transition_ms=2_000_000)
    await bent.skip(500_000)
    assert reds(strip) == pytest.approx([0.184, 0.184, 1, 1], abs=0.01)


async def test_a_chains_own_transition_serves_commands_that_name_none(bent):
    chain, strip = await bent.add("sk9822", 1, transition_ms=1_000_000)
    await bent.show(chain)
    await bent.skip(500_000)
    assert reds(strip) == pytest.approx([0.184], abs=0.01)
    await bent.show(chain, transition_ms=0)
    assert reds(strip) == [1]


async def test_a_dim_orange_keeps_some_green(small_rig):
    chain, strip = await small_rig.add(dimming="uniform")
    await small_rig.show(chain, (255, 140, 0), 15)
    assert set(pwm(strip)) == {(2, 1, 0)}


async def test_clients_hear_when_a_limit_dims_a_chain(small_rig):
    chain, _ = await small_rig.add(pixels=100, budget_ma=850)
    await small_rig.show(chain)
    await until(lambda: small_rig.state(chain).limited)
    assert 20 <= (await small_rig.client.request("status"))["power"][0]["limit_percent"] <= 25
    await small_rig.show(chain, (60, 0, 0))
    await until(lambda: not small_rig.state(chain).limited)
