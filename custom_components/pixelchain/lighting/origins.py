"""What lies behind a call to a chain's light, where its arguments cannot tell.

Home Assistant turns a brightness step into a plain brightness for each light, and a scene into a
plain call for each. Both are announced on the bus first, in the context of the calls that follow.
"""

import time
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

import probatio as vol
from homeassistant.components import light, scene
from homeassistant.components.homeassistant.scene import STATES_SCHEMA, HomeAssistantScene
from homeassistant.components.light.reproduce_state import ATTR_GROUP, COLOR_GROUP
from homeassistant.const import (
    ATTR_DOMAIN,
    ATTR_SERVICE,
    ATTR_SERVICE_DATA,
    CONF_ENTITIES,
    EVENT_CALL_SERVICE,
    SERVICE_TURN_ON,
)
from homeassistant.core import Context, Event, HomeAssistant, State, callback
from homeassistant.helpers import config_validation as cv
from homeassistant.helpers import entity_registry as er
from homeassistant.util.hass_dict import HassKey

from ..const import DOMAIN
from .targets import async_reached

_STEPS = {
    light.ATTR_BRIGHTNESS_STEP: light.VALID_BRIGHTNESS_STEP,
    light.ATTR_BRIGHTNESS_STEP_PCT: light.VALID_BRIGHTNESS_STEP_PCT,
}
_TARGET = cv.make_entity_service_schema({}, extra=vol.ALLOW_EXTRA)
_KEPT_S = 60  # For a call that never comes, since the light is unavailable.
_ORIGINS: HassKey[dict[tuple[str, str], list["Origin"]]] = HassKey(f"{DOMAIN}_origins")


@dataclass(frozen=True)
class Origin:
    """A scene, with the states that it holds, or a brightness step."""

    scene: Mapping[str, State] | None = None
    step: Mapping[str, float] | None = None
    heard_s: float = field(default_factory=time.monotonic)


@callback
def async_take_origin(hass: HomeAssistant, context: Context, entity_id: str) -> Origin | None:
    """The origin of a call that has reached a light. Each is given out once."""
    waiting = hass.data[_ORIGINS].get((context.id, entity_id))
    return waiting.pop(0) if waiting else None


@callback
def async_setup_origins(hass: HomeAssistant) -> None:
    """Listen for scenes and brightness steps."""
    origins = hass.data[_ORIGINS] = {}

    @callback
    def matters(call: Mapping[str, Any]) -> bool:
        if call[ATTR_DOMAIN] == scene.DOMAIN:
            return call[ATTR_SERVICE] in (SERVICE_TURN_ON, "apply")
        stepping = not _STEPS.keys().isdisjoint(call[ATTR_SERVICE_DATA])
        return stepping and call[ATTR_DOMAIN] == light.DOMAIN

    @callback
    def note(event: Event) -> None:
        for key, waiting in list(origins.items()):
            if not waiting or time.monotonic() - waiting[-1].heard_s > _KEPT_S:
                del origins[key]
        find = _of_scenes if event.data[ATTR_DOMAIN] == scene.DOMAIN else _of_step
        for entity_id, origin in find(hass, event.data[ATTR_SERVICE_DATA]):
            if (entry := er.async_get(hass).async_get(entity_id)) and entry.platform == DOMAIN:
                origins.setdefault((event.context.id, entity_id), []).append(origin)

    hass.bus.async_listen(EVENT_CALL_SERVICE, note, matters)


def _of_step(hass: HomeAssistant, data: Mapping[str, Any]) -> Iterable[tuple[str, Origin]]:
    origin = Origin(step={key: valid(data[key]) for key, valid in _STEPS.items() if key in data})
    return ((each, origin) for each in async_reached(hass, _TARGET(dict(data)), light.DOMAIN))


def _of_scenes(hass: HomeAssistant, data: Mapping[str, Any]) -> Iterable[tuple[str, Origin]]:
    scenes: list[dict[str, State]]
    if CONF_ENTITIES in data:
        scenes = [STATES_SCHEMA(data[CONF_ENTITIES])]
    else:
        reached = async_reached(hass, _TARGET(dict(data)), scene.DOMAIN)
        entities = map(hass.data[scene.DATA_COMPONENT].get_entity, reached)
        scenes = [e.scene_config.states for e in entities if isinstance(e, HomeAssistantScene)]
    for states in scenes:
        origin = Origin(scene=states)
        for entity_id, state in states.items():
            if state.domain == light.DOMAIN and _differs(hass.states.get(entity_id), state):
                yield entity_id, origin


def _differs(now: State | None, saved: State) -> bool:
    """A scene calls only the lights that differ from what it saved."""
    return now is not None and (
        now.state != saved.state
        or any(
            now.attributes.get(name) != saved.attributes.get(name)
            for name, _ in ATTR_GROUP + COLOR_GROUP
        )
    )
