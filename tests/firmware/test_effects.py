"""The effects, over time and at every length."""

import asyncio

import numpy as np
import pytest
from PIL import Image

from pixelchain_tools.gallery import Take, frames_of, render
from pixelchain_tools.interpreter import SMALL_BOARD, find_interpreter
from tests.rig import BLUE, FIXTURES, RED, pwm, refusal, until

RELEASED = """aurora blink breathe candle chase clouds color_loop comet embers fairy_lights fire flow
glitter heartbeat lava lightning ocean progress rainbow scanner sunrise sunset television twinkle
waves wipe"""


def released_takes():
    settings = [("RGB", 61, 50, "auto"), ("RGB", 45, 87, "party"), ("RGB", 13, 0, "color")]
    settings += [("RGB", 2, 100, "auto"), ("AWC", 20, 33, "auto")]
    return [
        Take(effect, emitters, pixels, times_ms, intensity, palette)
        for effect in RELEASED.split()
        for number, (emitters, pixels, intensity, palette) in enumerate(settings)
        for times_ms in [[ms + 377 * number for ms in (90, 3120, 14_700, 911_111, 16_000_000)]]
    ]


async def test_the_released_effects_look_as_they_did():
    """The picture has a row for each frame that 0.1 drew of these takes: 255 times the light's root."""
    rows = iter(np.array(Image.open(FIXTURES / "effects-0.1.png")))
    takes = released_takes()
    for take, frames in zip(takes, await frames_of(takes), strict=True):
        # The edge that darkens is now the one that lights, inverted, and rounds the other way.
        # Dawn ends in kelvins, which lie a little beside the sRGB colours that stood for them.
        tolerance = {"wipe": 12, "sunrise": 4, "sunset": 4}.get(take.effect, 3)
        for frame in frames:
            difference = np.sqrt(frame) * 255 - next(rows)[: take.pixels]
            assert np.abs(difference).max() <= tolerance, take
    assert next(rows, None) is None


@pytest.mark.parametrize(
    ("chip", "pixels", "frames"),
    [("lc8812b", 1, 300), ("ws2805", 2, 300), ("lc8812wwa", 30, 60), ("sk6812_rgbw", 150, 23)],
)
async def test_every_effect_lights_and_moves(chip, pixels, frames):
    pictures = await render(chip, pixels, frames)
    assert len(pictures) == (49 if chip == "lc8812wwa" else 64)
    assert ("rainbow" in pictures) == (chip != "lc8812wwa")
    for effect, picture in pictures.items():
        light = np.array(picture)
        assert light.max() > 0.01, effect
        assert effect in ("progress", "gradient") or np.ptp(light, axis=0).max() > 0.01, effect
        assert pixels < 30 or light.max(axis=(0, 2)).astype(bool).mean() >= 0.4, effect
        if chip == "lc8812wwa":
            assert light.sum(axis=2).max() < 1.01, effect


async def test_effects_are_the_same_on_32_and_64_bits():
    on_32 = await render("sk9822", 37, 10, find_interpreter(SMALL_BOARD))
    assert on_32 == await render("sk9822", 37, 10)


async def test_every_effect_and_palette_starts_in_the_small_heap(small_rig):
    for chip in ("sk9822", "lc8812wwa"):
        chain, strip = await small_rig.add(chip, 100)
        listed = small_rig.client.description.chips[chip]
        for effect in listed.effects:
            await small_rig.set(chain, on=True, effect=effect)
        await small_rig.set(chain, effect="flow", brightness=255, transition_ms=0)
        looks = set()
        for palette in listed.palettes:
            await small_rig.set(chain, palette=palette, transition_ms=0)
            looks.add(tuple(np.round(np.mean(pwm(strip), axis=0) / 8)))
        assert len(looks) >= 8
    assert (await refusal(small_rig.set(chain, effect="rainbow"))).code == "unknown_effect"


async def test_a_change_of_effect_cross_fades(rig):
    chain, strip = await rig.add()
    seen = rig.record(strip, lambda strip: pwm(strip)[0])
    for _ in range(2):  # A pause of this computer can hide the middle of one fade.
        await rig.show(chain, BLUE, effect=None, transition_ms=0)
        await until(lambda: seen and seen[-1] == BLUE)
        await rig.set(chain, color=RED, effect="progress", intensity=100)
        await until(lambda: seen[-1][2] == 0)
    assert any(80 < red < 180 and 80 < blue < 180 for red, _, blue in seen)


async def test_a_colour_ends_an_effect_that_would_hide_it_and_tints_one_that_uses_it(rig):
    chain, _ = await rig.add()
    await rig.show(chain, effect="rainbow")
    await rig.set(chain, color=RED)
    assert rig.state(chain).effect is None
    await rig.set(chain, effect="comet")
    await rig.set(chain, color=BLUE)
    assert rig.state(chain).effect == "comet"


async def test_an_effect_pushes_no_state_and_writes_no_flash(small_rig):
    chain, _ = await small_rig.add()
    await small_rig.show(chain, effect="fire")
    await asyncio.sleep(2.5)
    updates = []
    small_rig.client.on_update = updates.append
    small_rig.world.flash_log.clear()
    small_rig.writes.clear()
    await asyncio.sleep(2.5)
    assert len(small_rig.writes) > 20
    assert (updates, small_rig.world.flash_log) == ([], [])


async def test_a_sunrise_follows_elapsed_time_and_then_rests(make_rig):
    rig = await make_rig(start=False)
    rig.bend_time()
    await rig.start()
    chain, strip = await rig.add("sk9822")
    await rig.show(chain, effect="sunrise", speed=95)  # Three minutes.
    totals = []
    for _ in range(4):
        totals.append(sum(strip.pixels()[0].light))
        await rig.set(chain, brightness=255)  # This must not start it again.
        await rig.skip(59_000)
    assert 0 < totals[0] < 0.002  # Only a low current can be this dim.
    assert totals == sorted(set(totals))
    rig.writes.clear()
    await asyncio.sleep(0.2)
    assert rig.writes == []
    assert sum(strip.pixels()[0].light) > 1.5
