"""The dimming that a new chain has, and the two that a user can choose instead."""

import asyncio
import math
from itertools import pairwise

import numpy as np
import pytest

from pixelchain_tools.models import SHEETS, sweep_figures, uv_of
from tests.rig import WHITE, pwm, refusal, until
from tests.sweeps import dark_pixels, is_clocked, kelvin_of, slow_fade, sweep

ORANGE = (255, 165, 0)
DATASHEET_CHIPS = ["sk9822", "lc8822", "lc8812b", "lc8812wwa", "rgb3228"]


def check_targets(chip, light):
    lowest, step, drift = (0.0012, 0.09, 0.003) if is_clocked(chip) else (0.0045, 0.07, 0.01)
    found = sweep_figures(light)
    assert found.levels >= 250
    assert found.lowest <= (0.005 if chip == "lc8812wwa" else lowest)
    assert found.step <= step
    assert found.drift <= drift


def colors_of(chip):
    emitters = SHEETS[chip].emitters
    if "red" not in emitters:
        return [1800, 2200, 2700, 4000, 5200, 6500]
    kelvins = [3000, 4000, 6500] if "warm" in emitters else [2700]
    if chip in DATASHEET_CHIPS or chip == "sk6812_rgbw":
        kelvins += [2000, 3300, 4000, 6500]
    return [*kelvins, (*ORANGE, 0) if "white" in emitters else ORANGE]


@pytest.mark.parametrize(
    ("chip", "color"), [(chip, color) for chip in SHEETS for color in colors_of(chip)], ids=str
)
async def test_60_pixels_dim_evenly_in_one_colour_and_none_is_dark(chip, color):
    light = []
    async for strip in sweep({"chip": chip, "pixels": 60}, color):
        light.append(strip.xyz())
        assert len(light) > 20 or dark_pixels(strip) == 0
    check_targets(chip, light)


@pytest.mark.parametrize("chip", ["sk9822", "lc8812b", "lc8812wwa"])
async def test_a_segment_dims_as_well_whatever_its_neighbour_does(small_rig, chip):
    parts = [{"name": "Left", "start": 0, "pixels": 23}, {"name": "R", "start": 23, "pixels": 60}]
    chain, strip = await small_rig.add(chip, 90, segments=parts)
    await small_rig.show(chain + 1, 6000)
    light = []
    for brightness in range(1, 256):
        await small_rig.show(chain + 2, 2700, brightness)
        light.append(strip.xyz(23, 60))
    check_targets(chip, light)


@pytest.mark.parametrize("chip", ["sk9822", "lc8812b", "lc8812wwa", "sk6812_rgbw"])
async def test_a_slow_fade_never_steps_back_and_has_far_more_levels_than_the_slider(chip):
    fluxes = [strip.xyz()[1] async for strip in slow_fade({"chip": chip, "pixels": 60}, 2700, 16)]
    assert all(after > before * 0.998 for before, after in pairwise(fluxes[1:]))
    assert len(set(fluxes)) > 1500


async def test_in_a_slow_fade_no_pixel_flickers():
    fade = slow_fade({"chip": "lc8812b", "pixels": 60}, 2700, 16)
    frames = np.array([pwm(strip) async for strip in fade])
    assert (np.diff(frames, axis=0) >= 0).all()
    assert (np.ptp(frames, axis=1) <= 1).all()


async def test_a_fade_to_a_tenth_has_many_steps_in_one_colour(small_rig):
    chain, strip = await small_rig.add(pixels=60)
    await small_rig.show(chain, 2700)
    full_uv = uv_of(strip.xyz())
    await small_rig.show(chain, 2700, 1)
    seen = small_rig.record(strip, lambda strip: strip.xyz())
    await small_rig.show(chain, 2700, 26, transition_ms=1500)
    await asyncio.sleep(1.6)
    assert len(set(seen)) > 15
    assert max(math.dist(uv_of(xyz), full_uv) for xyz in seen) < 0.01


async def test_a_dim_light_sends_nothing_while_it_stands(rig):
    chain, _ = await rig.add(pixels=60)
    await rig.show(chain, 2700, 7)
    rig.writes.clear()
    await asyncio.sleep(0.3)
    assert rig.writes == []


async def test_three_whites_keep_their_kelvin_through_the_lowest_fifth():
    light = [strip.xyz() async for strip in sweep({"chip": "lc8812wwa", "pixels": 60}, 4000)][:51]
    assert len(set(light)) == 51
    assert [kelvin_of(xyz) for xyz in light] == pytest.approx([4000] * 51, rel=0.02)


@pytest.mark.parametrize("brightness", [3, 26, 255])
@pytest.mark.parametrize("chip", [*DATASHEET_CHIPS, "sk6812_rgbw"])
async def test_a_change_of_kelvin_keeps_the_amount_of_light(small_rig, chip, brightness):
    chain, strip = await small_rig.add(chip, 60)
    fluxes = []
    for kelvin in (*([1800, 2200] if chip == "lc8812wwa" else []), 2700, 3500, 5000, 6500):
        await small_rig.show(chain, kelvin, brightness)
        fluxes.append(strip.xyz()[1])
    assert max(fluxes) / min(fluxes) < (1.02 if brightness == 255 else 1.1), fluxes


