"""The names in a light's effect list, and the changes that they stand for."""

from collections.abc import Iterable, Mapping

from homeassistant.components.light import EFFECT_OFF

from ..api import Chain, Description, Snapshot
from ..api.library import OWN
from .changes import Fields
from .colors import nearest_color
from .parts import parts_of
from .scene_names import layout_name

_PATTERN = "pattern:"
# What runs in place of an effect that needs colours, on a chip that has only whites.
_IN_WHITES = {"color_loop": "breathe", "lava": "embers", "ocean": "waves"}
_IN_WHITES |= {"holiday": "glitter", "juggle": "scanner", "siren": "blink", "spooky": "candle"}
_OTHERS_IN_WHITES = "flow"
# Version 0.1 reported these while the segments differed. They set the chain's own pixels alone.
_SEGMENTS = "Segments"
_SEGMENTS_ONLY = "Segments only"
_SEGMENTS_OVER = "Segments over "


def name_of(effect: str | None) -> str:
    """The name of one of the device's effects."""
    if effect is None:
        return EFFECT_OFF
    if effect.startswith((_PATTERN, OWN)):
        return effect.partition(":")[2]
    return effect.replace("_", " ").capitalize()


def reported_name(light_id: int, chain: Chain, snapshot: Snapshot) -> str:
    """The effect that a light reports."""
    state = snapshot.lights[light_id]
    return layout_name(chain, parts_of(chain, snapshot)) if state.mixed else name_of(state.effect)


def choices(chain: Chain, snapshot: Snapshot) -> dict[str, Fields]:
    """Each listed name, with the fields that select it."""
    state = snapshot.lights.get(chain.id)
    effects = [
        None,
        *chain.chip.effects,
        *own_effects(chain, snapshot),
        *(["picture"] if state and state.painted else []),
        *(
            _PATTERN + name
            for name, kind in snapshot.patterns.items()
            if kind == chain.chip.emitters
        ),
    ]
    listed: dict[str, Fields] = {name_of(effect): {"effect": effect} for effect in effects}
    for name, preset in snapshot.library.of("preset").items():
        if preset.fields["effect"] in effects:
            listed[name] = _suited(preset.fields, chain, snapshot)
    return listed


def own_effects(chain: Chain, snapshot: Snapshot) -> list[str]:
    """The ids of the own effects that suit a chain."""
    own = snapshot.library.of("effect").items()
    return [OWN + name for name, each in own if not (each.color_only and chain.chip.whites_only)]


def palettes(chain: Chain, snapshot: Snapshot) -> dict[str, str]:
    """The palettes that a chain can show: each option, with its id."""
    own = {name: OWN + name for name in snapshot.library.of("palette")}
    return {each: each for each in chain.chip.palettes} | own


def _suited(preset: Fields, chain: Chain, snapshot: Snapshot) -> Fields:
    """A preset may have been saved on another chip, or with a palette that is gone."""
    palette = (
        preset["palette"] if preset["palette"] in palettes(chain, snapshot).values() else "auto"
    )
    return preset | {"palette": palette, "color": nearest_color(preset["color"], chain.chip)}


def shows_preset(name: str, light_id: int, chain: Chain, snapshot: Snapshot) -> bool:
    """Whether a light is as this preset left it, but for its brightness."""
    state, preset = snapshot.lights[light_id], snapshot.library.entries.get(("preset", name))
    if preset is None or state.mixed:
        return False
    fields = _suited(preset.fields, chain, snapshot)
    color = state.color if isinstance(state.color, int) else list(state.color)
    tuning = ("effect", "palette", "speed", "intensity")
    return color == fields["color"] and all(getattr(state, key) == fields[key] for key in tuning)


def _loose(name: str) -> str:
    letters = name.casefold().replace("colour", "color")
    return "".join(letters.replace("_", " ").replace("-", " ").split())


def spelt_as(name: str, known: Iterable[str]) -> str | None:
    """The known name that is meant, however a voice assistant or a template spells it."""
    alike = [each for each in known if _loose(each) == _loose(name)]
    return name if name in alike else next(iter(alike), None)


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
