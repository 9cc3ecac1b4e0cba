"""The actions that show something: an effect with its settings, a notification and a wipe."""

from dataclasses import replace
from functools import partial
from typing import cast

import probatio as vol
from homeassistant.components.light import VALID_TRANSITION
from homeassistant.helpers import config_validation as cv

from ..api import shapes
from ..api.commands import NoticeFields, WipeFields
from ..api.looks import LENDING_FEATURE, PLAYLIST, Change, Fields, is_black
from ..errors import invalid
from ..lighting import effect_names
from ..lighting.colors import parse_color
from ..lighting.light import Light, timing_of
from ..lighting.sending import out_of_black
from .schema import (
    COLOR,
    EFFECT,
    PALETTE,
    TRANSITION,
    Action,
    Data,
    Reach,
    Sending,
    fading_of,
    in_turn,
)


def settings_of(light: Light, data: Data) -> Fields:
    """The fields for what an action names of a look, but for the effect."""
    numbers = {key: data[key] for key in ("brightness", "speed", "intensity") if key in data}
    fields = cast(Fields, numbers)
    if "color" in data:
        fields["color"] = parse_color(data["color"], light.chain.chip)
    if "palette" in data:
        fields["palette"] = _palette(light, data["palette"])
    return fields


def spelt_out(light: Light, effect: str) -> Fields:
    """The fields of an effect by its name. For a preset, all that it holds for a whole light."""
    fields = light.effect_fields(effect)
    preset = light.snapshot.library.of("preset").get(fields.get("preset") or "")
    return cast(Fields, dict(preset.fields)) if preset else fields


def _palette(light: Light, name: str) -> str:
    offered = effect_names.palettes(light.chain, light.snapshot)
    if palette := effect_names.spelt_as(name, offered):
        return offered[palette]
    chips = light.client.description.chips.values()
    if effect_names.spelt_as(name, (each for chip in chips for each in chip.palettes)):
        return "auto"  # It needs colours that this chip lacks.
    raise invalid("no_such_palette", palette=name)


def _set_effect(light: Light, data: Data) -> Sending:
    named = settings_of(light, data)
    # Older firmware keeps the tuning. That is better than a wake-up light that fails.
    if data["temporary"] and light.client.has(LENDING_FEATURE):
        named["preset"] = None  # Unless the effect is one.
    request = light.turning_on(named, data.get("effect"), timing_of(data))
    return partial(light.async_send, request)


def _notify(light: Light, data: Data) -> Sending:
    named = settings_of(light, data)
    if "effect" in data:
        named = spelt_out(light, data["effect"]) | named
        if (named.get("effect") or "").startswith(PLAYLIST):
            raise invalid("notify_with_playlist", effect=data["effect"])
    light.require("notify", "pixelchain.notify")
    # With nothing named, a lit light would show no difference.
    fields = cast(NoticeFields, light.suited(named or {"effect": "blink"}))
    if light.also:
        fields["also"] = list(light.also)
    duration_ms = round(data["duration"] * 1000)
    return in_turn(light, lambda: light.client.notify(light.id, duration_ms, **fields))


def _wipe(light: Light, data: Data) -> Sending:
    named = Fields(on=True) | settings_of(light, data)
    light.require("wipe", "pixelchain.wipe")
    if not data["state"] or is_black(named.get("color")):
        named = {"on": False}
    change = replace(light.change_of(named, {}), every_part=True)
    fields = cast(
        WipeFields, {**light.suited(named), **fading_of(data), "reverse": data["reverse"]}
    )
    if data["by_pixel"]:
        light.require(shapes.FEATURE, "A wipe by pixel")
        fields["by_pixel"] = True

    async def wipe() -> None:
        old = light.queue.old
        first = out_of_black(change, light.chain, light.snapshot)
        if first := first | (old.steadying(change) if old else {}):
            await light.queue.async_make(Change(parts=first, timing={"transition_ms": 0}))
        await light.client.wipe(light.id, **fields)
        light.note_reached()

    return in_turn(light, wipe)


_DURATION = vol.Coerce(float)
_WIPE = {
    vol.Required("state"): cv.boolean,
    vol.Optional("transition", default=2): VALID_TRANSITION,
    vol.Optional("reverse", default=False): cv.boolean,
    vol.Optional("by_pixel", default=False): cv.boolean,
}
ACTIONS = {
    "set_effect": Action(
        _set_effect,
        EFFECT | PALETTE | TRANSITION | {vol.Optional("temporary", default=False): cv.boolean},
    ),
    "notify": Action(
        _notify, EFFECT | {vol.Optional("duration", default=5): _DURATION}, Reach.EACH_CHAIN
    ),
    "wipe": Action(_wipe, _WIPE | COLOR),
}
