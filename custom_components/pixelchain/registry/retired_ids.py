"""Keeps an entity id from passing to other LEDs.

Home Assistant gives a removed entity's id to the next one of that name, and automations that
were written for the old LEDs would then switch the new ones.
"""

from collections.abc import Iterator
from contextlib import contextmanager

from homeassistant.config_entries import ConfigEntry
from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers import entity_registry as er

from ..api.lineage import Lineage
from ..compat.home_assistant import RemovedEntity, async_removed_entities
from ..const import DOMAIN


def _owner(unique_id: str) -> tuple[str, int | None]:
    """The board of an entity, and the id of its light or button."""
    board_id, *words = unique_id.split("_")
    return board_id, next((int(word) for word in words if word.isdigit()), None)


@callback
def async_registered_lights(hass: HomeAssistant, entry: ConfigEntry) -> set[int]:
    """The ids of the lights and buttons that have entities."""
    entities = er.async_entries_for_config_entry(er.async_get(hass), entry.entry_id)
    return {number for each in entities if (number := _owner(each.unique_id)[1]) is not None}


@callback
def async_retired_entities(hass: HomeAssistant, board_id: str) -> dict[str, int]:
    """For the unique id of each removed entity of a board, the id of its light or button."""
    owners = {each.unique_id: _owner(each.unique_id) for each in async_removed_entities(hass)}
    return {key: n for key, (board, n) in owners.items() if board == board_id and n is not None}


def _hand_over(hass: HomeAssistant, entity: RemovedEntity, unique_id: str) -> None:
    """Let a removed entity come back under another unique id, as its user had it.

    The registry changes only entities that are there, so it is back for that moment.
    """
    registry = er.async_get(hass)
    if not registry.async_get_entity_id(entity.domain, DOMAIN, unique_id):
        back = registry.async_get_or_create(entity.domain, DOMAIN, entity.unique_id)
        registry.async_update_entity(back.entity_id, new_unique_id=unique_id)
        registry.async_remove(back.entity_id)


@callback
def async_move_retired_entities(hass: HomeAssistant, old_board: str, new_board: str) -> None:
    """Let the removed entities of one board come back on another."""
    for each in async_removed_entities(hass):
        if _owner(each.unique_id)[0] == old_board:
            _hand_over(hass, each, new_board + each.unique_id.removeprefix(old_board))


@callback
def _async_revive(hass: HomeAssistant, entry: ConfigEntry, lineage: Lineage) -> list[str]:
    """Register the entities of LEDs that return, before a newcomer can take their ids."""
    registry, board_id = er.async_get(hass), str(entry.unique_id)
    arriving = set(lineage.present) - async_registered_lights(hass, entry)
    for light_id in arriving:
        retired = set(async_retired_entities(hass, board_id).values())
        twin = next((each for each in lineage.twins_of(light_id) if each in retired), None)
        if twin is not None and light_id not in retired:
            for each in async_removed_entities(hass):
                if _owner(each.unique_id) == (board_id, twin):
                    _hand_over(hass, each, each.unique_id.replace(f"_{twin}", f"_{light_id}", 1))
    owners = {(board_id, light_id) for light_id in arriving}
    return [
        registry.async_get_or_create(each.domain, DOMAIN, each.unique_id, config_entry=entry).id
        for each in async_removed_entities(hass)
        if _owner(each.unique_id) in owners
        and not registry.async_is_registered(each.entity_id)
        and hass.states.async_available(each.entity_id)
    ]


@contextmanager
def retired_ids_held(hass: HomeAssistant, entry: ConfigEntry, lineage: Lineage) -> Iterator[None]:
    """Add entities inside this. At other times, users and other integrations may take the ids."""
    registry, revived = er.async_get(hass), _async_revive(hass, entry, lineage)
    present = {(entry.unique_id, light_id) for light_id in lineage.present}
    owners = [(each.entity_id, _owner(each.unique_id)) for each in async_removed_entities(hass)]
    held = {
        entity_id
        for entity_id, owner in owners
        if owner[1] is not None
        and owner not in present
        and not registry.async_is_registered(entity_id)
        and hass.states.async_available(entity_id)
    }
    for entity_id in held:
        hass.states.async_reserve(entity_id)
    try:
        yield
    finally:
        for entity_id in held:
            if hass.states.get(entity_id) is None:
                hass.states.async_remove(entity_id)
        for entity in map(registry.async_get, revived):
            if entity and entity.device_id is None:  # No platform makes it any more.
                registry.async_remove(entity.entity_id)
