"""Each chain's estimated power and energy."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import override

from homeassistant.components.sensor import (
    SensorDeviceClass,
    SensorEntity,
    SensorEntityDescription,
    SensorStateClass,
)
from homeassistant.const import UnitOfEnergy, UnitOfPower
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .api.models import Power
from .coordinator import PixelChainConfigEntry
from .entity import LightPartEntity, async_follow_lights

PARALLEL_UPDATES = 0
_MILLIWATT_SECONDS_IN_KWH = 3.6e9


@dataclass(frozen=True, kw_only=True)
class ChainSensorDescription(SensorEntityDescription):
    """`value` takes the chain's figures and its supply voltage."""

    value: Callable[[Power, int], float]


CHAIN_SENSORS = (
    ChainSensorDescription(
        key="power",
        translation_key="power",
        device_class=SensorDeviceClass.POWER,
        state_class=SensorStateClass.MEASUREMENT,
        native_unit_of_measurement=UnitOfPower.WATT,
        suggested_display_precision=1,
        value=lambda power, volts: round(power.draw_ma * volts / 1000, 2),
    ),
    ChainSensorDescription(
        key="energy",
        translation_key="energy",
        device_class=SensorDeviceClass.ENERGY,
        state_class=SensorStateClass.TOTAL_INCREASING,
        native_unit_of_measurement=UnitOfEnergy.KILO_WATT_HOUR,
        suggested_display_precision=3,
        value=lambda power, volts: round(power.charge_mas * volts / _MILLIWATT_SECONDS_IN_KWH, 4),
    ),
)


async def async_setup_entry(
    hass: HomeAssistant,
    entry: PixelChainConfigEntry,
    async_add_entities: AddConfigEntryEntitiesCallback,
) -> None:
    """Set up the sensors."""
    async_follow_lights(
        entry,
        async_add_entities,
        lambda *light: [ChainSensor(*light, description) for description in CHAIN_SENSORS],
        lambda chain, place: place is chain,
    )


class ChainSensor(LightPartEntity, SensorEntity):
    """An estimate from the bytes that were sent and the chip's datasheet."""

    entity_description: ChainSensorDescription

    @override
    async def async_added_to_hass(self) -> None:
        """Follow the status too."""
        await super().async_added_to_hass()
        self.async_on_remove(
            self.coordinator.status.async_add_listener(self._handle_coordinator_update)
        )

    @property
    @override
    def native_value(self) -> float | None:
        """The last figure that the device gave."""
        status = self.coordinator.status.data
        power = status.power.get(self.light_id) if status else None
        return self.entity_description.value(power, self.chain.chip.volts) if power else None
