"""The actions that save and delete playlists."""

from dataclasses import replace
from functools import partial

import probatio as vol
from homeassistant.helpers import config_validation as cv

from ..api import playlists
from ..api.library import OWN
from ..api.looks import PATTERN, PLAYLIST
from ..api.reading import Json
from ..errors import invalid
from ..lighting import effect_names
from ..lighting.light import Light
from .saved_items import delete, deleting
from .schema import NAME, Action, Data, Reach, Sending, in_turn

_DURATION_S, _TRANSITION_S = 30, 1
_FIELDS = ("effect", "duration", "transition")


def offered(light: Light) -> dict[str, Json]:
    """What a step can be, by name. A playlist is for all of a controller's lights and chips."""
    snapshot = light.snapshot
    effects: list[str | None] = [None]
    effects += [each for chip in light.client.description.chips.values() for each in chip.effects]
    effects += [OWN + name for name in snapshot.library.of("effect")]
    effects += [PATTERN + name for name in snapshot.patterns]
    steps: dict[str, Json] = {effect_names.name_of(each): {"effect": each} for each in effects}
    for name, preset in snapshot.library.of("preset").items():
        if not (preset.fields["effect"] or "").startswith(PLAYLIST):
            steps[name] = {"preset": name}
    return steps


def _shown(light: Light, number: int, name: str) -> Json:
    steps, library = offered(light), light.snapshot.library
    if known := effect_names.spelt_as(name, steps):
        return steps[known]
    if effect_names.spelt_as(name, ("none", "solid")):
        return {"effect": None}
    if effect_names.spelt_as(name, [*library.of("playlist"), *library.of("preset")]):
        raise invalid("step_is_playlist", step=number, effect=name)
    if near := effect_names.nearest(name, steps):
        raise invalid("step_misspelt", step=number, effect=name, nearest=near)
    raise invalid("step_unknown_effect", step=number, effect=name)


def _milliseconds(number: int, step: Json, field: str, default_ms: int, low: int, high: int) -> int:
    try:
        given_ms = round(float(step[field]) * 1000) if field in step else default_ms
        if low <= given_ms <= high and not isinstance(step.get(field), bool):
            return given_ms
    except (TypeError, ValueError, OverflowError):
        pass
    limits = {"low": f"{low / 1000:g}", "high": f"{high / 1000:g}"}
    raise invalid("step_out_of_range", step=number, field=field, **limits)


def _step(light: Light, number: int, given: object) -> Json:
    """A bare name is a step with the usual times."""
    step = given if isinstance(given, dict) else {"effect": given}
    if unknown := [field for field in step if field not in _FIELDS]:
        raise invalid("step_unknown_field", step=number, field=unknown[0])
    if type(name := step.get("effect")) not in (str, int, float):
        raise invalid("step_without_effect", step=number)
    limits = playlists.SHORTEST_STEP_MS, playlists.LONGEST_STEP_MS
    duration_ms = _milliseconds(number, step, "duration", _DURATION_S * 1000, *limits)
    usual_ms = min(_TRANSITION_S * 1000, duration_ms // 2)
    longest_ms = min(duration_ms, playlists.LONGEST_TRANSITION_MS)
    transition_ms = _milliseconds(number, step, "transition", usual_ms, 0, longest_ms)
    times = {"duration_ms": duration_ms, "transition_ms": transition_ms}
    return _shown(light, number, str(name)) | times


def _listed(light: Light, given: object) -> list[object]:
    """A text is names between commas, unless it is a name itself."""
    known = [*offered(light), *light.snapshot.library.of("playlist")]
    if isinstance(given, str) and not effect_names.spelt_as(given, known):
        return [name.strip() for name in given.split(",") if name.strip()]
    return list(cv.ensure_list(given))


def _save_playlist(light: Light, data: Data) -> Sending:
    light.require(playlists.FEATURE, "pixelchain.save_playlist")
    given = _listed(light, data["steps"])
    if not 0 < len(given) <= playlists.MOST_STEPS:
        raise invalid("playlist_length", most=playlists.MOST_STEPS, count=len(given))
    steps = [_step(light, number, each) for number, each in enumerate(given, 1)]
    text = playlists.pack({"shuffle": data["shuffle"], "repeat": data["repeat"], "steps": steps})
    return in_turn(light, partial(light.client.put_saved, "playlist", data["name"], text))


def _delete_playlist(light: Light, data: Data) -> Sending:
    light.require(playlists.FEATURE, "pixelchain.delete_playlist")
    return delete("playlist", light, data)


_PLAYLIST = {
    vol.Required("steps"): vol.Any(str, cv.ensure_list),
    vol.Optional("shuffle", default=False): cv.boolean,
    vol.Optional("repeat", default=True): cv.boolean,
}
ACTIONS = {
    "save_playlist": Action(_save_playlist, NAME | _PLAYLIST, Reach.EACH_CONTROLLER),
    "delete_playlist": replace(deleting("playlist"), prepare=_delete_playlist),
}
