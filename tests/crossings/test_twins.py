"""Whatever is done to a join, in any order, it shows what one chain would."""

import random
from contextlib import suppress

import pytest

from tests.crossings.machine import PATIENCE_S
from tests.crossings.test_crossings import FIRST_SEED, SEEDS
from tests.crossings.twin_steps import STEPS
from tests.crossings.twins import Twins
from tests.rig import rounds, until


@pytest.mark.timeout(600)
@pytest.mark.parametrize("seed", range(FIRST_SEED, FIRST_SEED + SEEDS))
async def test_a_join_shows_what_its_twin_does(make_world, seed):
    """With an odd seed, it is a matrix of two tiles."""
    world, dice, taken = make_world(Twins), random.Random(seed), []

    def choose(values):
        taken[-1].append(chosen := dice.choice(values))
        return chosen

    try:
        await world.open(tiled=bool(seed % 2))
        for step in dice.choices(STEPS, k=rounds(14, 150)):
            taken.append([step.__name__])
            await step(world, choose)
            for board in world.boards:
                await board.rig.settle()
            with suppress(AssertionError):
                await until(lambda: not world.breaches(), PATIENCE_S)
            assert not (found := world.breaches()), "\n".join(map(str, [*taken, "But:", *found]))
    finally:
        await world.close()
