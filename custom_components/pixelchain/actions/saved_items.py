"""The actions that get, save and delete the own effects and own palettes of a controller."""

from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial

import probatio as vol
from homeassistant.exceptions import ServiceValidationError
from homeassistant.helpers import config_validation as cv

from ..api import Chip, library
from ..api.reading import Json
from ..errors import invalid, translated_errors
from ..lighting import effect_names
from ..lighting.colors import as_color_list, parse_colors
from ..lighting.light import Light
from .pasted_yaml import read_yaml, unwrapped
from .schema import NAME, Action, Data, Reach, Sending, in_turn


def _palette_colors(values: list[object], chip: Chip) -> list[str | int]:
    """Colours in any of their spellings, as the format has them. A palette suits every chip."""
    any_chip = replace(chip, emitters="RGB", min_kelvin=1500, max_kelvin=10_000)
    return [
        f"#{bytes(color).hex()}" if isinstance(color, tuple) else color
        for color in parse_colors(values, any_chip)
        if isinstance(color, tuple | int)
    ]


def read_definition(given: object, chip: Chip) -> object:
    """Text is read as YAML, and colours may be spelt as in any action. The board checks the rest."""
    if isinstance(given, str):
        given = read_yaml(given)
    definition = dict(unwrapped(given))
    with suppress(ServiceValidationError):  # The board's refusal names the field.
        if isinstance(palette := definition.get("palette"), list):
            definition["palette"] = _palette_colors(palette, chip)
        if "highlight" in definition:
            definition["highlight"] = _palette_colors([definition["highlight"]], chip)[0]
    return definition


def _saving(light: Light, kind: library.Kind, name: str, value: object) -> Sending:
    with translated_errors():
        text = library.pack(value)
    return in_turn(light, partial(light.client.put_saved, kind, name, text))


def delete(kind: library.Kind, light: Light, data: Data) -> Sending:
    """Delete a saved item. Lights that show it do without it."""
    light.require(library.FEATURE, f"pixelchain.delete_{kind}")
    if (known := effect_names.spelt_as(data["name"], light.snapshot.library.of(kind))) is None:
        raise invalid(f"no_own_{kind}", name=data["name"])
    return in_turn(light, partial(light.client.delete_saved, kind, known))


def names_of(kind: library.Kind, light: Light) -> Iterable[str]:
    """Of the items that the light's controller has saved."""
    return light.snapshot.library.of(kind)


def having(
    lights: Sequence[Light], name: str, among: Callable[[Light], Iterable[str]]
) -> list[Light]:
    """Without the members of a join whose controller lacks an item that another member's has."""
    have = [light for light in lights if effect_names.spelt_as(name, among(light))]
    served = {light.entity_id for light in have}
    return [light for light in lights if light in have or light.entity_id not in served]


def deleting(kind: library.Kind) -> Action:
    """The action that deletes an item."""
    return Action(partial(delete, kind), NAME, Reach.EACH_CONTROLLER, among=partial(names_of, kind))


async def async_get_effect(light: Light, name: str) -> Json:
    """The name as it is listed, and the definition. That of an effect for other chips too."""
    light.require(library.FEATURE, "pixelchain.get_effect")
    client = light.client
    ids = [library.OWN + own for own in client.snapshot.library.of("effect")]
    ids += [each for chip in client.description.chips.values() for each in chip.effects]
    names = {effect_names.name_of(each): each for each in reversed(ids)}
    if (known := effect_names.spelt_as(name, names)) is None:
        raise invalid("no_definition", name=name)
    with translated_errors():
        return {"name": known, "definition": await client.get_saved("effect", names[known])}


def save_effect(light: Light, data: Data) -> Sending:
    """Save a definition, in place of any of that name."""
    light.require(library.FEATURE, "pixelchain.save_effect")
    return _saving(
        light, "effect", data["name"], read_definition(data["definition"], light.chain.chip)
    )


def _save_palette(light: Light, data: Data) -> Sending:
    light.require(library.FEATURE, "pixelchain.save_palette")
    colors = _palette_colors(as_color_list(data["colors"]), light.chain.chip)
    return _saving(light, "palette", data["name"], {"colors": colors})


_ONCE = Reach.EACH_CONTROLLER
ACTIONS = {
    "save_effect": Action(save_effect, NAME | {vol.Required("definition"): cv.match_all}, _ONCE),
    "delete_effect": deleting("effect"),
    "save_palette": Action(_save_palette, NAME | {vol.Required("colors"): cv.match_all}, _ONCE),
    "delete_palette": deleting("palette"),
}
