"""Presets and own effects."""

from dataclasses import replace

from tests.crossings.machine import step
from tests.crossings.model import CHAIN, OUTSIDE, OWN, PLACES, PLAIN, Preset, Tuning, require
from tests.crossings.steps.calls import called
from tests.crossings.steps.choices import HUES, LEVELS, LIGHTS, PALETTES, PRESETS, TARGETS
from tests.crossings.world import definition


def store(model, name, preset):
    """Saving again changes the lights that show it."""
    showing = [part for part, look in model.looks.items() if look.preset == name]
    model.presets[name] = preset
    for part in showing:
        look = dict(preset.parts).get(part, preset.whole)
        require(model.looks[part].on or look.effect not in ("Sunrise", "Once"))
        model.lend(part, look, name)
        if not preset.parts and part != OUTSIDE and OUTSIDE in showing:
            model.share(part, lends=False)
        if model.either("saving again sets the brightness"):
            model.change(part, brightness=look.brightness)


@step(2, light=LIGHTS, name=PRESETS)
def save_preset(model, light, name):
    require(model.lit(light) and not model.stream)
    pattern = None
    if any(model.looks[part].effect == "Picture" for part in model.lit(light)):
        pattern, old = f"{name} picture", model.presets.get(name)
        had = {old.whole.effect, *(look.effect for _, look in old.parts)} if old else set()
        spare = had - {model.looks[part].effect for part in model.lit(light)}
        require(pattern not in model.patterns or pattern in spare)  # Else it gets a number.
        model.patterns[pattern] = tuple(model.picture[index] for index in PLACES[light])

    def held(look):
        look = replace(look, own=PLAIN, lent=look.tuning, preset=None)
        if not look.on:
            return replace(look, effect=None, across=False)
        if look.effect == "Picture":
            return replace(look, effect=pattern, across=bool(pattern))
        return look

    whole = model.either("the brightest part is", *model.brightest(light))
    parts = tuple((part, held(look)) for part, look in model.looks.items() if light == CHAIN)
    store(model, name, Preset(replace(held(whole), across=False), parts))


@save_preset.action
async def _(world, light, name):
    await world.call("pixelchain.save_preset", light, name=name)


@step(
    name=PRESETS, effect=["Progress", "Gauge", "Fire"], palette=PALETTES, level=LEVELS, color=HUES
)
def write_preset(model, name, effect, palette, level, color):
    require(effect in model.effects)
    tuning = Tuning(palette, level, level)
    store(model, name, Preset.of(tuning, effect=effect, color=color, brightness=140))


@write_preset.action
async def _(world, level, **fields):
    await world.call(
        "pixelchain.save_preset", speed=level, intensity=level, brightness=140, **fields
    )


@step(3, target=TARGETS, name=PRESETS)
def choose_preset(model, target, name):
    require(name in model.presets)
    for light in called(target):
        model.turn_on(light, effect=name)


@choose_preset.action
async def _(world, target, name):
    await world.call("light.turn_on", target, effect=name)


@step(name=PRESETS[::-1])
def delete_preset(model, name):
    require(model.presets.pop(name, None))
    for part, look in model.looks.items():
        if look.preset == name:
            model.change(part, preset=None)


@delete_preset.action
async def _(world, name):
    await world.call("pixelchain.delete_preset", name=name)


@step(color=["magenta", "cyan"])
def save_gauge(model, color):
    model.effects["Gauge"] = replace(OWN["Gauge"], palette=color)


@save_gauge.action
async def _(world, color):
    gauge = definition(replace(OWN["Gauge"], palette=color))
    await world.call("pixelchain.save_effect", name="Gauge", definition=gauge)


@step(runs=["across", "around"])
def save_gauge_for_panels(model, runs):
    """None of it changes a line."""
    model.effects["Gauge"] = OWN["Gauge"]


@save_gauge_for_panels.action
async def _(world, runs):
    gauge = definition(OWN["Gauge"])
    layers = [each | {"runs": runs} if "position" in each else each for each in gauge["layers"]]
    gauge |= {"version": 2, "direction": "up", "layers": layers}
    await world.call("pixelchain.save_effect", name="Gauge", definition=gauge)


@step()
def delete_gauge(model):
    require("Gauge" in model.effects)
    model.forget("Gauge")


@delete_gauge.action
async def _(world):
    await world.call("pixelchain.delete_effect", name="Gauge")
