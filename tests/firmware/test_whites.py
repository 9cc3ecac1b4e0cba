"""A kelvin, as the emitters of each kind of chip make it. The light is modelled."""

import numpy as np
import pytest

from tests.rig import RED, pwm, refusal, until
from tests.sweeps import colour, kelvin_and_duv, kelvin_of


@pytest.mark.parametrize("chip", ["sk9822", "lc8822", "lc8812b", "rgb3228", "sk6812_rgbw"])
async def test_a_kelvin_lies_on_the_black_body_curve(rig, chip):
    chain, strip = await rig.add(chip, 60)
    for kelvin in (2000, 2700, 4000, 6500, 9000):
        await rig.show(chain, kelvin)
        shown, duv = kelvin_and_duv(strip.xyz())
        assert shown == pytest.approx(kelvin, rel=0.02)
        assert abs(duv) < 0.002


async def test_a_chain_may_keep_the_whites_of_a_screen_and_colours_are_the_same_in_both(rig):
    chain, strip = await rig.add("sk9822", 1)
    await rig.show(chain, (255, 140, 30))
    orange = pwm(strip)
    await rig.edit(chain, whites="srgb")
    assert pwm(strip) == orange == [(255, 67, 3)]
    for kelvin in (2200, 2700, 4000, 6500, 9000):
        await rig.show(chain, kelvin)
        xyz = colour.sRGB_to_XYZ(np.array(strip.pixels()[0].light), apply_cctf_decoding=False)
        assert kelvin_of(xyz) == pytest.approx(kelvin, rel=0.02)


@pytest.mark.parametrize("white_kelvin", [3000, 4500, 6500])
async def test_the_white_emitter_gives_most_of_a_kelvin_near_its_own(small_rig, white_kelvin):
    chain, strip = await small_rig.add("sk6812_rgbw", 20, white_kelvin=white_kelvin)
    strip.white_kelvin = white_kelvin
    for kelvin in (white_kelvin - 300, white_kelvin, white_kelvin + 700):
        await small_rig.show(chain, kelvin)
        white = sum(pixel.light[3] for pixel in strip.pixels()) * strip.emitters_xyz()["white"][1]
        assert white / strip.xyz()[1] > (0.99 if kelvin == white_kelvin else 0.65)
        assert kelvin_of(strip.xyz()) == pytest.approx(kelvin, rel=0.02)


async def test_five_numbers_reach_each_emitter_and_return_after_a_restart(small_rig):
    chain, strip = await small_rig.add("ws2805", 3)
    for color in ((0, 0, 0, 255, 0), (0, 0, 0, 0, 255), (255, 0, 0, 255, 0)):
        await small_rig.show(chain, color)
        assert set(pwm(strip)) == {color}
    await small_rig.restart()
    await small_rig.settle()
    assert set(pwm(strip)) == {(255, 0, 0, 255, 0)}
    assert (await refusal(small_rig.show(chain, (0, 0, 0, 255)))).code == "invalid_value"


async def test_a_match_by_eye_moves_every_white_and_no_colour(small_rig):
    chain, strip = await small_rig.add(pixels=60)

    async def whites(**match):
        await small_rig.edit(chain, **match)
        found = []
        for kelvin in (2700, 5000):
            await small_rig.show(chain, kelvin)
            found.append(kelvin_and_duv(strip.xyz()))
        await small_rig.show(chain, (255, 188, 137))
        assert np.mean(pwm(strip), axis=0) == pytest.approx((255, 128, 64), abs=0.5)
        return np.array(found).T

    kelvins, duvs = await whites()
    warmer, warmer_duvs = await whites(white_warmth=3)
    assert 1e6 / warmer - 1e6 / kelvins == pytest.approx([30, 30], abs=10)
    assert warmer_duvs == pytest.approx(duvs, abs=0.003)
    greener, greener_duvs = await whites(white_warmth=0, white_tint=3)
    assert greener_duvs - duvs == pytest.approx([0.006, 0.006], abs=0.004)
    assert 1e6 / greener == pytest.approx(1e6 / kelvins, abs=12)


async def test_a_notification_shows_a_match_before_it_is_stored(small_rig):
    chain, strip = await small_rig.add(pixels=10)
    match = {"white_warmth": -4, "white_tint": 2}
    await small_rig.show(chain, RED)
    await small_rig.client.request(
        "notify", light=chain, color=4000, brightness=255, duration_ms=9000, **match
    )
    await small_rig.settle()
    tried = pwm(strip)
    await small_rig.client.request("notify", light=chain, duration_ms=0)
    await small_rig.show(chain, 4000)
    assert pwm(strip) != tried
    await small_rig.edit(chain, **match)
    assert pwm(strip) == tried


async def test_a_painted_kelvin_and_an_effect_have_the_same_white_as_a_steady_light(small_rig):
    chain, strip = await small_rig.add(pixels=20, white_warmth=5)
    await small_rig.show(chain, 3500)
    steady = kelvin_and_duv(strip.xyz())
    await small_rig.show(chain, RED)
    await small_rig.paint(chain, [3500], count=20)
    assert kelvin_and_duv(strip.xyz()) == pytest.approx(steady, rel=0.01, abs=0.001)
    await small_rig.show(chain, 3500, effect="breathe", transition_ms=0)
    assert kelvin_and_duv(strip.xyz()) == pytest.approx(steady, rel=0.02, abs=0.002)


@pytest.mark.parametrize("chip", ["sk9822", "lc8812wwa", "sk6812_rgbw", "ws2805"])
async def test_a_sunrise_ends_in_daylight(make_rig, chip):
    rig = await make_rig(start=False)
    rig.bend_time()
    await rig.start()
    chain, strip = await rig.add(chip, 20)
    await rig.show(chain, 3000, effect="sunrise", speed=100)
    await rig.skip(59_000)
    await rig.skip(2000)
    await until(lambda: rig.state(chain).effect is None)
    assert rig.state(chain).color == pytest.approx(5500, abs=30)
    assert rig.state(chain).brightness == 255
    assert kelvin_of(strip.xyz()) == pytest.approx(5500, rel=0.02)
