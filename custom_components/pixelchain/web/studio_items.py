"""Presets and playlists as the studio edits them: in the fields of the actions that save them."""

from ..actions.playlists import offered
from ..api import playlists
from ..api.library import OWN
from ..api.reading import Json
from ..errors import invalid, translated_errors
from ..lighting import effect_names
from ..lighting.light import Light


def listed(light: Light) -> Json:
    """Those that the light can show, and what each can be made of."""
    snapshot, choices = light.snapshot, effect_names.choices(light.chain, light.snapshot)
    return {
        "presets": [name for name, fields in choices.items() if "preset" in fields],
        "preset_effects": [name for name, fields in choices.items() if "effect" in fields],
        "preset_palettes": list(effect_names.palettes(light.chain, snapshot)),
        "plays": light.client.has(playlists.FEATURE),
        "playlists": list(snapshot.library.of("playlist")),
        "step_effects": [name for name in offered(light) if name in choices],
    }


def _step(step: Json) -> Json:
    return {
        "effect": step.get("preset") or effect_names.name_of(step.get("effect")),
        "duration": step["duration_ms"] / 1000,
        "transition": step["transition_ms"] / 1000,
    }


async def async_get(light: Light, message: Json) -> Json:
    """One of them, by its `kind` and its `name`."""
    kind, name = message["kind"], message["name"]
    if name not in light.snapshot.library.of(kind):
        raise invalid(f"no_own_{kind}", name=name)
    with translated_errors():
        saved = await light.client.get_saved(kind, OWN + name)
    if kind == "playlist":
        fields = {key: bool(saved.get(key)) for key in ("shuffle", "repeat")}
        return {"fields": fields | {"steps": list(map(_step, saved["steps"]))}}
    fields = {key: saved[key] for key in ("speed", "intensity", "brightness", "color")}
    names = {
        "effect": effect_names.name_of(saved.get("effect")),
        "palette": saved["palette"].removeprefix(OWN),
    }
    return {"fields": fields | names, "has_parts": "parts" in saved}
