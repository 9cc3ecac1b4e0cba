"""The names in a light's effect list, and the changes that they stand for."""

import difflib
from collections.abc import Iterable, Mapping

from homeassistant.components.light import EFFECT_OFF

from ..api import Chain, Description, Snapshot
from ..api.library import OWN
from ..api.looks import PATTERN, PLAYLIST, Fields
from .scene_names import layout_name

# What runs in place of an effect that needs colours, on a chip that has only whites.
_IN_WHITES = {"color_loop": "breathe", "lava": "embers", "ocean": "waves"}
_IN_WHITES |= {"holiday": "glitter", "juggle": "scanner", "siren": "blink", "spooky": "candle"}
_IN_WHITES |= {"blobs": "clouds", "digital_rain": "rain", "radar": "comet", "torch": "fire"}
_OTHERS_IN_WHITES = "flow"
# Version 0.1 reported these while the segments differed. They set the chain's own pixels alone.
_SEGMENTS = "Segments"
_SEGMENTS_ONLY = "Segments only"
_SEGMENTS_OVER = "Segments over "


def name_of(effect: str | None) -> str:
    """The name of one of the device's effects."""
    if effect is None:
        return EFFECT_OFF
    if effect.startswith((PATTERN, OWN, PLAYLIST)):
        return effect.partition(":")[2]
    return effect.replace("_", " ").capitalize()


def reported_name(light_id: int, chain: Chain, snapshot: Snapshot) -> str:
    """The preset or the effect that all lit parts of a light have, or else their layout."""
    state = snapshot.lights[light_id]
    parts = snapshot.seen_parts_of(chain).values() if light_id == chain.id else [state.look]
    presets = {look.preset for look in parts if look.on}
    effects = {look.effect for look in parts if look.on}
    if len(presets) == 1 and (preset := presets.pop()) in snapshot.library.of("preset"):
        return str(preset)
    if not state.mixed:
        return name_of(state.effect)
    # A scene then needs the attribute `look`, which a board that tells no `lead` cannot restore.
    if state.lead and len(effects) == 1 and None not in effects:
        return name_of(effects.pop())
    return layout_name(chain, snapshot.parts_of(chain))


def choices(chain: Chain, snapshot: Snapshot) -> dict[str, Fields]:
    """Each listed name, with the fields that select it."""
    effects = snapshot.effects_of(chain)
    listed: dict[str, Fields] = {name_of(effect): {"effect": effect} for effect in effects}
    for name, preset in snapshot.library.of("preset").items():
        if preset.fields["effect"] in effects:
            listed[name] = {"preset": name}
    return listed


def palettes(chain: Chain, snapshot: Snapshot) -> dict[str, str]:
    """The palettes that a chain can show: each option, with its id."""
    return {each.removeprefix(OWN): each for each in snapshot.palettes_of(chain)}


def _loose(name: str) -> str:
    letters = name.casefold().replace("colour", "color")
    return "".join(letters.replace("_", " ").replace("-", " ").split())


def spelt_as(name: str, known: Iterable[str]) -> str | None:
    """The known name that is meant, however a voice assistant or a template spells it."""
    alike = [each for each in known if _loose(each) == _loose(name)]
    return name if name in alike else next(iter(alike), None)


def nearest(name: str, known: Iterable[str]) -> str | None:
    """The known name that a misspelt one most resembles, if any does."""
    by_letters = {each.casefold(): each for each in known}
    near = difflib.get_close_matches(name.casefold(), by_letters, 1)
    return by_letters[near[0]] if near else None


def _find(name: str, table: Mapping[str, Fields]) -> Fields | None:
    return None if (known := spelt_as(name, table)) is None else table[known]


def fields_for(name: str, chain: Chain, snapshot: Snapshot, board: Description) -> Fields | None:
    """The fields for a name. An effect that is meant for other chips gives way to a like one."""
    if found := _find(name, choices(chain, snapshot)):
        return found
    if spelt_as(name, ("none", "solid")):
        return {"effect": None}
    if spelt_as(name, snapshot.library.of("effect")):  # It is listed only for chips with colours.
        return {"effect": _OTHERS_IN_WHITES}
    if effect := spelt_as(name, (e for chip in board.chips.values() for e in chip.effects)):
        like = _IN_WHITES.get(effect, _OTHERS_IN_WHITES)
        return {"effect": like if like in chain.chip.effects else None}
    return None


def own_pixels_fields_for(name: str, chain: Chain, snapshot: Snapshot) -> Fields | None:
    """The fields for a name of version 0.1 that leaves the segments alone."""
    over = {_SEGMENTS_OVER + each: fields for each, fields in choices(chain, snapshot).items()}
    # A scene may be older than the removal of the segments.
    return _find(name, {_SEGMENTS: {"effect": None}, _SEGMENTS_ONLY: {"on": False}, **over})
