"""The buttons and switches that are wired to a board."""

from typing import Any, override

from homeassistant.components.event import EventDeviceClass, EventEntity, EventEntityDescription
from homeassistant.const import Platform
from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .api import looks
from .coordinator import PixelChainConfigEntry, PixelChainCoordinator
from .entity import ControllerEntity
from .registry.devices import unique_id
from .texts.wording import phrase

PARALLEL_UPDATES = 0
# Home Assistant's standard event for each of the board's, as its button triggers need them.
_STANDARD: dict[str, tuple[str, dict[str, Any]]] = {
    "press": ("single_press", {}),
    "double_press": ("multi_press", {"press_count": 2}),
    "hold": ("long_press_start", {}),
    "release": ("long_press_end", {}),
}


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
        async_add_entities([kind(coordinator, each) for each in sorted(new) for kind in _KINDS])
        keys = [kind.key_format.format(each) for each in present for kind in _KINDS]
        wanted = {unique_id(coordinator.id, None, key) for key in keys}
        for entity in er.async_entries_for_config_entry(registry, entry.entry_id):
            if entity.domain == Platform.EVENT and entity.unique_id not in wanted:
                registry.async_remove(entity.entity_id)

    follow()
    entry.async_on_unload(coordinator.async_add_listener(follow))


class ButtonEvents(ControllerEntity, EventEntity):
    """The board works its light by itself, and tells of each gesture in its own words."""

    key_format = "button_{}"
    _attr_translation_key = "button"
    _attr_event_types = ["press", "double_press", "hold"]  # noqa: RUF012

    def __init__(self, coordinator: PixelChainCoordinator, button_id: int) -> None:
        """Attach to the controller's device."""
        super().__init__(coordinator, EventEntityDescription(key=self.key_format.format(button_id)))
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

    def _event_for(self, gesture: str) -> tuple[str, dict[str, Any]]:
        return gesture, {}

    @callback
    def _async_heard(self, button_id: int, gesture: str) -> None:
        event_type, attributes = self._event_for(gesture)
        if button_id == self._button_id and event_type in self.event_types:
            self._trigger_event(event_type, attributes)
            self.async_write_ha_state()


class StandardButton(ButtonEvents):
    """The same gestures, as Home Assistant names them.

    It is an entity of its own: two events on one would fire an automation on its state twice.
    """

    key_format = "button_{}_standard"
    _attr_device_class = EventDeviceClass.BUTTON
    _attr_translation_key = "standard_button"

    @property
    @override
    def name(self) -> str | None:
        """The button's name, with a word that tells the two entities apart."""
        return phrase(self.coordinator.hass, "standard_button", name=super().name or "")

    @property
    @override
    def event_types(self) -> list[str]:
        """Older firmware does not tell when a hold ends."""
        tells_end = looks.FEATURE in self.coordinator.client.description.features
        return [
            event for gesture, (event, _) in _STANDARD.items() if tells_end or gesture != "release"
        ]

    @override
    def _event_for(self, gesture: str) -> tuple[str, dict[str, Any]]:
        return _STANDARD.get(gesture, ("", {}))


_KINDS = (ButtonEvents, StandardButton)
