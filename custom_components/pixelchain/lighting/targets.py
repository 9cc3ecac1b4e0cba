"""The entities that a target reaches, through light groups too."""

from collections.abc import Iterable, Mapping
from typing import Any

from homeassistant.components.light import ATTR_EFFECT_LIST
from homeassistant.const import ATTR_ENTITY_ID, ENTITY_MATCH_ALL, Platform
from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers.group import get_entity_ids
from homeassistant.helpers.target import TargetSelection, async_extract_referenced_entity_ids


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
def async_reached(hass: HomeAssistant, target: Mapping[str, Any], domain: str) -> set[str]:
    """The entities of a domain that an action with this target ends up calling."""
    if target.get(ATTR_ENTITY_ID) == ENTITY_MATCH_ALL:
        return set(hass.states.async_entity_ids(domain))
    selected = async_extract_referenced_entity_ids(hass, TargetSelection(dict(target)))
    return async_with_members(hass, selected.referenced | selected.indirectly_referenced, domain)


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
