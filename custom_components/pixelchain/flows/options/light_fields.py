"""Dimming, whites and current on a chain's second page."""

from collections.abc import Mapping
from typing import Any

import probatio as vol

from ...api import Chain, Chip, light_settings
from ...api.reading import Json
from . import forms


def to_start_with(chain: Chain | None, chip: Chip) -> Json:
    """The settings of a new chain, or of an edited one once it has this chip."""
    if chain is None:
        return dict(light_settings.OF_NEW_CHAIN)
    return chain.light | ({} if chain.chip.id == chip.id else {"pixel_ma": None})


def on_page(chip: Chip, now: Json) -> dict[Any, Any]:
    """No default suits every RGBW strip, so its white is not folded away."""
    if chip.emitters != "RGBW":
        return {}
    kelvin = forms.number(2000, 10_000, "K")
    return {vol.Required("white_kelvin", default=now["white_kelvin"]): kelvin}


def folded(chip: Chip, now: Json) -> dict[Any, Any]:
    """The fields that lead the further settings."""
    dimmings = forms.translated("dimming", light_settings.DIMMINGS)
    fields: dict[Any, Any] = {vol.Required("dimming", default=now["dimming"]): dimmings}
    if chip.mixes_whites:
        whites = forms.translated("whites", light_settings.WHITES)
        fields[vol.Required("whites", default=now["whites"])] = whites
    pixel_ma = vol.Optional("pixel_ma", description={"suggested_value": now["pixel_ma"]})
    return fields | {
        vol.Required("max_percent", default=now["max_percent"]): forms.number(1, 100, "%"),
        pixel_ma: forms.number(1, light_settings.MOST_PIXEL_MA, "mA"),
    }


def typed(values: Mapping[str, Any]) -> Json:
    """The settings that the page gives."""
    given = light_settings.given_in({**values, **values[forms.ADVANCED]})
    return {"pixel_ma": None} | {name: forms.whole(value) for name, value in given.items()}


def to_send(values: Mapping[str, Any], chain: Chain | None, chip: Chip) -> Json:
    """What was left as it is stays unsaid, since a board stores a dimming as the user's choice."""
    if chain is None or chain.chip.id != chip.id:
        return typed(values)
    return {name: value for name, value in typed(values).items() if value != chain.light[name]}
