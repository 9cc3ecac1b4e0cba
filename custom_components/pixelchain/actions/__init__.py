"""Registers our actions. Each file beside this one has a group of them, in a table by name."""

import asyncio
from dataclasses import replace
from functools import partial

from homeassistant.core import (
    HomeAssistant,
    ServiceCall,
    ServiceResponse,
    SupportsResponse,
    callback,
)
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers import config_validation as cv

from ..const import DOMAIN
from ..errors import invalid, reworded
from ..lighting.finding import async_lights_of
from ..lighting.light import Light
from . import dimming, images, marks, painting, playlists, presets, saved_items, showing, text
from .schema import NAME, Action, Reach, Sending, check_ranges

ACTIONS = (
    painting.ACTIONS
    | images.ACTIONS
    | text.ACTIONS
    | marks.ACTIONS
    | showing.ACTIONS
    | saved_items.ACTIONS
    | presets.ACTIONS
    | playlists.ACTIONS
)


@callback
def async_setup_services(hass: HomeAssistant) -> None:
    """Register them all."""
    for name, action in ACTIONS.items():
        schema = cv.make_entity_service_schema(action.fields)
        hass.services.async_register(DOMAIN, name, partial(_async_act, action), schema)
    schema = cv.make_entity_service_schema(dimming.FIELDS)
    hass.services.async_register(DOMAIN, "dim", dimming.async_dim, schema)
    schema = cv.make_entity_service_schema(NAME)
    hass.services.async_register(
        DOMAIN, "get_effect", _async_get_effect, schema, SupportsResponse.ONLY
    )


async def _async_get_effect(call: ServiceCall) -> ServiceResponse:
    lights = await async_lights_of(call)
    if not lights:
        raise invalid("no_light_answers")
    name = call.data["name"]
    lights = saved_items.having(lights, name, partial(saved_items.names_of, "effect"))
    return {
        entity_id: await saved_items.async_get_effect(light, name)
        for entity_id, light in {light.entity_id: light for light in lights}.items()
    }


def _by_chain(lights: list[Light]) -> list[Light]:
    """Older firmware takes one light in a command."""
    groups: dict[object, list[Light]] = {}
    for light in lights:
        together = light.client.has("also") and light.id in light.snapshot.lights
        kind = light.queue, light.share and light.share.join.id
        groups.setdefault(kind if together else light.entity_id, []).append(light)
    return [replace(first, also=[each.id for each in rest]) for first, *rest in groups.values()]


def _counted(light: Light, reach: Reach) -> set[object]:
    """What an error counts a sending as. A join is one light, however many parts it has."""
    if light.share and reach is not Reach.EACH_CONTROLLER:
        return {light.share.join.id}
    return {(light.coordinator.id, each) for each in (light.id, *light.also)}


async def _async_act(action: Action, call: ServiceCall) -> None:
    lights = await async_lights_of(call)
    if action.among:
        lights = saved_items.having(lights, call.data["name"], action.among)
    one_each = list({light.coordinator: light for light in lights}.values())
    if action.reach is Reach.EACH_CONTROLLER:
        lights = one_each
    elif action.reach is Reach.EACH_CHAIN:
        lights = _by_chain(lights)
    elif action.reach is Reach.ONE_OF_A_CONTROLLER:
        called = {light.entity_id: light for light in lights}
        if len(one_each) < len({(light.coordinator, light.entity_id) for light in lights}):
            raise invalid("one_light_for_a_pattern", lights=", ".join(called))
        lights = list(called.values())
    loaded = await action.load(call, lights) if action.load and lights else {}
    sendings = []
    for light in lights:
        with light.naming_errors():
            check_ranges(call.data, action.ranges)
            sendings.append(action.prepare(light, {**call.data, **loaded}))

    async def send(light: Light, sending: Sending) -> None:
        with light.naming_errors(of_board=True):
            await sending()

    outcomes = await asyncio.gather(*map(send, lights, sendings), return_exceptions=True)
    if (error := next((each for each in outcomes if each is not None), None)) is None:
        return
    counted = [_counted(light, action.reach) for light in lights]
    missed = [each for each, outcome in zip(counted, outcomes, strict=True) if outcome is not None]
    targets = set[object]().union(*counted)
    reached = len(targets.difference(*missed))
    if not reached or not isinstance(error, HomeAssistantError):
        raise error
    key = "reached_controllers" if action.reach is Reach.EACH_CONTROLLER else "reached_lights"
    raise reworded(call.hass, error, key, reached=reached, count=len(targets)) from error
