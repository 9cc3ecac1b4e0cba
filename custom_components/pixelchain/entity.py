"""The base entities."""

from collections.abc import Callable, Iterable
from typing import override

from homeassistant.const import Platform
from homeassistant.core import Context, HomeAssistant, callback
from homeassistant.helpers import device_registry as dr
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.device_registry import ChildDeviceInfo, DeviceInfo
from homeassistant.helpers.dispatcher import async_dispatcher_connect
from homeassistant.helpers.entity import Entity, EntityDescription
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback
from homeassistant.helpers.update_coordinator import CoordinatorEntity

from .api import Chain, LightState, Segment
from .api.looks import Fields
from .const import DOMAIN
from .coordinator import PixelChainConfigEntry, PixelChainCoordinator
from .joins.keeper import async_join_keeper
from .lighting.joined_light import SIGNAL_JOIN_CHANGED, JoinedLight
from .lighting.joins import async_get_joins
from .lighting.light import Light
from .lighting.origins import async_spared_in
from .registry.devices import chain_identifier, unique_id
from .registry.joins import LIGHT_KEY, join_identifier, join_unique_id


class ControllerEntity(CoordinatorEntity[PixelChainCoordinator]):
    """An entity of the board itself."""

    _attr_has_entity_name = True

    def __init__(self, coordinator: PixelChainCoordinator, description: EntityDescription) -> None:
        """Attach to the controller's device."""
        super().__init__(coordinator)
        self.entity_description = description
        self._attr_unique_id = unique_id(coordinator.id, None, description.key)
        self._attr_device_info = DeviceInfo(identifiers={(DOMAIN, coordinator.id)})


class LightPartEntity(CoordinatorEntity[PixelChainCoordinator]):
    """An entity of a chain, or of one of its segments."""

    _attr_has_entity_name = True
    _call_context: Context | None = None

    def __init__(
        self,
        coordinator: PixelChainCoordinator,
        light_id: int,
        description: EntityDescription | None = None,
    ) -> None:
        """Attach to the chain's device, or to the segment's child of it."""
        super().__init__(coordinator)
        self.light_id = light_id
        self.chain, self.place = coordinator.places[light_id]
        if description:
            self.entity_description = description
        self._attr_unique_id = unique_id(
            coordinator.id, light_id, description.key if description else None
        )
        identifiers = {chain_identifier(coordinator.id, light_id)}
        if isinstance(self.place, Segment):
            parent = dr.async_get(coordinator.hass).async_get_device_by_identifier(
                chain_identifier(coordinator.id, self.chain.id), coordinator.config_entry.entry_id
            )
            assert parent
            self._attr_device_info = ChildDeviceInfo(
                identifiers=identifiers, parent_device_id=parent.id
            )
        else:
            self._attr_device_info = DeviceInfo(identifiers=identifiers)

    @callback
    @override
    def async_set_context(self, context: Context) -> None:
        """Home Assistant sets it just before each call."""
        super().async_set_context(context)
        self._call_context = context

    @property
    def light(self) -> Light:
        """The chain or the segment, for the call that is being made."""
        context = self._call_context or Context()
        spared = async_spared_in(self.coordinator.hass, context, self.entity_id)
        return Light(self.coordinator, self.chain, self.place, self.entity_id, context, spared)

    @property
    def confirmed(self) -> LightState:
        """The state that the device confirmed. Read it only while available."""
        return self.coordinator.data.lights[self.light_id]

    @property
    @override
    def available(self) -> bool:
        """A chain that could not start has no state."""
        running = self.coordinator.data.lights.keys()
        return super().available and {self.chain.id, self.light_id} <= running

    @callback
    @override
    def _handle_coordinator_update(self) -> None:
        coordinator = self.coordinator
        if self.light_id not in coordinator.places:  # The registry is removing this entity.
            return
        self.chain, self.place = coordinator.places[self.light_id]
        super()._handle_coordinator_update()


class JoinEntity(Entity):
    """An entity of a join. It is there while any of its members is."""

    _attr_has_entity_name = True
    _attr_should_poll = False
    _call_context: Context | None = None
    joined: JoinedLight

    def __init__(self, hass: HomeAssistant, join_id: int, key: str) -> None:
        """Attach to the join's device."""
        self._joins, self._join_id = async_get_joins(hass), join_id
        self.joined = JoinedLight(hass, self._joins.by_id[join_id])
        self._attr_unique_id = join_unique_id(join_id, key)
        self._attr_device_info = DeviceInfo(identifiers={join_identifier(join_id)})

    @override
    async def async_added_to_hass(self) -> None:
        """Follow all controllers that it has parts on."""
        signal = SIGNAL_JOIN_CHANGED.format(self._join_id)
        self.async_on_remove(async_dispatcher_connect(self.hass, signal, self._async_follow))

    @callback
    def _async_follow(self) -> None:
        if join := self._joins.by_id.get(self._join_id):
            self.joined = JoinedLight(self.hass, join)
            self.async_write_ha_state()

    @callback
    @override
    def async_set_context(self, context: Context) -> None:
        """Home Assistant sets it just before each call."""
        super().async_set_context(context)
        self._call_context = context

    @property
    def called(self) -> JoinedLight:
        """The join, for the call that is being made."""
        join = self._joins.by_id.get(self._join_id, self.joined.join)
        return JoinedLight(self.hass, join, self.entity_id, self._call_context or Context())

    async def async_tune(self, tuning: Fields) -> None:
        """Give every member this palette, speed, intensity or direction."""
        own = join_unique_id(self._join_id, LIGHT_KEY)
        light = er.async_get(self.hass).async_get_entity_id(Platform.LIGHT, DOMAIN, own)
        await self.called.async_tune(tuning, light)

    @property
    @override
    def available(self) -> bool:
        """The rest works while a controller is away."""
        return bool(self.joined.lights)


class StatusEntity(CoordinatorEntity[PixelChainCoordinator]):
    """An entity whose figure is in the status."""

    @override
    async def async_added_to_hass(self) -> None:
        """Follow the status too."""
        await super().async_added_to_hass()
        self.async_on_remove(
            self.coordinator.status.async_add_listener(self._handle_coordinator_update)
        )


@callback
def async_follow_joins(
    entry: PixelChainConfigEntry,
    async_add_entities: AddConfigEntryEntitiesCallback,
    make: Callable[[int], Iterable[Entity]],
) -> None:
    """Add entities for each join that this controller comes to host."""
    keeper = async_join_keeper(entry.runtime_data.hass)
    keeper.makers.setdefault(entry.entry_id, []).append((async_add_entities, make))


@callback
def async_follow_lights(
    entry: PixelChainConfigEntry,
    async_add_entities: AddConfigEntryEntitiesCallback,
    make: Callable[[int], Iterable[Entity]],
    wanted: Callable[[Chain, Chain | Segment], bool] = lambda chain, place: True,
) -> None:
    """Add entities for the chains and segments there are, and for those that come later."""
    coordinator = entry.runtime_data
    known: set[tuple[int, int]] = set()

    @callback
    def add_new() -> None:
        nonlocal known
        # With its chain, because a restore can put a segment's id on another one.
        present = {
            (light_id, chain.id)
            for light_id, (chain, place) in coordinator.places.items()
            if wanted(chain, place)
        }
        new, known = present - known, present
        if new:
            async_add_entities([e for light_id, _ in sorted(new) for e in make(light_id)])

    add_new()
    entry.async_on_unload(coordinator.async_add_listener(add_new))
