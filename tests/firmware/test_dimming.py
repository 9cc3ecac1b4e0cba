"""Brightness, colour and temperature, judged from the light."""

import json
import math
import random
from itertools import pairwise

import numpy as np
import pytest

from tests.rig import WHITE, pwm
from tests.sweeps import colour, kelvin_of, slow_fade

# The centres of the datasheet's bins: amber, warm, cool.
EMITTERS_XYZ = colour.xy_to_XYZ(np.array([(0.5689, 0.4235), (0.4404, 0.4046), (0.3130, 0.3290)]))


def luminance(brightness):
    return float(colour.luminance(brightness / 255 * 100, method="CIE 1976")) / 100


def linear(color):
    return colour.cctf_decoding(np.array(color) / 255)


async def sweep(rig, chain, strip, color):
    """The first pixel at each brightness."""
    pixels = []
    for brightness in range(1, 256):
        await rig.show(chain, color, brightness)
        pixels.append(strip.pixels()[0])
    return pixels


async def test_clocked_brightness_rises_strictly_through_the_lowest_currents(rig):
    pixels = await sweep(rig, *await rig.add("sk9822", 2, dimming="uniform"), WHITE)
    assert all(a.light[0] < b.light[0] for a, b in pairwise(pixels))
    assert (pixels[0].current, pixels[-1].current, pixels[-1].pwm) == (1, 31, WHITE)
    for brightness, pixel in enumerate(pixels, 1):
        wanted = luminance(brightness)
        assert min(pixel.pwm) > 0
        assert pixel.current in {math.ceil(31 * wanted * near) for near in (0.998, 1)}
        assert pixel.light[0] == pytest.approx(wanted, abs=pixel.current / 7905)


@pytest.mark.parametrize(("chip", "color"), [("lc8812b", (9, 0, 3)), ("lc8812wwa", 4200)])
async def test_one_wire_is_never_dark_and_never_dimmer(small_rig, chip, color):
    pixels = await sweep(small_rig, *await small_rig.add(chip, 2), color)
    assert sum(pixels[0].pwm) > 0
    assert all(all(x <= y for x, y in zip(a.pwm, b.pwm, strict=True)) for a, b in pairwise(pixels))


async def test_a_dimmed_colour_keeps_its_ratios(rig):
    chain, strip = await rig.add("lc8822", 2)
    dice = random.Random(1)
    for _ in range(60):
        color = dice.sample([255, dice.randrange(256), dice.randrange(256)], 3)
        await rig.show(chain, color, dice.randint(1, 255))
        shown = np.array(pwm(strip)[0])
        assert np.abs(shown - linear(color) * shown.max()).max() <= 1


async def test_a_slow_clocked_fade_has_thousands_of_levels_and_no_step_back():
    chain = {"chip": "sk9822", "pixels": 1}
    lights = [strip.pixels()[0].light[0] async for strip in slow_fade(chain, WHITE, 4)]
    assert lights == sorted(lights)
    assert len(set(lights)) > 900


async def test_dither_gives_over_a_thousand_levels_and_no_pixel_flickers():
    chain = {"chip": "lc8812b", "pixels": 60, "dither": True}
    frames = np.array([pwm(strip) async for strip in slow_fade(chain, WHITE, 16)])[:, :, 0].astype(
        int
    )
    assert len(set(frames.sum(axis=1))) > 1000
    assert (np.diff(frames, axis=0) >= 0).all()
    assert (np.ptp(frames, axis=1) <= 1).all()
    assert frames[1:].max(axis=1).min() > 0
    assert (frames[-1] == 255).all()


async def test_dither_covers_a_long_chain_evenly(rig):
    chain, strip = await rig.add("lc8812b", 300, dither=True)
    await rig.show(chain, WHITE, 40)
    reds = [pixel[0] for pixel in pwm(strip)]
    for start in (0, 120, 240):
        assert np.mean(reds[start : start + 60]) == pytest.approx(255 * luminance(40), abs=0.05)


async def test_white_mix_is_within_two_per_cent_at_constant_flux(rig):
    chain, strip = await rig.add("lc8812wwa", 1)
    for kelvin in [*range(1800, 6500, 50), 2947, 6500]:
        await rig.show(chain, kelvin)
        shown = pwm(strip)[0]
        assert kelvin_of(np.array(shown) @ EMITTERS_XYZ) == pytest.approx(kelvin, rel=0.02)
        assert sum(shown) == pytest.approx(255, abs=1)
    await rig.show(chain, 1800)
    assert pwm(strip)[0][0] > 230


@pytest.mark.parametrize("chip", ["lc8812b", "lc8812wwa", "sk9822"])
async def test_gains_scale_each_emitter(rig, chip):
    chain, strip = await rig.add(chip, 1)
    await rig.show(chain, 4000)
    before = np.array(pwm(strip)[0])
    await rig.edit(chain, gains=[100, 50, 80])
    assert pwm(strip)[0] == pytest.approx(before * [1, 0.5, 0.8], abs=1)


async def test_current_modes(rig):
    chain, strip = await rig.add("sk9822", 3, dimming="uniform")
    await rig.show(chain)
    picture = [WHITE, (100, 60, 20), (12, 6, 3)]
    await rig.paint(chain, picture)
    assert [pixel.current for pixel in strip.pixels()] == [31, 31, 31]

    await rig.edit(chain, current_mode="per_pixel")
    assert [pixel.current for pixel in strip.pixels()] == [31, 4, 1]
    for pixel, color in zip(strip.pixels(), picture, strict=True):
        assert pixel.light == pytest.approx(linear(color), abs=0.6 * pixel.current / 7905)
    await rig.show(chain, picture[1], transition_ms=0)
    assert {pixel.current for pixel in strip.pixels()} == {4}

    await rig.edit(chain, current_mode="fixed", fixed_current=9)
    for brightness in (1, 100, 255):
        await rig.show(chain, WHITE, brightness)
        assert strip.pixels()[0].current == 9
        assert abs(pwm(strip)[0][0] - max(1, 255 * luminance(brightness))) < 0.52


@pytest.mark.parametrize("chip", ["ws2805", "fw1906"])
async def test_two_whites_give_the_temperature_and_the_colours_stay_dark(small_rig, chip):
    chain, strip = await small_rig.add(chip, 3)
    for kelvin in (2950, 3500, 4200, 5500, 6500):
        await small_rig.show(chain, kelvin)
        *colors, warm, cool = pwm(strip)[2]
        assert (colors, warm + cool) == ([0, 0, 0], pytest.approx(255, abs=1))
        assert kelvin_of(np.array((0, warm, cool)) @ EMITTERS_XYZ) == pytest.approx(
            kelvin, rel=0.02
        )
    await small_rig.paint(chain, [(255, 0, 0), 2950])
    assert pwm(strip)[:2] == [(255, 0, 0, 0, 0), pytest.approx((0, 0, 0, 255, 0), abs=1)]


async def test_a_flat_effect_on_a_clocked_chip_is_as_bright_at_each_current(rig):
    """At a low current its gain is several times a picture's, which 32 bits must hold."""
    chain, strip = await rig.add("sk9822", 1)
    for percent in (3, 20, 45, 70, 100):
        layer = {"type": "fill", "paints": "brightness", "level": percent}
        definition = json.dumps({"version": 1, "palette": "color", "layers": [layer]}).encode()
        await rig.client.request(
            "try_effect", definition, light=chain, duration_ms=9000, color=WHITE, brightness=255
        )
        await rig.settle()
        assert strip.pixels()[0].light == pytest.approx([(percent / 100) ** 2] * 3, rel=0.05)
