"""Registers our actions, and finds the lights that each call means."""

import asyncio
from collections.abc import Callable
from functools import partial
from typing import Any

import probatio as vol
from homeassistant.components.light import (
    ATTR_BRIGHTNESS,
    ATTR_EFFECT,
    ATTR_TRANSITION,
    DATA_COMPONENT,
    VALID_TRANSITION,
)
from homeassistant.const import ATTR_ENTITY_ID, ENTITY_MATCH_ALL, Platform
from homeassistant.core import (
    HomeAssistant,
    ServiceCall,
    ServiceResponse,
    SupportsResponse,
    callback,
)
from homeassistant.helpers import config_validation as cv
from homeassistant.helpers.service import batched_entity_service_call, remove_entity_service_fields
from homeassistant.helpers.target import TargetSelection

from ..const import DOMAIN
from ..errors import invalid
from ..light import PixelChainLight
from ..lighting.colors import as_color_list
from ..lighting.origins import async_setup_origins
from ..lighting.targets import async_reached
from . import saved_items, showing

Action = Callable[[PixelChainLight, showing.Data], showing.Sending]


def _whole_number(value: Any) -> int:
    """Templates deliver 3 as "3", "3.0" or 3.0. A fraction is a mistake, and is not cut off."""
    try:
        if not isinstance(value, bool) and float(value).is_integer():
            return int(float(value))
    except (TypeError, ValueError, OverflowError):
        pass
    raise vol.Invalid(f"expected a whole number, got {value!r}")


def _measure(low: int, high: int) -> Any:
    """An amount that a template may have worked out, and that is rounded."""
    return vol.All(vol.Coerce(float), vol.Range(min=low, max=high), round)


def _painting(fewest_colors: int) -> dict[Any, Any]:
    return {
        vol.Required("colors"): vol.All(as_color_list, vol.Length(min=fewest_colors)),
        vol.Optional("start", default=0): vol.All(_whole_number, vol.Range(min=0)),
        vol.Optional("count"): vol.All(_whole_number, vol.Range(min=1)),
        **_TRANSITION,
    }


_TRANSITION: dict[Any, Any] = {vol.Optional(ATTR_TRANSITION): VALID_TRANSITION}
_PATTERN: dict[Any, Any] = {vol.Required("name"): cv.string, **_TRANSITION}
_LOOK: dict[Any, Any] = {
    vol.Optional("color"): cv.match_all,
    vol.Optional(ATTR_BRIGHTNESS): _measure(1, 255),
}
_EFFECT: dict[Any, Any] = {
    vol.Optional(ATTR_EFFECT): cv.string,
    vol.Optional("palette"): cv.string,
    vol.Optional("speed"): _measure(0, 100),
    vol.Optional("intensity"): _measure(0, 100),
    **_LOOK,
}
_NAMED: dict[Any, Any] = {vol.Required("name"): cv.string}
# These act on a light's controller, once however many of its lights are named.
_ON_CONTROLLERS: dict[Action, dict[Any, Any]] = {
    saved_items.save_effect: {**_NAMED, vol.Required("definition"): cv.match_all},
    saved_items.delete_effect: _NAMED,
    saved_items.save_palette: {**_NAMED, vol.Required("colors"): cv.match_all},
    saved_items.delete_palette: _NAMED,
    saved_items.save_preset: _NAMED | _EFFECT,
    saved_items.delete_preset: _NAMED,
}
_ACTIONS: dict[Action, dict[Any, Any]] = {
    **_ON_CONTROLLERS,
    showing.set_pixels: _painting(1),
    showing.set_gradient: _painting(2),
    showing.save_pattern: _PATTERN,
    showing.delete_pattern: _PATTERN,
    showing.set_effect: _EFFECT | _TRANSITION,
    showing.notify: {
        vol.Optional(ATTR_EFFECT): cv.string,
        vol.Optional("duration", default=5): vol.All(vol.Coerce(float), vol.Range(min=0, max=3600)),
        vol.Optional("speed"): _measure(0, 100),
        vol.Optional("intensity"): _measure(0, 100),
        **_LOOK,
    },
    showing.wipe: {
        vol.Required("state"): cv.boolean,
        vol.Optional(ATTR_TRANSITION, default=2): VALID_TRANSITION,
        vol.Optional("reverse", default=False): cv.boolean,
        **_LOOK,
    },
}


@callback
def async_setup_services(hass: HomeAssistant) -> None:
    """Register the actions, each under the name of its function."""
    async_setup_origins(hass)
    for action, fields in _ACTIONS.items():
        schema = cv.make_entity_service_schema(fields)
        hass.services.async_register(DOMAIN, action.__name__, partial(_async_act, action), schema)
    schema = cv.make_entity_service_schema(_NAMED)
    hass.services.async_register(
        DOMAIN, "get_effect", _async_get_effect, schema, SupportsResponse.ONLY
    )


async def _async_get_effect(call: ServiceCall) -> ServiceResponse:
    lights = await async_lights_of(call)
    if not lights:
        raise invalid("no_light_answers")
    return {
        light.entity_id: await saved_items.async_get_effect(light, call.data["name"])
        for light in lights
    }


async def async_lights_of(call: ServiceCall) -> list[PixelChainLight]:
    """The available lights that a call targets, if its user may control them.

    A light group stands for its members, and a chain for its segments.
    """
    hass, found = call.hass, list[PixelChainLight]()
    component = hass.data.get(DATA_COMPONENT)
    entities = component.entities if component else ()
    ours = {each.entity_id: each for each in entities if isinstance(each, PixelChainLight)}
    data = dict(call.data)
    if data.get(ATTR_ENTITY_ID) != ENTITY_MATCH_ALL:
        reached = async_reached(hass, data, Platform.LIGHT)
        named = TargetSelection(data).entity_ids
        # Home Assistant warns of those that it is given and cannot call, which suits no group.
        lone = {each for each in named if not _is_group(hass, each)}
        data[ATTR_ENTITY_ID] = sorted(lone | (reached & ours.keys()))

    async def take(lights: list[Any], _: ServiceCall) -> None:
        found.extend(lights)

    widened = ServiceCall(hass, call.domain, call.service, data, call.context)
    await batched_entity_service_call(hass, ours, take, widened)
    chains = {light.queue for light in found if light.place is light.chain}
    meant = [light for light in found if light.place is light.chain or light.queue not in chains]
    return sorted(meant, key=lambda light: light.light_id)


def _is_group(hass: HomeAssistant, entity_id: str) -> bool:
    return bool((state := hass.states.get(entity_id)) and ATTR_ENTITY_ID in state.attributes)


async def _async_act(action: Action, call: ServiceCall) -> None:
    lights = await async_lights_of(call)
    one_each = list({light.coordinator: light for light in lights}.values())
    if action is showing.delete_pattern or action in _ON_CONTROLLERS:
        lights = one_each
    elif action is showing.save_pattern and len(one_each) < len(lights):
        raise invalid("one_light_for_a_pattern", lights=", ".join(e.entity_id for e in lights))
    data = remove_entity_service_fields(call)
    sendings = {}
    for light in lights:
        with light.naming_errors():
            sendings[light.entity_id] = action(light, data)

    async def send(light: PixelChainLight) -> None:
        light.async_set_context(call.context)
        with light.naming_errors():
            await sendings[light.entity_id]()

    for outcome in await asyncio.gather(*map(send, lights), return_exceptions=True):
        if outcome is not None:
            raise outcome
