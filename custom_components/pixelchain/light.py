"""A light for each chain and each segment."""

from collections.abc import Sequence
from typing import Any, override

from homeassistant.components.light import (
    ATTR_BRIGHTNESS,
    ATTR_COLOR_TEMP_KELVIN,
    ATTR_EFFECT,
    ATTR_FLASH,
    ATTR_RGB_COLOR,
    ATTR_RGBW_COLOR,
    ATTR_TRANSITION,
    ColorMode,
    LightEntity,
    LightEntityFeature,
)
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from . import effects
from .colors import parse_colors
from .coordinator import PixelChainConfigEntry
from .entity import LightPartEntity, async_follow_lights
from .errors import invalid, translated_errors

PARALLEL_UPDATES = 0
_COLOR_MODES = {"RGB": ColorMode.RGB, "RGBW": ColorMode.RGBW}


async def async_setup_entry(
    hass: HomeAssistant,
    entry: PixelChainConfigEntry,
    async_add_entities: AddConfigEntryEntitiesCallback,
) -> None:
    """Set up the lights."""
    async_follow_lights(
        entry, async_add_entities, lambda light_id: [PixelChainLight(entry.runtime_data, light_id)]
    )


def _timing(kwargs: dict[str, Any]) -> dict[str, Any]:
    fields = {"flash": kwargs[ATTR_FLASH]} if ATTR_FLASH in kwargs else {}
    if ATTR_TRANSITION in kwargs:
        fields["transition_ms"] = round(kwargs[ATTR_TRANSITION] * 1000)
    return fields


class PixelChainLight(LightPartEntity, LightEntity):
    """Its properties follow the device, since an edit can change even the chip."""

    _attr_name = None
    _attr_supported_features = (
        LightEntityFeature.EFFECT | LightEntityFeature.FLASH | LightEntityFeature.TRANSITION
    )
    _attr_translation_key = "chain"

    @property
    def _whole(self) -> bool:
        return self.place is self.chain

    @property
    @override
    def supported_color_modes(self) -> set[ColorMode]:
        """Every chip can mix a white."""
        mode = _COLOR_MODES.get(self.chain.chip.emitters, ColorMode.COLOR_TEMP)
        return {ColorMode.COLOR_TEMP, mode}

    @property
    @override
    def color_mode(self) -> ColorMode:
        """The mode is the one that was last set."""
        if self.rgb_color or self.rgbw_color:
            return _COLOR_MODES[self.chain.chip.emitters]
        return ColorMode.COLOR_TEMP

    @property
    @override
    def min_color_temp_kelvin(self) -> int:
        """The warmest white."""
        return self.chain.chip.min_kelvin

    @property
    @override
    def max_color_temp_kelvin(self) -> int:
        """The coolest white."""
        return self.chain.chip.max_kelvin

    @property
    @override
    def is_on(self) -> bool:
        """A chain is on while any part of it is."""
        return self.light.on

    @property
    @override
    def brightness(self) -> int:
        """The brightness as it was set."""
        return self.light.brightness

    @property
    @override
    def color_temp_kelvin(self) -> int | None:
        """The temperature as it was set."""
        return self.light.color if isinstance(self.light.color, int) else None

    @property
    @override
    def rgb_color(self) -> tuple[int, int, int] | None:
        """The colour as it was set."""
        match self.chain.chip.emitters, self.light.color:
            case "RGB", (red, green, blue):
                return red, green, blue
        return None

    @property
    @override
    def rgbw_color(self) -> tuple[int, int, int, int] | None:
        """The colour and white as they were set."""
        match self.chain.chip.emitters, self.light.color:
            case "RGBW", (red, green, blue, white):
                return red, green, blue, white
        return None

    @property
    @override
    def effect(self) -> str:
        """The effect, pattern or picture."""
        return effects.reported_name(self.light)

    @property
    @override
    def effect_list(self) -> list[str]:
        """The effects that suit this chip, and the saved patterns."""
        return list(effects.choices(self.chain, self.coordinator.data, self._whole))

    @override
    async def async_turn_on(self, **kwargs: Any) -> None:
        """Send everything in one command."""
        fields = {"on": True, **_timing(kwargs)}
        if ATTR_BRIGHTNESS in kwargs:
            fields["brightness"] = kwargs[ATTR_BRIGHTNESS]
        if color := kwargs.get(ATTR_RGB_COLOR) or kwargs.get(ATTR_RGBW_COLOR):
            fields["color"] = [round(value) for value in color]
        elif (kelvin := kwargs.get(ATTR_COLOR_TEMP_KELVIN)) is not None:
            # A group or an area sends one temperature to lights of different ranges.
            low, high = self.min_color_temp_kelvin, self.max_color_temp_kelvin
            fields["color"] = min(max(round(kelvin), low), high)
        if ATTR_EFFECT in kwargs:
            snapshot = self.coordinator.data
            fields |= effects.fields_for(kwargs[ATTR_EFFECT], self.chain, snapshot, self._whole)
        with translated_errors():
            await self.coordinator.client.set_light(self.light_id, **fields)

    @override
    async def async_turn_off(self, **kwargs: Any) -> None:
        """Turn off, with all segments if this is a chain."""
        with translated_errors():
            await self.coordinator.client.set_light(self.light_id, on=False, **_timing(kwargs))

    async def async_set_pixels(self, colors: Sequence[object], **kwargs: Any) -> None:
        """Paint single pixels."""
        await self._async_paint(colors, kwargs, gradient=False)

    async def async_set_gradient(self, colors: Sequence[object], **kwargs: Any) -> None:
        """Paint a gradient."""
        await self._async_paint(colors, kwargs, gradient=True)

    async def async_save_pattern(self, name: str, **kwargs: Any) -> None:
        """Save what the light shows."""
        with translated_errors():
            await self.coordinator.client.request(
                "save_pattern", light=self.light_id, name=name, **_timing(kwargs)
            )

    async def async_delete_pattern(self, name: str, **kwargs: Any) -> None:
        """Delete a pattern from this light's controller."""
        with translated_errors():
            await self.coordinator.client.request("delete_pattern", name=name, **_timing(kwargs))

    async def _async_paint(
        self, values: Sequence[object], kwargs: dict[str, Any], *, gradient: bool
    ) -> None:
        colors = parse_colors(values, self.chain.chip)
        start, last = kwargs["start"], self.place.pixels - 1
        count = kwargs.get("count", max(1, last + 1 - start) if gradient else len(colors))
        if start + count - 1 > last:
            raise invalid("out_of_range", pixel=start + count - 1, last=last)
        with translated_errors():
            await self.coordinator.client.paint(
                self.light_id,
                colors if gradient else colors[:count],
                start=start,
                count=count,
                gradient=gradient,
                **_timing(kwargs),
            )
