"""What the LEDs show depends on the states, and not on the way to them."""

import asyncio
import random
from dataclasses import replace
from itertools import pairwise

import pytest

from tests.rig import BLUE, GREEN, RED, WHITE, rounds

PIXELS = 12
COLORS = (RED, GREEN, BLUE, WHITE, (9, 9, 0), 1800, 4000)
STILL_EFFECTS = (None, "progress", "picture", "pattern:Stripes")
LONGEST_FADE_MS = 60


def any_settings(dice, clocked):
    cuts = sorted(dice.sample(range(PIXELS + 1), 3))
    segments = [
        {"name": f"Part {n}", "start": start, "pixels": end - start, "reverse": dice.random() < 0.5}
        for n, (start, end) in enumerate(pairwise(cuts))
    ]
    choices = {
        "segments": segments[: dice.randrange(3)],
        "gains": [dice.choice((40, 100)) for _ in range(3)],
        "budget_ma": dice.choice((None, 60, 200)),
    }
    if clocked:
        choices["current_mode"] = dice.choice(("per_light", "per_pixel", "fixed"))
    else:
        choices["dither"] = dice.random() < 0.5
    return dict([dice.choice(list(choices.items()))])


async def any_step(rig, dice, chain):
    config = rig.client.snapshot.chains[chain]
    light = dice.choice([config, *config.segments])
    timing = {"transition_ms": dice.choice((0, 20, LONGEST_FADE_MS))}
    kind = dice.random()
    if kind < 0.15:
        await rig.edit(chain, **any_settings(dice, config.chip.clocked))
    elif kind < 0.35:
        start = dice.randrange(light.pixels)
        count = dice.randint(1, light.pixels - start)
        colors = dice.sample(COLORS[-2:] if config.chip.whites_only else COLORS, 2)
        gradient = dice.random() < 0.3
        await rig.paint(light.id, colors, start=start, count=count, gradient=gradient, **timing)
    else:
        choices = {
            "on": dice.random() < 0.75,
            "brightness": dice.choice((1, 30, 128, 255)),
            "color": dice.choice(COLORS[-2:] if config.chip.whites_only else COLORS),
            "effect": dice.choice(STILL_EFFECTS),
            "intensity": dice.randrange(101),
        }
        fields = dict(dice.sample(list(choices.items()), dice.randint(1, 4)))
        await rig.set(light.id, **fields, **timing)


def states_of(rig):
    """Without `limited`, which follows the light by up to half a second."""
    return {n: replace(state, limited=False) for n, state in rig.client.snapshot.lights.items()}


@pytest.mark.timeout(3600)
@pytest.mark.parametrize("chip", ["sk9822", "lc8812b", "lc8812wwa"])
async def test_a_restart_shows_the_picture_that_random_commands_led_to(make_rig, chip):
    rig = await make_rig()
    chain, strip = await rig.add(chip, PIXELS)
    await rig.paint(chain, [2000, 6000], count=PIXELS)
    await rig.client.request("save_pattern", light=chain, name="Stripes")
    dice = random.Random(8)
    for number in range(rounds(5, 200)):
        for _ in range(dice.randint(1, 12)):
            await any_step(rig, dice, chain)
        await asyncio.sleep(2 * LONGEST_FADE_MS / 1000)
        await rig.settle()
        before = strip.pixels(), states_of(rig)
        await rig.restart()
        await rig.settle()
        assert (strip.pixels(), states_of(rig)) == before, number
