"""From entity ids and targets to our lights."""

from dataclasses import replace

from homeassistant.auth.permissions.const import POLICY_CONTROL
from homeassistant.config_entries import ConfigEntryState
from homeassistant.const import ATTR_ENTITY_ID, ENTITY_MATCH_ALL, STATE_UNAVAILABLE, Platform
from homeassistant.core import Context, HomeAssistant, ServiceCall, callback
from homeassistant.exceptions import Unauthorized, UnknownUser
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.dispatcher import async_dispatcher_send
from homeassistant.helpers.target import TargetSelection

from ..compat.home_assistant import async_excluded
from ..const import DOMAIN, LOGGER
from ..errors import invalid
from ..registry.devices import light_id_of
from ..registry.joins import join_id_of
from .joined_light import JoinedLight
from .joins import async_get_joins
from .light import SIGNAL_CALLED, Light
from .targets import async_calls, async_spared

# A light is available, and automations answer that, before the rest of its controller is set up.
_SERVING = (ConfigEntryState.LOADED, ConfigEntryState.SETUP_IN_PROGRESS)


def _is_ours(hass: HomeAssistant, entity_id: str) -> bool:
    entry = er.async_get(hass).async_get(entity_id)
    return bool(entry and (entry.platform, entry.domain) == (DOMAIN, Platform.LIGHT))


@callback
def async_find_light(
    hass: HomeAssistant, entity_id: str, context: Context | None = None
) -> Light | None:
    """None unless it is one of ours, and available. With a context, it is about to be changed."""
    entry, state = er.async_get(hass).async_get(entity_id), hass.states.get(entity_id)
    if not (entry and state and _is_ours(hass, entity_id)) or state.state == STATE_UNAVAILABLE:
        return None
    controller = hass.config_entries.async_get_entry(entry.config_entry_id or "")
    if not controller or controller.state not in _SERVING:
        return None
    coordinator = controller.runtime_data
    if not (place := coordinator.places.get(light_id_of(entry.unique_id))):
        return None
    if context:
        async_dispatcher_send(hass, SIGNAL_CALLED.format(entry.unique_id), context)
    return Light(coordinator, place[0], place[1], entity_id, context or Context())


@callback
def async_find_join(
    hass: HomeAssistant, entity_id: str, context: Context | None = None
) -> JoinedLight | None:
    """As `async_find_light`, for the entity of a join."""
    entry = er.async_get(hass).async_get(entity_id)
    if not entry or not _is_ours(hass, entity_id):
        return None
    if not (join := async_get_joins(hass).by_id.get(join_id_of(entry.unique_id) or 0)):
        return None
    if context:
        async_dispatcher_send(hass, SIGNAL_CALLED.format(entry.unique_id), context)
    joined = JoinedLight(hass, join, entity_id, context or Context())
    return joined if joined.lights else None


@callback
def async_get_light(hass: HomeAssistant, entity_id: str, context: Context | None = None) -> Light:
    """As `async_find_light`, but with an error that names the light. A join gives its lead."""
    if joined := async_find_join(hass, entity_id, context):
        return joined.lead
    if (light := async_find_light(hass, entity_id, context)) is None:
        raise invalid("light_unavailable", entity_id=entity_id)
    return light


@callback
def async_get_lights(
    hass: HomeAssistant, entity_id: str, context: Context | None = None
) -> list[Light]:
    """As `async_get_light`, but a join gives its members that are there."""
    joined = async_find_join(hass, entity_id, context)
    return joined.lights if joined else [async_get_light(hass, entity_id, context)]


@callback
def async_join_of(light: Light) -> JoinedLight:
    """The join that was called, if this light has a share of the call."""
    if (joined := async_find_join(light.hass, light.entity_id, light.context)) is None:
        raise invalid("light_unavailable", entity_id=light.entity_id)
    return joined


async def async_lights_of(call: ServiceCall) -> list[Light]:
    """The available lights that a call targets, if its user may control them.

    A light group stands for its members, a chain for its segments, and a join for its parts.
    """
    hass, everything = call.hass, call.data.get(ATTR_ENTITY_ID) == ENTITY_MATCH_ALL
    ours = {each for each in async_calls(hass, call.data, Platform.LIGHT) if _is_ours(hass, each)}
    if user_id := call.context.user_id:
        if (user := await hass.auth.async_get_user(user_id)) is None:
            raise UnknownUser(context=call.context)
        barred = {each for each in ours if not user.permissions.check_entity(each, POLICY_CONTROL)}
        if barred and not everything:
            raise Unauthorized(call.context, entity_id=min(barred), permission=POLICY_CONTROL)
        ours -= barred
    found = [light for each in ours if (light := async_find_light(hass, each, call.context))]
    joins = [join for each in ours if (join := async_find_join(hass, each, call.context))]
    named = set() if everything else TargetSelection(dict(call.data)).entity_ids
    missed = named - ({e.entity_id for e in found} | {e.entity_id for e in joins})
    missed -= async_excluded(hass, call.data)
    if missed := {each for each in missed if not _is_group(hass, each)}:
        LOGGER.warning("%s: no PixelChain light, or not available", ", ".join(sorted(missed)))
    found = [replace(each, spared=async_spared(hass, call.data, each.entity_id)) for each in found]
    found = [light for light in found if light.id not in light.spared]
    shares = [light for join in joins for light in join.called(call.data)]
    taken = {(light.coordinator, light.id) for light in shares}
    found = shares + [light for light in found if (light.coordinator, light.id) not in taken]
    chains = {light.queue for light in found if light.is_chain}
    meant = [light for light in found if light.is_chain or light.share or light.queue not in chains]
    return sorted(meant, key=lambda light: (bool(light.share), light.id))


def _is_group(hass: HomeAssistant, entity_id: str) -> bool:
    return bool((state := hass.states.get(entity_id)) and ATTR_ENTITY_ID in state.attributes)
