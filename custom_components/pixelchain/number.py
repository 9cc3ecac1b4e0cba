"""The speed and intensity of each light's effects."""

from typing import override

from homeassistant.components.number import NumberEntity, NumberEntityDescription
from homeassistant.const import PERCENTAGE, EntityCategory
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .api.looks import Fields
from .coordinator import PixelChainConfigEntry
from .entity import JoinEntity, LightPartEntity, async_follow_joins, async_follow_lights

PARALLEL_UPDATES = 0
SETTINGS = [
    NumberEntityDescription(
        key=key,
        translation_key=key,
        entity_category=EntityCategory.CONFIG,
        native_min_value=0,
        native_max_value=100,
        native_step=1,
        native_unit_of_measurement=PERCENTAGE,
    )
    for key in ("speed", "intensity")
]


async def async_setup_entry(
    hass: HomeAssistant,
    entry: PixelChainConfigEntry,
    async_add_entities: AddConfigEntryEntitiesCallback,
) -> None:
    """Set up the numbers."""
    async_follow_lights(
        entry,
        async_add_entities,
        lambda light_id: [EffectSetting(entry.runtime_data, light_id, s) for s in SETTINGS],
    )
    async_follow_joins(
        entry, async_add_entities, lambda join_id: [JoinSetting(hass, join_id, s) for s in SETTINGS]
    )


def _tuning(key: str, value: float) -> Fields:
    return {"speed": round(value)} if key == "speed" else {"intensity": round(value)}


class EffectSetting(LightPartEntity, NumberEntity):
    """The key of its description is the field's name in the protocol."""

    @property
    @override
    def native_value(self) -> int:
        """The setting as the device has it."""
        return int(getattr(self.confirmed, self.entity_description.key))

    @override
    async def async_set_native_value(self, value: float) -> None:
        """Change the setting."""
        await self.light.async_tune(_tuning(self.entity_description.key, value))


class JoinSetting(JoinEntity, NumberEntity):
    """The same, for all parts of a join."""

    def __init__(self, hass: HomeAssistant, join_id: int, setting: NumberEntityDescription) -> None:
        """Be that setting of that join."""
        super().__init__(hass, join_id, setting.key)
        self.entity_description = setting

    @property
    @override
    def native_value(self) -> int:
        """The setting as the leading member has it."""
        return int(getattr(self.joined.shown, self.entity_description.key))

    @override
    async def async_set_native_value(self, value: float) -> None:
        """Change the setting."""
        await self.async_tune(_tuning(self.entity_description.key, value))
