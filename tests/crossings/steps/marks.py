"""Marks, which stay while all other steps are taken."""

from tests.crossings.machine import step
from tests.crossings.model import CHAIN
from tests.crossings.steps.choices import HUES

# No place of one light's lies on one of another's, since an undo brings marks back as the newest.
STARTS = {CHAIN: [7, 8], "left": [0, 1], "right": [0, 1]}
NAMES = ["Door", "Post"]


@step(2, light=list(STARTS), name=NAMES, place=[0, 1], color=HUES)
def mark(model, light, name, place, color):
    model.marks.pop((light, name), None)
    model.marks[light, name] = STARTS[light][place], color


@mark.action
async def _(world, light, name, place, color):
    fields = {"start": STARTS[light][place], "count": 2, "color": color, "brightness": 255}
    await world.call("pixelchain.mark", light, name=name, **fields)


@step(light=list(STARTS), name=[*NAMES, None])
def unmark(model, light, name):
    for each in [name] if name else NAMES:
        model.marks.pop((light, each), None)


@unmark.action
async def _(world, light, name):
    await world.call("pixelchain.unmark", light, name=name)
