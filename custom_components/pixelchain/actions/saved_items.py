"""Gets, saves and deletes the own effects, own palettes and presets of a light's controller."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any

from homeassistant.exceptions import ServiceValidationError

from ..api import Chip, library
from ..api.reading import Json
from ..errors import failure, invalid, translated_errors
from ..light import PixelChainLight
from ..lighting import effect_names
from ..lighting.colors import as_color_list, parse_colors
from . import showing
from .pasted_yaml import read_yaml, unwrapped
from .showing import Data, Sending

_PRESET_FIELDS = ("effect", "palette", "speed", "intensity", "color", "brightness")


def require(light: PixelChainLight, action: str) -> None:
    """Say so, if the firmware is from before own effects."""
    if library.FEATURE not in light.coordinator.client.description.features:
        controller = light.coordinator.config_entry.title
        raise failure("needs_newer_firmware", controller=controller, action=action)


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
    given = unwrapped(given)
    if not isinstance(given, Mapping):
        return given
    definition = dict(given)
    with suppress(ServiceValidationError):  # The board's refusal names the field.
        if isinstance(palette := definition.get("palette"), list):
            definition["palette"] = _palette_colors(palette, chip)
        if "highlight" in definition:
            definition["highlight"] = _palette_colors([definition["highlight"]], chip)[0]
    return definition


def _saving(light: PixelChainLight, kind: library.Kind, name: str, value: object) -> Sending:
    with translated_errors():
        text = library.pack(value)
    return showing.sending(light, "put_saved", text, kind=kind, name=name)


def _deleting(light: PixelChainLight, kind: library.Kind, name: str) -> Sending:
    require(light, f"pixelchain.delete_{kind}")
    if (known := effect_names.spelt_as(name, light.coordinator.data.library.of(kind))) is None:
        raise invalid(f"no_own_{kind}", name=name)
    return showing.sending(light, "delete_saved", kind=kind, name=known)


async def async_get_effect(light: PixelChainLight, name: str) -> Json:
    """The name as it is listed, and the definition. That of an effect for other chips too."""
    require(light, "pixelchain.get_effect")
    client = light.coordinator.client
    ids = [library.OWN + own for own in client.snapshot.library.of("effect")]
    ids += [each for chip in client.description.chips.values() for each in chip.effects]
    names = {effect_names.name_of(each): each for each in reversed(ids)}
    if (known := effect_names.spelt_as(name, names)) is None:
        raise invalid("no_definition", name=name)
    with translated_errors():
        return {"name": known, "definition": await client.get_saved("effect", names[known])}


def save_effect(light: PixelChainLight, data: Data) -> Sending:
    """Save a definition, in place of any of that name."""
    require(light, "pixelchain.save_effect")
    return _saving(
        light, "effect", data["name"], read_definition(data["definition"], light.chain.chip)
    )


def delete_effect(light: PixelChainLight, data: Data) -> Sending:
    """Delete an own effect. Lights that run it return to their colour."""
    return _deleting(light, "effect", data["name"])


def save_palette(light: PixelChainLight, data: Data) -> Sending:
    """Save 2 to 16 colours."""
    require(light, "pixelchain.save_palette")
    colors = _palette_colors(as_color_list(data["colors"]), light.chain.chip)
    return _saving(light, "palette", data["name"], {"colors": colors})


def delete_palette(light: PixelChainLight, data: Data) -> Sending:
    """Delete an own palette. Lights that use it return to their effect's."""
    return _deleting(light, "palette", data["name"])


def save_preset(light: PixelChainLight, data: Data) -> Sending:
    """Save what `set_effect` would set. What is not named is as the light has it now."""
    require(light, "pixelchain.save_preset")
    fields: dict[str, Any] = {field: getattr(light.light, field) for field in _PRESET_FIELDS}
    if "effect" in data:
        fields |= light.effect_fields(data["effect"])
    return _saving(light, "preset", data["name"], fields | showing.effect_settings(light, data))


def delete_preset(light: PixelChainLight, data: Data) -> Sending:
    """Delete a preset."""
    return _deleting(light, "preset", data["name"])
