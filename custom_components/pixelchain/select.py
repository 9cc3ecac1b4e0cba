"""The palette and the direction of each light's effects."""

from typing import override

from homeassistant.components.select import SelectEntity, SelectEntityDescription
from homeassistant.const import EntityCategory
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .api.library import OWN
from .coordinator import PixelChainConfigEntry
from .entity import JoinEntity, LightPartEntity, async_follow_joins, async_follow_lights
from .lighting import effect_names
from .registry.devices import DIRECTION_KEY

PARALLEL_UPDATES = 0
PALETTE = SelectEntityDescription(
    key="palette", translation_key="palette", entity_category=EntityCategory.CONFIG
)
DIRECTION = SelectEntityDescription(
    key=DIRECTION_KEY, translation_key="direction", entity_category=EntityCategory.CONFIG
)


async def async_setup_entry(
    hass: HomeAssistant,
    entry: PixelChainConfigEntry,
    async_add_entities: AddConfigEntryEntitiesCallback,
) -> None:
    """Set up the selects."""
    async_follow_lights(
        entry, async_add_entities, lambda light_id: [Palette(entry.runtime_data, light_id, PALETTE)]
    )
    async_follow_lights(
        entry,
        async_add_entities,
        lambda light_id: [Direction(entry.runtime_data, light_id, DIRECTION)],
        lambda chain, _: chain.shape is not None,
    )
    async_follow_joins(
        entry,
        async_add_entities,
        lambda n: [JoinPalette(hass, n, PALETTE.key), JoinDirection(hass, n, DIRECTION.key)],
    )


def _directions(height: int) -> list[str]:
    """A line has no up or down."""
    return ["auto", "right", "left", *(("down", "up") if height > 1 else ())]


class Direction(LightPartEntity, SelectEntity):
    """Which way effects run on a light that has a shape."""

    @property
    @override
    def options(self) -> list[str]:
        """Those that its picture has."""
        return _directions(shape.height if (shape := self.chain.shape_of(self.light_id)) else 1)

    @property
    @override
    def current_option(self) -> str:
        """One that the shape no longer has does nothing."""
        return way if (way := self.confirmed.direction) in self.options else "auto"

    @override
    async def async_select_option(self, option: str) -> None:
        """Turn the effect, and those that follow it."""
        await self.light.async_tune({"direction": option})


class Palette(LightPartEntity, SelectEntity):
    """Where an effect takes its colours from."""

    @property
    @override
    def options(self) -> list[str]:
        """The palettes that this chip can show."""
        return list(effect_names.palettes(self.chain, self.coordinator.data))

    @property
    @override
    def current_option(self) -> str:
        """The palette as the device has it."""
        return self.confirmed.palette.removeprefix(OWN)

    @override
    async def async_select_option(self, option: str) -> None:
        """Change the palette."""
        palette = effect_names.palettes(self.chain, self.coordinator.data)[option]
        await self.light.async_tune({"palette": palette})


class JoinDirection(JoinEntity, SelectEntity):
    """Which way effects run across a join."""

    entity_description = DIRECTION

    @property
    @override
    def options(self) -> list[str]:
        """Those that its picture has."""
        return _directions(self.joined.join.members[0].membership.height)

    @property
    @override
    def current_option(self) -> str:
        """One that the picture no longer has does nothing."""
        return way if (way := self.joined.shown.direction) in self.options else "auto"

    @override
    async def async_select_option(self, option: str) -> None:
        """Turn the effect, and those that follow it."""
        await self.async_tune({"direction": option})


class JoinPalette(JoinEntity, SelectEntity):
    """Where an effect takes its colours from, on all parts of a join."""

    entity_description = PALETTE

    @property
    @override
    def options(self) -> list[str]:
        """The palettes that the leading member can show."""
        return list(self.joined.palettes) if self.available else []

    @property
    @override
    def current_option(self) -> str:
        """The palette as that member has it."""
        return self.joined.shown.palette.removeprefix(OWN)

    @override
    async def async_select_option(self, option: str) -> None:
        """Change the palette."""
        await self.async_tune({"palette": self.joined.palettes[option]})
