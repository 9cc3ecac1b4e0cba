"""Features that work alone also work one after another, in any order."""

import os

import pytest

from tests.crossings.machine import STEPS, explore
from tests.rig import rounds

FIRST_SEED = int(os.environ.get("PIXELCHAIN_SEED", "0"))
SEEDS = int(os.environ.get("PIXELCHAIN_SEEDS", rounds(2, 8)))


def chosen_steps():
    """PIXELCHAIN_STEPS names the steps and topics to take, with commas between."""
    names = set(filter(None, os.environ.get("PIXELCHAIN_STEPS", "").split(",")))
    unknown = names - STEPS.keys() - {step.topic for step in STEPS.values()}
    assert not unknown, f"There is no step or topic {unknown}"
    return [step for step in STEPS.values() if not names or names & {step.name, step.topic}]


@pytest.mark.timeout(3600)
@pytest.mark.parametrize("seed", range(FIRST_SEED, FIRST_SEED + SEEDS))
async def test_the_light_is_what_the_manual_promises(make_world, seed):
    await explore(
        make_world,
        chosen_steps(),
        covered=bool(seed % 2),
        number=seed,
        runs=rounds(3, 25),
        length=80,
    )
