"""A light for each chain and each segment."""

from typing import Any, override

from homeassistant.components.light import (
    ATTR_BRIGHTNESS,
    ATTR_COLOR_TEMP_KELVIN,
    ATTR_EFFECT,
    ATTR_RGB_COLOR,
    ATTR_RGBW_COLOR,
    ATTR_RGBWW_COLOR,
    ColorMode,
    LightEntity,
    LightEntityFeature,
)
from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers.dispatcher import async_dispatcher_connect
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .api.looks import Fields
from .coordinator import PixelChainConfigEntry
from .entity import LightPartEntity, async_follow_lights
from .lighting import effect_names
from .lighting.colors import kelvin_within, with_whites_swapped
from .lighting.finding import SIGNAL_CALLED
from .lighting.light import timing_of
from .lighting.scene_looks import ATTR_ACROSS, ATTR_LOOK, SavedLook

PARALLEL_UPDATES = 0
_COLOR_MODES = {"RGB": ColorMode.RGB, "RGBW": ColorMode.RGBW, "RGBWC": ColorMode.RGB}


async def async_setup_entry(
    hass: HomeAssistant,
    entry: PixelChainConfigEntry,
    async_add_entities: AddConfigEntryEntitiesCallback,
) -> None:
    """Set up the lights."""
    async_follow_lights(
        entry, async_add_entities, lambda light_id: [PixelChainLight(entry.runtime_data, light_id)]
    )


class PixelChainLight(LightPartEntity, LightEntity):
    """Its properties follow the device, since an edit can change even the chip."""

    _attr_name = None
    _attr_supported_features = (
        LightEntityFeature.EFFECT | LightEntityFeature.FLASH | LightEntityFeature.TRANSITION
    )
    _attr_translation_key = "chain"
    _unrecorded_attributes = frozenset({ATTR_ACROSS, ATTR_LOOK})
    _toggling = _writing = False

    @override
    async def async_added_to_hass(self) -> None:
        """Hear of our own actions and pages, which do not go through the entity."""
        await super().async_added_to_hass()
        signal = SIGNAL_CALLED.format(self.unique_id)
        self.async_on_remove(async_dispatcher_connect(self.hass, signal, self.async_set_context))

    @callback
    @override
    def _handle_coordinator_update(self) -> None:
        """The state is only ever what the board has confirmed."""
        was, self._writing = self._writing, True
        try:
            super()._handle_coordinator_update()
        finally:
            self._writing = was

    @property
    @override
    def supported_color_modes(self) -> set[ColorMode]:
        """Every chip can mix a white. Beside RGBWW, RGB keeps a plain colour off the whites."""
        mode = _COLOR_MODES.get(self.chain.chip.emitters, ColorMode.COLOR_TEMP)
        two_whites = {ColorMode.RGBWW} if self.chain.chip.takes_five else set()
        return {ColorMode.COLOR_TEMP, mode, *two_whites}

    @property
    @override
    def color_mode(self) -> ColorMode:
        """The mode is the one that was last set."""
        if self.rgbww_color:
            return ColorMode.RGBWW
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
        """Home Assistant works out a toggle from this, so it runs ahead of the board's answer."""
        return self.confirmed.on if self._writing else self.light.heading_for[0]

    @property
    @override
    def brightness(self) -> int:
        """It runs ahead too, so that steps add up."""
        return self.light.shown.brightness if self._writing else self.light.heading_for[1]

    @property
    @override
    def color_temp_kelvin(self) -> int | None:
        """The temperature as it was set."""
        return color if isinstance(color := self.light.shown.color, int) else None

    @property
    @override
    def rgb_color(self) -> tuple[int, int, int] | None:
        """The colour as it was set."""
        match _COLOR_MODES.get(self.chain.chip.emitters), self.light.shown.color:
            case ColorMode.RGB, (red, green, blue):
                return red, green, blue
        return None

    @property
    @override
    def rgbw_color(self) -> tuple[int, int, int, int] | None:
        """The colour and white as they were set."""
        match _COLOR_MODES.get(self.chain.chip.emitters), self.light.shown.color:
            case ColorMode.RGBW, (red, green, blue, white):
                return red, green, blue, white
        return None

    @property
    @override
    def rgbww_color(self) -> tuple[int, int, int, int, int] | None:
        """The colour and both whites as they were set."""
        match self.chain.chip.takes_five, self.light.shown.color:
            case True, (red, green, blue, warm, cool):
                return red, green, blue, cool, warm
        return None

    @property
    @override
    def effect(self) -> str:
        """The effect, preset, pattern or picture, or the layout of parts that differ."""
        return self.light.effect_name

    @property
    @override
    def effect_list(self) -> list[str]:
        """The effects that suit this chip, and what was saved."""
        return list(effect_names.choices(self.chain, self.coordinator.data))

    @property
    @override
    def extra_state_attributes(self) -> dict[str, Any]:
        """What a scene needs to know beside the brightness, the colour and the effect."""
        light = self.light
        attributes: dict[str, Any] = {ATTR_ACROSS: True} if light.runs_across else {}
        if self.confirmed.on and not light.queue.old:
            color = self.rgbww_color or self.rgbw_color or self.rgb_color or self.color_temp_kelvin
            shown = light.shown.brightness, light.effect_name, color
            look = SavedLook.of(light.id, light.chain, light.snapshot, shown)
            attributes[ATTR_LOOK] = look.to_attribute()
        return attributes

    @override
    async def async_turn_on(self, **kwargs: Any) -> None:
        """Change what the call names, and no more."""
        fields: Fields = {}
        if ATTR_BRIGHTNESS in kwargs:
            fields["brightness"] = kwargs[ATTR_BRIGHTNESS]
        if color := kwargs.get(ATTR_RGB_COLOR) or kwargs.get(ATTR_RGBW_COLOR):
            fields["color"] = [round(value) for value in color]
        elif color := kwargs.get(ATTR_RGBWW_COLOR):
            fields["color"] = with_whites_swapped([round(value) for value in color])
        elif (kelvin := kwargs.get(ATTR_COLOR_TEMP_KELVIN)) is not None:
            fields["color"] = kelvin_within(round(kelvin), self.chain.chip)
        effect, toggling = kwargs.get(ATTR_EFFECT), self._take_toggling()
        await self.light.async_turn_on(fields, effect, timing_of(kwargs), toggling=toggling)

    @override
    async def async_turn_off(self, **kwargs: Any) -> None:
        """Turn off, with all segments if this is a chain."""
        await self.light.async_turn_off(timing_of(kwargs), toggling=self._take_toggling())

    @override
    async def async_toggle(self, **kwargs: Any) -> None:
        """A chain that is toggled together with its segments decides for them."""
        self._toggling = True  # Until the turn-on or turn-off, which follows with no pause.
        try:
            await super().async_toggle(**kwargs)
        finally:
            self._toggling = False

    def _take_toggling(self) -> bool:
        toggling, self._toggling = self._toggling, False
        return toggling
