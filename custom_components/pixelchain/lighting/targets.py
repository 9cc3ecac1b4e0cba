"""The entities that a target reaches, through light groups too."""

from collections import Counter
from collections.abc import Iterable, Mapping
from typing import Any

from homeassistant.components.light import ATTR_EFFECT_LIST
from homeassistant.const import ATTR_ENTITY_ID, ENTITY_MATCH_ALL, STATE_ON, Platform
from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.group import get_entity_ids
from homeassistant.helpers.target import TargetSelection, async_extract_referenced_entity_ids

from ..compat.home_assistant import async_excluded
from ..const import DOMAIN
from ..registry.devices import light_id_of, unique_id
from ..registry.joins import join_id_of
from .joins import async_get_joins


@callback
def async_with_members(hass: HomeAssistant, entity_ids: Iterable[str], domain: str) -> set[str]:
    """Those of a domain, and the members of the groups among them, at any depth."""
    found: set[str] = set()
    waiting = list(entity_ids)
    while waiting:
        if (entity_id := waiting.pop()) not in found and entity_id.startswith(f"{domain}."):
            found.add(entity_id)
            waiting += get_entity_ids(hass, entity_id) or ()
    return found


@callback
def async_calls(hass: HomeAssistant, target: Mapping[str, Any], domain: str) -> Counter[str]:
    """How often an action with this target calls each entity of a domain.

    A group calls its members itself, and knows nothing of what the target excludes.
    """
    if target.get(ATTR_ENTITY_ID) == ENTITY_MATCH_ALL:
        called = set(hass.states.async_entity_ids(domain)) - async_excluded(hass, target)
    else:
        selected = async_extract_referenced_entity_ids(hass, TargetSelection(dict(target)))
        called = selected.referenced | selected.indirectly_referenced
    calls, waiting = Counter[str](), [(each, frozenset[str]()) for each in called]
    while waiting:
        entity_id, callers = waiting.pop()
        if entity_id.startswith(f"{domain}.") and entity_id not in callers:
            calls[entity_id] += 1
            waiting += [
                (each, callers | {entity_id}) for each in get_entity_ids(hass, entity_id) or ()
            ]
    return calls


@callback
def async_spared(hass: HomeAssistant, target: Mapping[str, Any], entity_id: str) -> frozenset[int]:
    """The ids of the lights that a call to one of our entities must leave alone.

    A light is excluded by its own entity, or by its one of the kind that is called.
    """
    registry, excluded = er.async_get(hass), async_excluded(hass, target)
    if not excluded or not (called := registry.async_get(entity_id)):
        return frozenset()
    kinds = {(Platform.LIGHT, "chain"), (called.domain, called.translation_key)}
    entries = map(registry.async_get, excluded | async_with_members(hass, excluded, Platform.LIGHT))
    return frozenset(
        light_id
        for each in entries
        if each and (each.platform, each.config_entry_id) == (DOMAIN, called.config_entry_id)
        if (each.domain, each.translation_key) in kinds
        and (light_id := light_id_of(each.unique_id))
    )


def _is_on_but_for(hass: HomeAssistant, join_id: int, excluded: set[str]) -> bool:
    find, join = er.async_get(hass).async_get_entity_id, async_get_joins(hass).by_id[join_id]
    own = {find(Platform.LIGHT, DOMAIN, unique_id(*member.key, None)) for member in join.members}
    return any(each and hass.states.is_state(each, STATE_ON) for each in own - excluded)


@callback
def async_any_on(hass: HomeAssistant, target: Mapping[str, Any], called: Iterable[str]) -> bool:
    """Whether any of these lights is on, leaving out groups and what the target excludes."""
    excluded, registry = async_excluded(hass, target), er.async_get(hass)
    for entity_id in set(called) - excluded:
        if not hass.states.is_state(entity_id, STATE_ON) or get_entity_ids(hass, entity_id):
            continue
        if not (entry := registry.async_get(entity_id)) or entry.platform != DOMAIN:
            return True
        if join_id := join_id_of(entry.unique_id):
            if _is_on_but_for(hass, join_id, excluded):
                return True
            continue
        controller = hass.config_entries.async_get_known_entry(str(entry.config_entry_id))
        coordinator, light_id = controller.runtime_data, light_id_of(entry.unique_id)
        chain, spared = coordinator.places[light_id][0], async_spared(hass, target, entity_id)
        parts = coordinator.data.seen_parts_of(chain)
        own = parts.keys() if light_id == chain.id else {light_id}
        if any(parts[each].on for each in own - spared):
            return True
    return False


@callback
def async_group_offers(hass: HomeAssistant, entity_id: str, effect: str) -> bool:
    """Whether a group that holds this light lists the effect."""
    return any(
        ATTR_ENTITY_ID in group.attributes
        and group.entity_id != entity_id
        and effect in (group.attributes.get(ATTR_EFFECT_LIST) or ())
        and entity_id in async_with_members(hass, [group.entity_id], Platform.LIGHT)
        for group in hass.states.async_all(Platform.LIGHT)
    )
