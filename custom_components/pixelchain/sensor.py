"""Each chain's estimated power and energy, and the controller's diagnostics."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime
from typing import override

from homeassistant.components.sensor import (
    SensorDeviceClass,
    SensorEntity,
    SensorEntityDescription,
    SensorStateClass,
)
from homeassistant.const import (
    SIGNAL_STRENGTH_DECIBELS_MILLIWATT,
    EntityCategory,
    UnitOfEnergy,
    UnitOfInformation,
    UnitOfPower,
)
from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .api.models import Power, Status
from .coordinator import PixelChainConfigEntry
from .entity import ControllerEntity, LightPartEntity, StatusEntity, async_follow_lights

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


@dataclass(frozen=True, kw_only=True)
class DiagnosticDescription(SensorEntityDescription):
    """A figure about the board, for those who go looking."""

    value: Callable[[Status], int | datetime | None]
    entity_category: EntityCategory = EntityCategory.DIAGNOSTIC
    entity_registry_enabled_default: bool = False


DIAGNOSTICS = (
    DiagnosticDescription(
        key="signal",
        device_class=SensorDeviceClass.SIGNAL_STRENGTH,
        state_class=SensorStateClass.MEASUREMENT,
        native_unit_of_measurement=SIGNAL_STRENGTH_DECIBELS_MILLIWATT,
        value=lambda status: status.signal_dbm,
    ),
    DiagnosticDescription(
        key="free_memory",
        translation_key="free_memory",
        device_class=SensorDeviceClass.DATA_SIZE,
        state_class=SensorStateClass.MEASUREMENT,
        native_unit_of_measurement=UnitOfInformation.BYTES,
        value=lambda status: status.free_bytes,
    ),
    DiagnosticDescription(
        key="frame_rate",
        translation_key="frame_rate",
        state_class=SensorStateClass.MEASUREMENT,
        value=lambda status: status.frames_per_s,
    ),
    DiagnosticDescription(
        key="last_restart",
        translation_key="last_restart",
        device_class=SensorDeviceClass.TIMESTAMP,
        value=lambda status: status.started,
    ),
)
RESTART_CAUSE = SensorEntityDescription(
    key="restart_cause",
    translation_key="restart_cause",
    device_class=SensorDeviceClass.ENUM,
    entity_category=EntityCategory.DIAGNOSTIC,
    options=["power", "requested", "update", "edit", "watchdog", "crash", "network_memory"],
)
PIXELS = SensorEntityDescription(
    key="pixels", translation_key="pixels", entity_category=EntityCategory.DIAGNOSTIC
)
STREAM_NOTE = SensorEntityDescription(
    key="stream_note",
    translation_key="stream_note",
    device_class=SensorDeviceClass.ENUM,
    entity_category=EntityCategory.DIAGNOSTIC,
    options=["none", "offset", "universe", "light_off", "format"],
)


async def async_setup_entry(
    hass: HomeAssistant,
    entry: PixelChainConfigEntry,
    async_add_entities: AddConfigEntryEntitiesCallback,
) -> None:
    """Set up the sensors."""
    async_add_entities(DiagnosticSensor(entry.runtime_data, each) for each in DIAGNOSTICS)
    async_add_once(
        entry,
        async_add_entities,
        lambda: RestartCause(entry.runtime_data, RESTART_CAUSE),
        lambda: entry.runtime_data.data.health.restart_cause is not None,
    )
    async_add_once(
        entry,
        async_add_entities,
        lambda: IgnoredStream(entry.runtime_data, STREAM_NOTE),
        lambda: "streams" in entry.runtime_data.client.description.features,
    )
    async_follow_lights(
        entry,
        async_add_entities,
        lambda light_id: [
            ChainSensor(entry.runtime_data, light_id, description) for description in CHAIN_SENSORS
        ],
        lambda chain, place: place is chain,
    )
    async_follow_lights(
        entry, async_add_entities, lambda light_id: [Length(entry.runtime_data, light_id, PIXELS)]
    )


@callback
def async_add_once(
    entry: PixelChainConfigEntry,
    async_add_entities: AddConfigEntryEntitiesCallback,
    make: Callable[[], SensorEntity],
    is_wanted: Callable[[], bool],
) -> None:
    """Add a sensor when it first has something to tell, as after a firmware update."""
    added = False

    @callback
    def add() -> None:
        nonlocal added
        if not added and is_wanted():
            added = True
            async_add_entities([make()])

    add()
    entry.async_on_unload(entry.runtime_data.async_add_listener(add))


class RestartCause(ControllerEntity, SensorEntity):
    """Why the board last started."""

    @property
    @override
    def native_value(self) -> str | None:
        """The cause, if the board knows it."""
        cause = self.coordinator.data.health.restart_cause
        return cause if cause in (self.options or ()) else None


class DiagnosticSensor(ControllerEntity, StatusEntity, SensorEntity):
    """A figure about the board."""

    entity_description: DiagnosticDescription

    @property
    @override
    def native_value(self) -> int | datetime | None:
        """The last figure that the device gave."""
        status = self.coordinator.status.data
        return self.entity_description.value(status) if status else None


class IgnoredStream(ControllerEntity, StatusEntity, SensorEntity):
    """Why a stream that arrives shows nothing."""

    @property
    @override
    def native_value(self) -> str | None:
        """The reason that the board last gave."""
        if (status := self.coordinator.status.data) is None:
            return None
        reason = status.stream_note.reason if status.stream_note else "none"
        return reason if reason in (self.options or ()) else None


class Length(LightPartEntity, SensorEntity):
    """How long a chain or a segment is."""

    @property
    @override
    def native_value(self) -> int:
        """Its pixels."""
        return self.place.pixels


class ChainSensor(LightPartEntity, StatusEntity, SensorEntity):
    """An estimate from the bytes that were sent and the chip's datasheet."""

    entity_description: ChainSensorDescription

    @property
    @override
    def native_value(self) -> float | None:
        """The last figure that the device gave."""
        status = self.coordinator.status.data
        power = status.power.get(self.light_id) if status else None
        return self.entity_description.value(power, self.chain.chip.volts) if power else None
