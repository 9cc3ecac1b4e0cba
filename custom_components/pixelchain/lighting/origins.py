"""What lies behind a call to one of our entities, where its arguments cannot tell.

Home Assistant turns a brightness step into a plain brightness for each light, and a scene into a
plain call for each. It calls a chain without saying that a segment was excluded. All of these are
announced on the bus first, in the context of the calls that follow.
"""

import time
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any

import probatio as vol
from homeassistant.components import light
from homeassistant.const import (
    ATTR_DOMAIN,
    ATTR_ENTITY_ID,
    ATTR_SERVICE,
    ATTR_SERVICE_DATA,
    ATTR_STATE,
    CONF_ENTITIES,
    EVENT_CALL_SERVICE,
    SERVICE_TOGGLE,
    SERVICE_TURN_ON,
    STATE_OFF,
    STATE_ON,
    Platform,
)
from homeassistant.core import Context, Event, HomeAssistant, State, callback
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers import config_validation as cv
from homeassistant.helpers import entity_registry as er
from homeassistant.util.hass_dict import HassKey

from ..compat.home_assistant import async_states_of_scenes
from ..const import DOMAIN, LOGGER
from ..registry.devices import light_id_of
from ..registry.joins import join_id_of
from .due import Due
from .scene_looks import ATTR_LOOK, SavedLook, members_differ
from .targets import async_any_on, async_calls, async_spared

_STEPS = {
    light.ATTR_BRIGHTNESS_STEP: light.VALID_BRIGHTNESS_STEP,
    light.ATTR_BRIGHTNESS_STEP_PCT: light.VALID_BRIGHTNESS_STEP_PCT,
}
# A scene calls only the lights that differ from what it saved, in their state or in one of these.
_COMPARED = (
    *(light.ATTR_BRIGHTNESS, light.ATTR_EFFECT, light.ATTR_HS_COLOR, light.ATTR_COLOR_TEMP_KELVIN),
    *(light.ATTR_RGB_COLOR, light.ATTR_RGBW_COLOR, light.ATTR_RGBWW_COLOR, light.ATTR_XY_COLOR),
)
_TARGET = cv.make_entity_service_schema({}, extra=vol.ALLOW_EXTRA)
_KEPT_S = 60  # For a call that never comes, since the light is unavailable.
_ORIGINS: HassKey[dict[tuple[str, str], list["Origin"]]] = HassKey(f"{DOMAIN}_origins")


@dataclass(frozen=True)
class Origin:
    """A scene, with the states that it holds. Or a brightness step, and the lights to leave alone."""

    scene: Mapping[str, State] | None = None
    step: Mapping[str, float] | None = None
    spared: frozenset[int] = frozenset()
    # It is a toggle, and only an excluded light may have made a group choose off.
    may_turn_on: bool = False
    target: Mapping[str, Any] | None = None  # For a join, if it excludes anything.
    due: Due | None = None  # A scene's, for the lights that are parts of joins.
    heard_s: float = field(default_factory=time.monotonic)


@callback
def async_take_origin(hass: HomeAssistant, context: Context, entity_id: str) -> Origin:
    """The origin of a call that has reached an entity. Each is given out once."""
    waiting = hass.data[_ORIGINS].get((context.id, entity_id))
    return waiting.pop(0) if waiting else Origin()


@callback
def async_spared_in(hass: HomeAssistant, context: Context, entity_id: str) -> frozenset[int]:
    """Of the call that is reaching an entity, before its origin is taken."""
    waiting = hass.data[_ORIGINS].get((context.id, entity_id))
    return waiting[0].spared if waiting else frozenset()


@callback
def async_setup_origins(hass: HomeAssistant) -> None:
    """Listen for scenes, brightness steps and targets that exclude something."""
    origins = hass.data[_ORIGINS] = {}

    @callback
    def matters(call: Mapping[str, Any]) -> bool:
        if call[ATTR_DOMAIN] == Platform.SCENE:
            return call[ATTR_SERVICE] in (SERVICE_TURN_ON, "apply")
        named = call[ATTR_SERVICE_DATA].keys() & {*_STEPS, "exclude"}
        return bool(named) and call[ATTR_DOMAIN] in (
            Platform.LIGHT,
            Platform.NUMBER,
            Platform.SELECT,
        )

    @callback
    def note(event: Event) -> None:
        for key, waiting in list(origins.items()):
            if not waiting or time.monotonic() - waiting[-1].heard_s > _KEPT_S:
                del origins[key]
        data, domain = event.data[ATTR_SERVICE_DATA], event.data[ATTR_DOMAIN]
        found = _of_scenes(hass, data) if domain == Platform.SCENE else _of_target(hass, event.data)
        for entity_id, origin in found:
            entry = er.async_get(hass).async_get(entity_id)
            if not entry or entry.platform != DOMAIN or not (now := hass.states.get(entity_id)):
                continue
            saved = origin.scene[entity_id] if origin.scene else None
            is_called = saved is None or _differs(now, saved)
            if is_called or (saved and _only_look_differs(now, saved, entry)):
                origins.setdefault((event.context.id, entity_id), []).append(origin)
                if not is_called:
                    hass.async_create_task(_async_call(hass, entity_id, data, event.context))

    hass.bus.async_listen(EVENT_CALL_SERVICE, note, matters)