@pytest.mark.parametrize("pixels", [1, 3, 5, 11])
async def test_a_few_pixels_get_even_steps_and_keep_their_colour(pixels):
    chain = {"chip": "lc8812b", "pixels": pixels}
    found, before = [
        sweep_figures([strip.xyz() async for strip in sweep(chain | settings, 2700)])
        for settings in ({}, {"dimming": "uniform"})
    ]
    assert found.step < (0.4 if pixels <= 3 else 0.3) < before.step
    assert found.drift < before.drift
    assert found.levels >= before.levels
    assert found.lowest < 0.015


async def test_deep_dimming_spreads_two_whites_over_as_many_pixels_as_it_can(small_rig):
    chain, strip = await small_rig.add("lc8812wwa", 60, dimming="deep")
    await small_rig.show(chain, 2200, 3)
    assert max(map(sum, pwm(strip))) == 1
    assert 60 - dark_pixels(strip) == pytest.approx(21, abs=1)


async def test_the_three_dimmings_differ_as_the_setting_says(small_rig):
    chain, strip = await small_rig.add(pixels=60)
    await small_rig.show(chain, 2700, 1)
    smooth_flux = strip.xyz()[1]
    assert dark_pixels(strip) == 0
    assert len(set(pwm(strip))) > 1
    await small_rig.edit(chain, dimming="deep")
    assert dark_pixels(strip) > 45
    assert 0 < strip.xyz()[1] < smooth_flux / 4
    await small_rig.edit(chain, dimming="uniform")
    assert set(pwm(strip)) == {(1, 1, 0)}
    error = await refusal(small_rig.edit(chain, dimming="soft"))
    assert (error.code, error.details["field"]) == ("invalid_value", "dimming")


async def test_dither_keeps_its_meaning_in_the_protocol(small_rig):
    async def settings():
        stored = (await small_rig.client.request("get"))["config"]["chains"][0]
        return stored["dither"], stored.get("dimming")

    chain, strip = await small_rig.add(pixels=60, dither=True)
    await small_rig.show(chain, WHITE, 1)
    assert await settings() == (True, None)
    assert dark_pixels(strip) > 45
    await small_rig.edit(chain, dither=False)
    assert await settings() == (False, None)
    assert set(pwm(strip)) == {(1, 1, 1)}
    await small_rig.edit(chain, dimming="smooth")
    await small_rig.edit(chain, dither=False, dimming="smooth", name="Sent back whole")
    assert await settings() == (False, "smooth")
    await small_rig.edit(chain, dither=True)
    assert await settings() == (True, "deep")


async def test_a_chain_that_was_stored_without_a_choice_keeps_its_bytes(small_rig):
    chain, strip = await small_rig.add(pixels=60)
    config = (await small_rig.client.request("get"))["config"]
    del config["chains"][0]["dimming"], config["chains"][0]["whites"]
    await small_rig.client.request("put_config", config=config)
    await small_rig.edit(chain, name="Renamed")
    await small_rig.restart()
    as_release_2 = {(2700, 255): (255, 106, 25), (4000, 255): (255, 167, 96), (2700, 13): (1, 1, 0)}
    for (kelvin, brightness), shown in as_release_2.items():
        await small_rig.show(chain, kelvin, brightness)
        assert set(pwm(strip)) == {shown}


async def test_an_effect_and_a_picture_dim_smoothly_too(small_rig):
    chain, strip = await small_rig.add(pixels=60)
    await small_rig.paint(chain, [2700, 2700, ORANGE], count=60)
    fluxes = []
    for brightness in range(1, 40):
        await small_rig.set(chain, brightness=brightness)
        fluxes.append(strip.xyz()[1])
        assert dark_pixels(strip) == 0
    assert fluxes == sorted(fluxes)
    assert len(set(fluxes)) > 35
    seen = small_rig.record(strip, lambda strip: strip.xyz()[1])
    await small_rig.show(chain, 2700, 26, effect="breathe", speed=90)
    await until(lambda: len(set(seen)) > 20)


@pytest.mark.parametrize("pixels", [24, 40, 56, 63, 68, 117, 300])
async def test_the_pixels_that_take_a_step_first_lie_evenly_along_the_strip(pixels):
    async for strip in sweep({"chip": "lc8812b", "pixels": pixels}, WHITE, (128, 3000, 100)):
        reds = [pixel[0] for pixel in pwm(strip)]
        ahead = [index for index, red in enumerate(reds) if red > min(reds)]
        if len(ahead) > 3:
            assert max(np.diff(ahead)) <= 2.7 * pixels / len(ahead)
