"""A chain and its segments always agree."""

import pytest

from tests.rig import BLUE, DARK, GREEN, RED, WHITE, pwm

CHAIN, LEFT, RIGHT = 1, 2, 3
PARTS = [
    {"name": "Left", "start": 0, "pixels": 2},
    {"name": "Right", "start": 3, "pixels": 3, "reverse": True},
]


@pytest.fixture
async def strip(rig):
    return (await rig.add("sk9822", 6, segments=PARTS))[1]


async def test_a_segment_lights_its_own_pixels_at_its_own_current(rig, strip):
    await rig.show(LEFT, RED)
    await rig.show(RIGHT, BLUE, 30)
    assert pwm(strip)[:3] == [RED, RED, DARK]
    assert [pixel.current for pixel in strip.pixels()] == [31, 31, 0, 1, 1, 1]
    assert (rig.state(CHAIN).on, rig.state(CHAIN).mixed) == (True, True)


async def test_the_chain_acts_on_everything_in_one_frame(rig, strip):
    await rig.show(LEFT, RED, effect="progress")
    await rig.show(RIGHT, BLUE)
    seen = rig.record(strip, pwm)
    await rig.show(CHAIN, GREEN, transition_ms=0)
    await rig.set(CHAIN, on=False)
    assert seen == [[GREEN] * 6, [DARK] * 6]
    assert [rig.state(light).on for light in (CHAIN, LEFT, RIGHT)] == [False] * 3
    assert {rig.state(light).color for light in (CHAIN, LEFT, RIGHT)} == {GREEN}


async def test_dimming_or_switching_the_chain_keeps_each_segments_colour(rig, strip):
    await rig.show(CHAIN, WHITE, 10)
    await rig.show(LEFT, RED, 20)
    await rig.set(CHAIN, on=False)
    await rig.set(CHAIN, on=True, brightness=255)
    assert pwm(strip) == [RED, RED, WHITE, WHITE, WHITE, WHITE]


async def test_a_chain_that_its_segments_cover_is_what_they_are(rig):
    halves = [{"name": name, "start": start, "pixels": 1} for start, name in enumerate("AB")]
    await rig.add(pixels=2, segments=halves)
    await rig.show(LEFT, RED, 50)
    await rig.show(RIGHT, RED, 50)
    state = rig.state(CHAIN)
    assert (state.on, state.mixed, state.color, state.brightness) == (True, False, RED, 50)
    await rig.show(CHAIN, BLUE)
    await rig.set(LEFT, on=False)
    await rig.set(RIGHT, on=False)
    assert not rig.state(CHAIN).on


async def test_the_chains_effect_runs_across_its_segments(rig, strip):
    await rig.show(CHAIN, RED, effect="progress", intensity=50)
    assert pwm(strip) == [RED] * 3 + [DARK] * 3
    assert not rig.state(CHAIN).mixed
    assert rig.state(RIGHT).effect == "progress"


async def test_a_reversed_segment_counts_from_its_far_end(rig, strip):
    await rig.show(RIGHT, RED, effect="progress", intensity=34)
    assert [red > 100 for red, _, _ in pwm(strip)[3:]] == [False, False, True]
    await rig.paint(RIGHT, [GREEN, BLUE])
    assert pwm(strip)[3:] == [DARK, BLUE, GREEN]


async def test_a_new_segment_starts_as_its_chain_and_a_removed_one_rejoins_it(rig):
    chain, strip = await rig.add(pixels=3)
    await rig.show(chain, RED)
    await rig.edit(chain, segments=PARTS[:1])
    assert pwm(strip) == [RED] * 3
    await rig.show(LEFT, BLUE)
    await rig.edit(chain, segments=[])
    assert pwm(strip) == [RED] * 3
