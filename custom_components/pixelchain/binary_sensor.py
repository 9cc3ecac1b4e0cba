"""Whether a DDP stream is live on a chain."""

from typing import override

from homeassistant.components.binary_sensor import (
    BinarySensorDeviceClass,
    BinarySensorEntity,
    BinarySensorEntityDescription,
)
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .coordinator import PixelChainConfigEntry
from .entity import LightPartEntity, async_follow_lights
from .registry import STREAM_KEY

PARALLEL_UPDATES = 0
STREAM = BinarySensorEntityDescription(
    key=STREAM_KEY, translation_key=STREAM_KEY, device_class=BinarySensorDeviceClass.RUNNING
)


async def async_setup_entry(
    hass: HomeAssistant,
    entry: PixelChainConfigEntry,
    async_add_entities: AddConfigEntryEntitiesCallback,
) -> None:
    """Set up a sensor for each chain that allows streams."""
    async_follow_lights(
        entry,
        async_add_entities,
        lambda light_id: [Stream(entry.runtime_data, light_id, STREAM)],
        lambda chain, place: place is chain and chain.ddp,
    )


class Stream(LightPartEntity, BinarySensorEntity):
    """On from a stream's first frame until it times out."""

    @property
    @override
    def is_on(self) -> bool:
        """Whether a stream is live."""
        return self.light.streaming
