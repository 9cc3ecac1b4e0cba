"""The buttons and switches that are wired to a board."""

from typing import override

from homeassistant.components.event import EventDeviceClass, EventEntity, EventEntityDescription
from homeassistant.const import Platform
from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .coordinator import PixelChainConfigEntry, PixelChainCoordinator
from .entity import ControllerEntity
from .registry.devices import unique_id

PARALLEL_UPDATES = 0


def _key(button_id: int) -> str:
    return f"button_{button_id}"


def _names(coordinator: PixelChainCoordinator) -> dict[int, str]:
    return {each["id"]: each["name"] for each in coordinator.data.config.get("buttons", ())}


async def async_setup_entry(
    hass: HomeAssistant,
    entry: PixelChainConfigEntry,
    async_add_entities: AddConfigEntryEntitiesCallback,
) -> None:
    """Follow the buttons as they come and go."""
    coordinator, registry = entry.runtime_data, er.async_get(hass)
    known: set[int] | None = None

    @callback
    def follow() -> None:
        nonlocal known
        if (present := set(_names(coordinator))) == known:
            return
        new, known = present - (known or set()), present
        # Added first: a removed one's entity id must not be free for them.
        async_add_entities([Button(coordinator, button_id) for button_id in sorted(new)])
        wanted = {unique_id(coordinator.id, None, _key(button_id)) for button_id in present}
        for entity in er.async_entries_for_config_entry(registry, entry.entry_id):
            if entity.domain == Platform.EVENT and entity.unique_id not in wanted:
                registry.async_remove(entity.entity_id)

    follow()
    entry.async_on_unload(coordinator.async_add_listener(follow))


class Button(ControllerEntity, EventEntity):
    """The board works its light by itself, and tells of each press."""

    def __init__(self, coordinator: PixelChainCoordinator, button_id: int) -> None:
        """Attach to the controller's device."""
        description = EventEntityDescription(
            key=_key(button_id),
            translation_key="button",
            device_class=EventDeviceClass.BUTTON,
            event_types=["press", "double_press", "hold"],
        )
        super().__init__(coordinator, description)
        self._button_id = button_id

    @property
    @override
    def name(self) -> str | None:
        """As the board has it."""
        return _names(self.coordinator).get(self._button_id)

    @override
    async def async_added_to_hass(self) -> None:
        """Listen to the board."""
        await super().async_added_to_hass()
        listeners = self.coordinator.client.on_button
        listeners.append(self._async_heard)
        self.async_on_remove(lambda: listeners.remove(self._async_heard))

    @callback
    def _async_heard(self, button_id: int, event: str) -> None:
        if button_id == self._button_id and event in self.event_types:
            self._trigger_event(event)
            self.async_write_ha_state()
