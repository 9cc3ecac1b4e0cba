"""A playlist. Its steps are all one effect, so it must look like that effect throughout."""

from dataclasses import replace

from tests.crossings.machine import step
from tests.crossings.model import BUILT_IN, require
from tests.crossings.steps.calls import called
from tests.crossings.steps.choices import TARGETS

NAME = "Medley"


@step(2, target=TARGETS)
def play_playlist(model, target):
    model.effects[NAME] = replace(BUILT_IN["Progress"], ends_with_color=True)
    for light in called(target):
        model.turn_on(light, effect=NAME)


@play_playlist.action
async def _(world, target):
    steps = [{"effect": "Progress", "duration": 0.3, "transition": 0.1}] * 2
    await world.call("pixelchain.save_playlist", name=NAME, steps=steps)
    await world.call("light.turn_on", target, effect=NAME)


@step()
def delete_playlist(model):
    require(NAME in model.effects)
    model.forget(NAME)


@delete_playlist.action
async def _(world):
    await world.call("pixelchain.delete_playlist", name=NAME)
