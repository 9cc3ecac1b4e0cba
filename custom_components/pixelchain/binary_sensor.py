"""Whether a stream is live on a chain, and whether a power limit is dimming it."""

from typing import override

from homeassistant.components.binary_sensor import (
    BinarySensorDeviceClass,
    BinarySensorEntity,
    BinarySensorEntityDescription,
)
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .compat.old_firmware.guesses import is_limited
from .coordinator import PixelChainConfigEntry
from .entity import LightPartEntity, StatusEntity, async_follow_lights
from .registry.devices import STREAM_KEY

PARALLEL_UPDATES = 0
STREAM = BinarySensorEntityDescription(
    key=STREAM_KEY, translation_key=STREAM_KEY, device_class=BinarySensorDeviceClass.RUNNING
)
LIMITED = BinarySensorEntityDescription(key="limited", translation_key="limited")


async def async_setup_entry(
    hass: HomeAssistant,
    entry: PixelChainConfigEntry,
    async_add_entities: AddConfigEntryEntitiesCallback,
) -> None:
    """Set up the sensors of each chain."""
    async_follow_lights(
        entry,
        async_add_entities,
        lambda light_id: [Limited(entry.runtime_data, light_id, LIMITED)],
        lambda chain, place: place is chain,
    )
    async_follow_lights(
        entry,
        async_add_entities,
        lambda light_id: [Stream(entry.runtime_data, light_id, STREAM)],
        lambda chain, place: (
            place is chain and any(map(chain.settings.get, ("ddp", "e131", "artnet")))
        ),
    )


class Stream(LightPartEntity, BinarySensorEntity):
    """On from a stream's first frame until it times out."""

    @property
    @override
    def is_on(self) -> bool:
        """Whether a stream is live."""
        return self.confirmed.streaming


class Limited(LightPartEntity, StatusEntity, BinarySensorEntity):
    """On while the chain shows less light than it was asked for."""

    @property
    @override
    def is_on(self) -> bool | None:
        """Whether the supply's limit, or the chain's own, is at work."""
        if "parts" in self.coordinator.client.description.features:
            return self.confirmed.limited
        return is_limited(self.chain, self.coordinator.data, self.coordinator.status.data)
