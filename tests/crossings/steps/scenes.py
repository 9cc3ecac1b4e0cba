"""Scenes from `scene.create`, and as the editor stores them."""

from dataclasses import dataclass, replace

from tests.crossings.machine import step
from tests.crossings.model import CHAIN, PLACES, require
from tests.crossings.promises import between
from tests.crossings.world import entity_id
from tests.integration.shelves import stored

HOLDINGS = [(CHAIN,), ("left",), (CHAIN, "left", "right"), ("left", "right"), ("right", CHAIN)]
NAMES = ["snapshot", "stored"]


@dataclass(frozen=True)
class Scene:
    lights: tuple
    looks: tuple  # (part, look)
    picture: tuple | None
    presets: tuple


@step(4, name=NAMES, lights=HOLDINGS)
def save_scene(model, name, lights):
    require(not model.stream)
    looks, presets = tuple(model.looks.items()), tuple(model.presets.items())
    model.scenes[name] = Scene(lights, looks, model.picture, presets)


@save_scene.action
async def _(world, name, lights):
    entities = [entity_id(light) for light in lights]
    if name == "stored":
        world.stored_scenes[name] = stored(world, entities)
        await world.store_scenes()
        if snapshot := world.notes.get("snapshot"):  # A reload drops what `scene.create` made.
            await world.call("scene.create", None, scene_id="snapshot", entities=snapshot)
    else:
        world.notes["snapshot"] = stored(world, entities)
        await world.call("scene.create", None, scene_id=name, snapshot_entities=entities)


def restore(model, scene, part, look):
    preset = model.presets.get(look.preset)
    if preset and preset != dict(scene.presets)[look.preset]:  # It comes back as it is now.
        require(not preset.parts and not dict(scene.presets)[look.preset].parts)
        model.lend(part, preset.whole, look.preset)
        model.change(part, on=True, brightness=look.brightness, across=look.across)
        return
    model.looks[part] = replace(look, preset=preset and look.preset)
    if look.effect != "Picture" and not model.has(look.effect):
        if part in model.parts():
            model.refusal = look.effect
        model.end_effect(part)


@step(4, name=NAMES)
def activate_scene(model, name):
    require((scene := model.scenes.get(name)) and not (model.stream or model.trial))
    whole = CHAIN in scene.lights
    require(not whole or dict(scene.looks).keys() == model.looks.keys())
    held = [(part, look) for part, look in scene.looks if whole or part in scene.lights]
    if not any(look.on for part, look in held if part in model.parts()):
        for light in scene.lights:
            if model.lit(light):
                model.turn_off(light)
        return
    for part, look in held:
        if look.on:
            restore(model, scene, part, look)
        else:
            model.darken(part)
    painted = [part for part, look in held if look.on and look.effect == "Picture"]
    if painted := {index for part in painted if part in model.parts() for index in PLACES[part]}:
        pairs = enumerate(zip(scene.picture, model.picture or scene.picture, strict=True))
        model.picture = tuple(
            old if at in painted else between(old, new) for at, (old, new) in pairs
        )


@activate_scene.action
async def _(world, name):
    await world.call("scene.turn_on", None, entity_id=f"scene.{name}")
