"""The actions that save and delete presets. See docs/developers/saved-items.md."""

import json
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from itertools import count

from homeassistant.core import ServiceCall

from ..api import Chain, Look, RefusedError, Segment, library
from ..api.looks import PATTERN, PICTURE, Fields, as_field
from ..api.reading import Json
from ..joins.patterns import async_pattern_of
from ..lighting.effect_names import spelt_as
from ..lighting.finding import async_join_of
from ..lighting.light import Light
from ..lighting.pixel_order import as_pixels, own_leds
from .saved_items import deleting
from .schema import EFFECT, NAME, PALETTE, Action, Data, Reach, Sending, in_turn
from .showing import settings_of, spelt_out

_LONGEST_NAME = 40


def _fields(look: Look) -> Json:
    tuning = {"palette": look.palette, "speed": look.speed, "intensity": look.intensity}
    return {
        "effect": look.effect,
        **tuning,
        "color": as_field(look.color),
        "brightness": look.brightness,
    }


def _part(place: Chain | Segment, look: Look) -> list[object]:
    start = place.start if isinstance(place, Segment) else 0
    basics = [look.on, look.brightness, as_field(look.color), look.effect]
    return [start, place.pixels, *basics, look.palette, look.speed, look.intensity, look.across]


async def _async_pattern_name(light: Light, preset: str, shown: set[str | None]) -> str:
    """A new one, or the one that this preset had, unless the preset is about to hold that too."""
    had = ""
    if listed := spelt_as(preset, light.snapshot.library.of("preset")):
        had = json.dumps(await light.client.get_saved("preset", library.OWN + listed))
    for number in count(1):
        ending = " picture" + f" {number}" * (number > 1)
        name = (listed or preset).strip()[: _LONGEST_NAME - len(ending)].strip() + ending
        effect, taken = PATTERN + name, spelt_as(name, light.snapshot.patterns)
        if not taken or (json.dumps(effect) in had and effect not in shown):
            break
    return name


async def _async_own_picture(light: Light) -> bytes:
    """A chain has one picture, which the next stroke changes. So a preset gets it as a pattern."""
    values, emitters = await light.client.get_picture(light.chain.id), light.chain.chip.emitters
    size = 2 * len(emitters)
    return as_pixels(light.shape, own_leds(light, values, size), size)


def _named(light: Light, data: Data) -> Fields:
    light.require(library.FEATURE, "pixelchain.save_preset")
    named = spelt_out(light, data["effect"]) if "effect" in data else Fields()
    return named | settings_of(light, data)


async def _async_load(call: ServiceCall, lights: Sequence[Light]) -> Data:
    """The whole picture of each join whose painting is to be saved."""
    wholes = {}
    for light in {light.entity_id: light for light in lights}.values():
        if (
            light.share
            and _named(light, call.data).get("effect", light.share.look.effect) == PICTURE
        ):
            wholes[light.entity_id] = await async_pattern_of(async_join_of(light), painted=True)
    return {"wholes": wholes}


async def _async_save(
    light: Light, name: str, named: Fields, whole: tuple[int, bytes] | None
) -> None:
    snapshot, old = light.snapshot, light.queue.old
    shown = light.share.look if light.share else light.shown
    preset: Json = _fields(shown)
    preset |= {"brightness": whole[0], **named} if whole else named
    directed = bool(light.share or light.chain.shape)
    if directed:
        preset["direction"] = shown.direction
    is_snapshot = light.is_chain and light.chain.segments and not (named or old or light.share)
    parts = snapshot.parts_of(light.chain) if is_snapshot and light.shown.on else {}
    effects = {preset["effect"], *(look.effect for look in parts.values() if look.on)}
    known = set(snapshot.patterns)
    pattern = None
    if PICTURE in effects and not old:
        values = whole[1] if whole else await _async_own_picture(light)
        kept_as = await _async_pattern_name(light, name, effects)
        await light.client.put_pattern(kept_as, light.chain.chip.emitters, values)
        pattern = PATTERN + kept_as
    if pattern and preset["effect"] == PICTURE:
        preset["effect"] = pattern
    for each, look in parts.items():
        kept = replace(look, effect=pattern, across=True) if look.effect == PICTURE else look
        # An effect that is not seen must not stop the preset once it is deleted.
        kept = kept if look.on else replace(look, effect=None, across=False)
        part = _part(light.coordinator.places[each][1], kept)
        preset.setdefault("parts", []).append(part + [look.direction] * directed)
    try:
        await light.client.put_saved("preset", name, library.pack(preset))
    except RefusedError:
        for added in set(light.snapshot.patterns) - known:
            await light.client.delete_pattern(added)
        raise


def _save_preset(light: Light, data: Data) -> Sending:
    """What is not named is saved as the light has it. With nothing named, that is every part."""
    named = _named(light, data)
    if old := light.queue.old:
        named = old.suited(named)
    whole = data["wholes"].get(light.entity_id)
    return in_turn(light, partial(_async_save, light, data["name"], named, whole))


ACTIONS = {
    "save_preset": Action(
        _save_preset, NAME | EFFECT | PALETTE, Reach.EACH_CONTROLLER, _async_load
    ),
    "delete_preset": deleting("preset"),
}
