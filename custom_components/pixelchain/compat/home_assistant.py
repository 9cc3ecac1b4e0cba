"""Each use of Home Assistant's insides. If one is gone, only the nicety that needed it is lost."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from homeassistant.core import HomeAssistant, State, callback
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers import target
from homeassistant.util.hass_dict import HassKey

from ..const import DOMAIN, LOGGER

_TOLD: HassKey[set[str]] = HassKey(f"{DOMAIN}_lost_insides")
_GONE = (AttributeError, KeyError, TypeError)


def _tell_once(hass: HomeAssistant, loss: str, error: Exception) -> None:
    if loss not in (told := hass.data.setdefault(_TOLD, set())):
        told.add(loss)
        LOGGER.warning("With this version of Home Assistant, %s (%r)", loss, error)


@callback
def async_states_of_scenes(
    hass: HomeAssistant, scene_ids: Iterable[str]
) -> list[Mapping[str, State]] | None:
    """What each of Home Assistant's own scenes among these holds. None if that cannot be read."""
    try:
        entities = [hass.data["scene"].get_entity(each) for each in scene_ids]
        return [dict(each.scene_config.states) for each in entities if _is_core(each)]
    except _GONE as error:
        _tell_once(hass, "a scene restores only a light's brightness, colour and effect", error)
        return None


def _is_core(scene: object) -> bool:
    return type(scene).__module__.startswith("homeassistant.components.homeassistant")


@dataclass(frozen=True)
class RemovedEntity:
    """One of ours that the registry remembers."""

    entity_id: str
    domain: str
    unique_id: str


@callback
def async_removed_entities(hass: HomeAssistant) -> list[RemovedEntity]:
    """Empty if that cannot be read."""
    try:
        ours = [e for e in er.async_get(hass).deleted_entities.values() if e.platform == DOMAIN]
        return [RemovedEntity(each.entity_id, each.domain, each.unique_id) for each in ours]
    except _GONE as error:
        _tell_once(hass, "a new light may get the entity ID of a removed one", error)
        return []


@callback
def async_excluded(hass: HomeAssistant, data: Mapping[str, Any]) -> set[str]:
    """The entities in a target's `exclude`. Versions before 2026.11 refuse such a target."""
    if not data.get("exclude"):
        return set()
    try:
        extract = vars(target)["async_extract_excluded_entity_ids"]
        return set(extract(hass, target.TargetSelection(dict(data))))
    except _GONE as error:
        _tell_once(hass, "a hidden segment is excluded only by its entity ID", error)
    found = target.async_extract_referenced_entity_ids(
        hass, target.TargetSelection(data["exclude"])
    )
    return found.referenced | found.indirectly_referenced
