"""Identify a chain, and restart the controller."""

from typing import override

from homeassistant.components.button import ButtonDeviceClass, ButtonEntity, ButtonEntityDescription
from homeassistant.const import EntityCategory
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .coordinator import PixelChainConfigEntry
from .entity import ControllerEntity, LightPartEntity, async_follow_lights
from .errors import translated_errors

PARALLEL_UPDATES = 0
IDENTIFY = ButtonEntityDescription(
    key="identify",
    device_class=ButtonDeviceClass.IDENTIFY,
    entity_category=EntityCategory.DIAGNOSTIC,
)
RESTART = ButtonEntityDescription(
    key="restart", device_class=ButtonDeviceClass.RESTART, entity_category=EntityCategory.CONFIG
)


async def async_setup_entry(
    hass: HomeAssistant,
    entry: PixelChainConfigEntry,
    async_add_entities: AddConfigEntryEntitiesCallback,
) -> None:
    """Set up the buttons."""
    async_add_entities([RestartButton(entry.runtime_data, RESTART)])
    async_follow_lights(
        entry,
        async_add_entities,
        lambda light_id: [IdentifyButton(entry.runtime_data, light_id, IDENTIFY)],
        lambda chain, place: place is chain,
    )


class IdentifyButton(LightPartEntity, ButtonEntity):
    """Blinks a chain in white, and leaves its state alone."""

    @override
    async def async_press(self) -> None:
        """Blink."""
        async with self.light.queue.turn():
            await self.coordinator.client.set(
                self.light_id, flash="long", color=4000, brightness=128
            )


class RestartButton(ControllerEntity, ButtonEntity):
    """Restarts the board, which saves its state first."""

    @override
    async def async_press(self) -> None:
        """Restart."""
        with translated_errors():
            await self.coordinator.client.restart()