def _of_target(hass: HomeAssistant, call: Mapping[str, Any]) -> Iterable[tuple[str, Origin]]:
    data = call[ATTR_SERVICE_DATA]
    step = {key: valid(data[key]) for key, valid in _STEPS.items() if key in data}
    target = _TARGET(dict(data))
    calls = async_calls(hass, target, call[ATTR_DOMAIN])
    may_turn_on = call[ATTR_SERVICE] == SERVICE_TOGGLE and not async_any_on(hass, target, calls)
    for entity_id, count in calls.items():
        origin = Origin(spared=async_spared(hass, target, entity_id), may_turn_on=may_turn_on)
        entry = er.async_get(hass).async_get(entity_id)
        if entry and entry.platform == DOMAIN and join_id_of(entry.unique_id):
            origin = Origin(may_turn_on=may_turn_on, target=target if "exclude" in data else None)
        if step or origin.spared or origin.target:
            yield entity_id, replace(origin, step=step)
        for _ in range(count - 1 if origin.spared or origin.target else 0):
            yield entity_id, origin


def _of_scenes(hass: HomeAssistant, data: Mapping[str, Any]) -> Iterable[tuple[str, Origin]]:
    scenes: list[Mapping[str, State]] | None
    if CONF_ENTITIES in data:
        scenes = [_applied(data[CONF_ENTITIES])]
    else:
        reached = async_calls(hass, _TARGET(dict(data)), Platform.SCENE)
        scenes = async_states_of_scenes(hass, reached)
    due = Due(2)
    return ((each, Origin(scene=states, due=due)) for states in scenes or () for each in states)


def _applied(entities: Mapping[str, Any]) -> dict[str, State]:
    """The states that `scene.apply` was given."""
    states = {}
    for entity_id, given in entities.items():
        attributes = dict(given) if isinstance(given, Mapping) else {ATTR_STATE: given}
        state = attributes.pop(ATTR_STATE, None)
        state = (STATE_ON if state else STATE_OFF) if isinstance(state, bool) else str(state)
        with suppress(HomeAssistantError):  # The action refuses it too.
            states[entity_id.lower()] = State(entity_id.lower(), state, attributes)
    return states


def _differs(now: State, saved: State) -> bool:
    mode = saved.attributes.get(light.ATTR_COLOR_MODE)
    return now.state != saved.state or (
        now.domain == light.DOMAIN
        and (
            mode not in (None, light.ColorMode.UNKNOWN, now.attributes.get(light.ATTR_COLOR_MODE))
            or any(now.attributes.get(name) != saved.attributes.get(name) for name in _COMPARED)
        )
    )


def _only_look_differs(now: State, saved: State, entry: er.RegistryEntry) -> bool:
    if join_id_of(entry.unique_id):
        return members_differ(saved, now)
    light_id = light_id_of(entry.unique_id)
    look = SavedLook.in_scene(saved, light_id) if light_id else None
    return bool(
        look and SavedLook.from_attribute(now.attributes.get(ATTR_LOOK)) not in (look, None)
    )


async def _async_call(
    hass: HomeAssistant, entity_id: str, data: Mapping[str, Any], context: Context
) -> None:
    """Make the call that the scene leaves out. In its context, the user's permissions apply."""
    fields = {key: data[key] for key in (light.ATTR_TRANSITION,) if key in data}
    try:
        await hass.services.async_call(
            light.DOMAIN, SERVICE_TURN_ON, {ATTR_ENTITY_ID: entity_id, **fields}, True, context
        )
    except HomeAssistantError as error:
        LOGGER.warning("A scene could not restore %s: %s", entity_id, error)
