"""What lies over the look for a while: notifications, a flash, the studio's trial and a stream."""

import asyncio

from tests.crossings.machine import step
from tests.crossings.model import Effect, require
from tests.crossings.steps.calls import called
from tests.crossings.steps.choices import HUES, LIGHTS, TARGETS
from tests.crossings.world import definition, entity_id

SHORT_S = 0.1
STREAM_SENSOR = "binary_sensor.shelf_stream"


async def show(world, target, color, duration):
    fields = {"effect": "off", "color": color, "brightness": 255, "duration": duration}
    await world.call("pixelchain.notify", target, **fields)


@step(target=TARGETS, color=HUES)
def notify(model, target, color):
    require(len(model.notifications) < 4)
    for light in called(target):
        model.notifications += tuple((part, color) for part in model.parts(light))


@notify.action
async def _(world, target, color):
    await show(world, target, color, 3600)


@step(light=LIGHTS)
def notify_briefly(model, light):
    require(light in model.lights)


@notify_briefly.action
async def _(world, light):
    await show(world, light, "cyan", SHORT_S)
    await asyncio.sleep(SHORT_S)


@step(3, light=LIGHTS)
def end_notifications(model, light):
    require(model.notifications)
    parts = model.parts(light)
    model.notifications = tuple(each for each in model.notifications if each[0] not in parts)


@end_notifications.action
async def _(world, light):
    await world.call("pixelchain.notify", light, duration=0)


@step(light=LIGHTS)
def flash_and_turn_off(model, light):
    require(model.lit(light))
    model.turn_off(light)


@flash_and_turn_off.action
async def _(world, light):
    await world.call("light.turn_on", light, flash="long")
    await world.call("light.turn_off", light)


@step(light=LIGHTS, color=HUES)
def try_in_studio(model, light, color):
    model.trial, model.trial_color = frozenset(model.parts(light)), color


@try_in_studio.action
async def _(world, light, color):
    await leave_studio.act(world)
    target = {"entity_id": entity_id(light)}
    world.notes["trial"] = (await world.ask("pixelchain/effects/trial", **target))["id"]
    tried = {"definition": definition(Effect(color)), "brightness": 255}
    assert "error" not in (await world.ask("pixelchain/effects/try", **target, **tried))["result"]


@step(3)
def leave_studio(model):
    require(model.trial)
    model.trial = frozenset()


@leave_studio.action
async def _(world):
    if subscription := world.notes.pop("trial", None):
        await world.ask("unsubscribe_events", subscription=subscription)
        await world.hass.async_block_till_done()


@step(color=[None, None, "magenta", "cyan"])
def stream(model, color):
    """With no colour, the sender stops."""
    require(bool(color) != bool(model.stream))
    model.stream, model.stream_hidden = color, frozenset()
    model.lit_before_stream = frozenset(p for p, look in model.looks.items() if color and look.on)


@stream.action
async def _(world, color):
    if color:
        world.start_stream(color)
    else:
        world.stop_stream()
    await world.until_state(STREAM_SENSOR, "on" if color else "off")
