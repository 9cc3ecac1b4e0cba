"""Painting by action and on the card, and patterns."""

from tests.crossings.machine import step
from tests.crossings.model import CHAIN, PIXELS, PLACES, require
from tests.crossings.promises import ANY, between, drawn, luminance, pixel_of, scaled
from tests.crossings.steps.choices import HUES, LIGHTS, PATTERNS
from tests.crossings.world import entity_id

RUNS = [(0, 4), (4, 4), (0, 8), (4, 16), (0, 24), (18, 4)]


def paint(model, light, run, pixels):
    start, count = run
    require(light in model.lights and start + count <= len(PLACES[light]) and not model.stream)
    painted = dict(zip(PLACES[light][start : start + count], pixels, strict=True))
    touched = [part for part in model.parts(light) if painted.keys() & set(PLACES[part])]
    looks = [model.looks[part] for part in model.parts()]
    alike = len({(look.on, look.brightness, look.color, look.effect) for look in looks}) == 1
    if light == CHAIN and (not model.lit() or (alike and model.either("it is painted as one"))):
        touched = list(model.looks)
    picture = list(model.picture or [ANY] * PIXELS)
    for part in model.parts():
        look = model.looks[part]
        for index in PLACES[part]:
            if part in touched:
                picture[index] = painted.get(index) or drawn(model, part, index)
            elif not (look.on and look.effect == "Picture"):
                picture[index] = ANY  # The manual does not say what is kept of a hidden picture.
    model.picture = tuple(picture)
    for part in touched:
        model.looks[part] = model.looks[part].with_effect("Picture")
        model.change(part, on=True)


def pattern_of(model, light):
    """What a light shows, with its parts' proportions."""
    top, pixels = luminance(model.brightest(light)[0].brightness), {}
    for part in model.parts(light):
        share = luminance(model.looks[part].brightness) / top
        pixels |= {index: scaled(drawn(model, part, index), share) for index in PLACES[part]}
    return tuple(pixels[index] for index in PLACES[light])


@step(2, light=LIGHTS, run=RUNS, color=HUES)
def set_pixels(model, light, run, color):
    paint(model, light, run, [pixel_of(color)] * run[1])


@set_pixels.action
async def _(world, light, run, color):
    await world.call("pixelchain.set_pixels", light, colors=[color], start=run[0], count=run[1])


@step(light=LIGHTS, first=HUES, last=HUES)
def set_gradient(model, light, first, last):
    ends, count = (pixel_of(first), pixel_of(last)), len(PLACES[light])
    paint(model, light, (0, count), [ends[0], *[between(*ends)] * (count - 2), ends[1]])


@set_gradient.action
async def _(world, light, first, last):
    await world.call("pixelchain.set_gradient", light, colors=[first, last])


@step(light=LIGHTS, name=PATTERNS)
def save_pattern(model, light, name):
    require(model.lit(light) and not (model.stream or model.trial or model.notifications))
    pattern = pattern_of(model, light)
    require(any(low for pixel in pattern for low, _ in pixel))
    model.patterns[name], top = pattern, model.brightest(light)[0].brightness
    for part in model.lit(light):
        if model.looks[part].effect == name:  # The pattern has its share of the brightness now.
            model.change(part, brightness=top)


@save_pattern.action
async def _(world, light, name):
    await world.call("pixelchain.save_pattern", light, name=name)


@step(2, light=LIGHTS, name=[*PATTERNS, "Picture"])
def choose_pattern(model, light, name):
    model.turn_on(light, effect=name)


@choose_pattern.action
async def _(world, light, name):
    await world.call("light.turn_on", light, effect=name)


@step()
def send_patterns_again(model):
    """As a restore does. Each is then loaded afresh wherever it shows."""
    require(model.patterns)


@send_patterns_again.action
async def _(world):
    client = world.entry.runtime_data.client
    for name, emitters in client.snapshot.patterns.items():
        await client.put_pattern(name, emitters, await client.get_pattern(name))


@step(name=PATTERNS)
def delete_pattern(model, name):
    require(name in model.patterns)
    model.forget(name)


@delete_pattern.action
async def _(world, name):
    await world.call("pixelchain.delete_pattern", name=name)


@step(2, light=LIGHTS, run=RUNS, color=[*HUES, "black"], undo=[False, True])
def stroke(model, light, run, color, undo):
    require(not (model.trial or model.notifications))
    earlier = [each for each in model.strokes if each[0] == light]
    model.strokes = (*earlier, (light, tuple(model.looks.items()), model.picture))
    paint(model, light, run, [pixel_of(color)] * run[1])
    if undo:
        undo_stroke.promise(model)


@stroke.action
async def _(world, light, run, color, undo):
    number = world.notes["strokes"] = world.notes.get("strokes", 0) + 1
    card = world.notes["card"] = {"entity_id": entity_id(light), "session": "card"}
    await world.ask("pixelchain/paint", stroke=number, color=color, runs=[list(run)], **card)
    if undo:
        await undo_stroke.act(world)


@step(2)
def undo_stroke(model):
    require(model.strokes)
    _, looks, model.picture = model.strokes[-1]
    model.looks, model.strokes = dict(looks), model.strokes[:-1]


@undo_stroke.action
async def _(world):
    await world.ask("pixelchain/undo", **world.notes["card"])
