"""Calls to a chain, a segment, an area or a group; the tuning entities; wipes and switches."""

from tests.crossings.machine import step
from tests.crossings.model import CHAIN, OUTSIDE, Tuning, require
from tests.crossings.steps.choices import (
    BRIGHTNESSES,
    EFFECTS,
    HUES,
    LEVELS,
    LIGHTS,
    PALETTES,
    PRESETS,
    TARGETS,
    perhaps,
)
from tests.crossings.world import (
    GROUPS,
    MOODS_PIN,
    SWITCH_PINS,
    TUNING_ENTITIES,
    color_field,
    entity_id,
)
from tests.rig import until


def called(target):
    """A chain that is reached together with its segments is called once."""
    lights = [CHAIN] if target == "area" else GROUPS.get(target, [target])
    return [CHAIN] if CHAIN in lights else lights


@step(5, target=TARGETS, brightness=perhaps(BRIGHTNESSES), color=perhaps([*HUES, 2700]))
def turn_on(model, target, brightness, color):
    for light in called(target):
        model.turn_on(light, brightness, color)


@turn_on.action
async def _(world, target, brightness, color):
    fields = color_field(color) if color else {}
    await world.call("light.turn_on", target, brightness=brightness, **fields)


@step(3, target=TARGETS)
def turn_off(model, target):
    for light in called(target):
        model.turn_off(light)


@turn_off.action
async def _(world, target):
    await world.call("light.turn_off", target)


@step(
    2,
    target=[CHAIN, "area"],
    spared=["left", "right"],
    on=[True, True, False],
    brightness=perhaps(BRIGHTNESSES),
    color=perhaps(HUES),
    effect=perhaps(["Progress", "Gauge", "off"]),
)
def switch_all_but(model, target, spared, on, **fields):
    """The chain acts as if the excluded segment were not there."""
    require(not model.stream and not model.trial)
    order, kept = list(model.looks), model.looks.pop(spared)
    if on:
        model.turn_on(CHAIN, **fields)
    else:
        model.turn_off(CHAIN)
    looks = model.looks | {spared: kept}
    model.looks = {part: looks[part] for part in order}


@switch_all_but.action
async def _(world, target, spared, on, **fields):
    color = fields.pop("color")
    fields = (fields | (color_field(color) if color else {})) if on else {}
    action = "light.turn_on" if on else "light.turn_off"
    await world.call(action, target, exclude={"entity_id": entity_id(spared)}, **fields)


@step(target=TARGETS)
def toggle(model, target):
    lights = called(target)
    switch = model.turn_off if any(map(model.lit, lights)) else model.turn_on
    for light in lights:
        switch(light)


@toggle.action
async def _(world, target):
    await world.call("light.toggle", target)


@step(5, target=TARGETS, effect=EFFECTS)
def choose_effect(model, target, effect):
    for light in called(target):
        model.turn_on(light, effect=effect)


@choose_effect.action
async def _(world, target, effect):
    await world.call("light.turn_on", target, effect=effect)


@step(
    4,
    target=TARGETS,
    effect=EFFECTS + PRESETS,
    palette=perhaps(PALETTES),
    speed=perhaps(LEVELS),
    intensity=perhaps(LEVELS),
    color=perhaps(HUES),
)
def set_effect(model, target, effect, color, **tuning):
    for light in called(target):
        model.turn_on(light, color=color, effect=effect, tuning=Tuning(**tuning))


@set_effect.action
async def _(world, target, **fields):
    await world.call("pixelchain.set_effect", target, **fields)


@step(2, light=LIGHTS, palette=PALETTES)
def select_palette(model, light, palette):
    model.tune(light, Tuning(palette))


@select_palette.action
async def _(world, light, palette):
    entity = entity_id(light, TUNING_ENTITIES["palette"])
    await world.call("select.select_option", None, entity_id=entity, option=palette)


@step(2, light=LIGHTS, slider=["speed", "intensity"], value=LEVELS)
def slide(model, light, slider, value):
    model.tune(light, Tuning(**{slider: value}))


@slide.action
async def _(world, light, slider, value):
    entity = entity_id(light, TUNING_ENTITIES[slider])
    await world.call("number.set_value", None, entity_id=entity, value=value)


@step(color=perhaps(HUES))
def set_outside(model, color):
    """With no colour, the pixels outside the segments go dark."""
    require(OUTSIDE in model.parts() and not model.stream and (color or model.lit() != [OUTSIDE]))
    require(model.lit() and not model.trial)
    if color:
        model.end_effect(OUTSIDE)
        model.change(OUTSIDE, on=True, color=color, brightness=255)
    else:
        model.darken(OUTSIDE)


@set_outside.action
async def _(world, color):
    fields = {"brightness": 255, **color_field(color)} if color else {}
    await world.call("light.turn_on", effect="Segments" if color else "Segments only", **fields)


@step(target=TARGETS, state=["on", "off"], reverse=[False, True])
def wipe(model, target, state, reverse):
    for light in called(target):
        (model.turn_on if state == "on" else model.turn_off)(light)


@wipe.action
async def _(world, target, **fields):
    await world.call("pixelchain.wipe", target, transition=0.02, **fields)


@step(target=TARGETS, direction=["stop", "down"])
def dim_in_vain(model, target, direction):
    """A stop with no dimming under way changes nothing, nor does dimming down while off."""
    require(direction == "stop" or not (model.stream or any(map(model.lit, called(target)))))


@dim_in_vain.action
async def _(world, target, direction):
    await world.call("pixelchain.dim", target, direction=direction)


@step(light=LIGHTS)
def dim_to_the_top(model, light):
    """From so near it that no `stop` is needed."""
    require(len({model.looks[part].brightness for part in model.lit(light)}) == 1)
    require(not model.stream)
    model.turn_on(light, 255)


@dim_to_the_top.action
async def _(world, light):
    await world.call("light.turn_on", light, brightness=250, transition=0)
    await world.call("pixelchain.dim", light, direction="up")
    await until(lambda: world.state(entity_id(light)).attributes["brightness"] == 255)


@step()
def hold_button(model):
    """It does as choosing the preset does."""
    require(not model.stream)
    if "Evening" in model.presets:
        model.turn_on(CHAIN, effect="Evening")


@hold_button.action
async def _(world):
    pins, heard = world.rig.world.pins, []
    world.entry.runtime_data.client.on_button.append(lambda _, event: heard.append(event))
    for move, event in ((pins.press, "hold"), (pins.release, "release")):
        move(MOODS_PIN)
        await until(lambda wanted=event: wanted in heard)


@step(light=list(SWITCH_PINS))
def flip_switch(model, light):
    (model.turn_off if model.lit(light) else model.turn_on)(light)


@flip_switch.action
async def _(world, light):
    pins, pin, event = world.rig.world.pins, SWITCH_PINS[light], f"event.board_{light}"
    before = world.state(event).state
    (pins.release if pins.is_pressed(pin) else pins.press)(pin)
    await until(lambda: world.state(event).state != before)
