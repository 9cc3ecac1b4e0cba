"""The names in a light's effect list, and the commands that they stand for."""

from typing import Any

from homeassistant.components.light import EFFECT_OFF

from .api import Chain, LightState, Snapshot
from .errors import invalid

_PATTERN = "pattern:"
# While its segments differ, a chain reports what the pixels between them show. Restoring one of
# these names leaves the segments alone, so a scene comes out the same in any order.
SEGMENTS = "Segments"
SEGMENTS_ONLY = "Segments only"
SEGMENTS_OVER = "Segments over "


def name_of(effect: str | None) -> str:
    """The name of one of the device's effects."""
    if effect is None:
        return EFFECT_OFF
    if effect.startswith(_PATTERN):
        return effect.removeprefix(_PATTERN)
    return effect.replace("_", " ").capitalize()


def reported_name(state: LightState) -> str:
    """The effect that a light reports."""
    if not state.mixed:
        return name_of(state.effect)
    if not state.between_on:
        return SEGMENTS_ONLY
    return SEGMENTS_OVER + name_of(state.effect) if state.effect else SEGMENTS


def choices(chain: Chain, snapshot: Snapshot, whole: bool) -> dict[str, dict[str, Any]]:
    """Each listed name, with the fields that select it."""
    state = snapshot.lights.get(chain.id)
    effects = [
        None,
        *chain.chip.effects,
        *(["picture"] if state and state.painted else []),
        *(
            _PATTERN + name
            for name, kind in snapshot.patterns.items()
            if kind == chain.chip.emitters
        ),
    ]
    listed: dict[str, dict[str, Any]] = {name_of(effect): {"effect": effect} for effect in effects}
    if whole and chain.segments:
        listed[SEGMENTS] = {"effect": None, "keep_segments": True}
        listed[SEGMENTS_ONLY] = {"on": False, "keep_segments": True}
    return listed


def _loose(name: str) -> str:
    return " ".join(name.replace("_", " ").casefold().replace("colour", "color").split())


def fields_for(name: str, chain: Chain, snapshot: Snapshot, whole: bool) -> dict[str, Any]:
    """The fields for a name, however it is spelt by a voice assistant or a template."""
    listed = choices(chain, snapshot, whole)
    if whole:
        # Not listed, but a scene may hold them, even from before the segments were removed.
        listed = {
            SEGMENTS: {"effect": None},
            SEGMENTS_ONLY: {"on": False},
            **{
                SEGMENTS_OVER + n: {**fields, "keep_segments": True} for n, fields in listed.items()
            },
            **listed,
        }
    listed = {"none": {"effect": None}, "solid": {"effect": None}, **listed}
    found = listed.get(name) or {_loose(n): fields for n, fields in listed.items()}.get(
        _loose(name)
    )
    if found is None:
        raise invalid("unknown_effect", effect=name)
    return found
