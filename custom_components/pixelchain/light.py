"""A light for each chain, each segment and each join."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any, override

from homeassistant.components.light import (
    ATTR_BRIGHTNESS,
    ATTR_COLOR_TEMP_KELVIN,
    ATTR_EFFECT,
    ATTR_FLASH,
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

from .api import Chip, Look
from .api.looks import Fields
from .coordinator import PixelChainConfigEntry
from .entity import JoinEntity, LightPartEntity, async_follow_joins, async_follow_lights
from .lighting import effect_names
from .lighting.colors import kelvin_within, with_whites_swapped
from .lighting.light import SIGNAL_CALLED, Light, timing_of
from .lighting.scene_looks import ATTR_ACROSS, ATTR_LOOK, SavedLook
from .registry.joins import LIGHT_KEY

PARALLEL_UPDATES = 0
ATTR_MARKS = "marks"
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
    async_follow_joins(entry, async_add_entities, lambda n: [JoinLight(hass, n, LIGHT_KEY)])


def _marks_of(*lights: Light) -> dict[str, Any]:
    """Each member of a join has all of the join's marks, unless it was away."""
    marks = {mark.name: mark.to_attribute() for light in lights for mark in light.marks}
    return {ATTR_MARKS: list(marks.values())} if marks else {}


class _ColorLight(LightEntity):
    """Its properties follow the device, since an edit can change even the chip."""

    _attr_name = None
    _attr_supported_features = (
        LightEntityFeature.EFFECT | LightEntityFeature.FLASH | LightEntityFeature.TRANSITION
    )
    _attr_translation_key = "chain"
    _unrecorded_attributes = frozenset({ATTR_ACROSS, ATTR_MARKS, ATTR_LOOK})
    _toggling = _writing = False

    @property
    def chip(self) -> Chip:
        """It says which colours can be chosen."""
        raise NotImplementedError

    @property
    def shown(self) -> Look:
        """What the board has confirmed."""
        raise NotImplementedError

    @callback
    def _async_hear_calls(self) -> None:
        """Our own actions and pages do not go through the entity."""
        signal = SIGNAL_CALLED.format(self.unique_id)
        self.async_on_remove(async_dispatcher_connect(self.hass, signal, self.async_set_context))

    @property
    @override
    def supported_color_modes(self) -> set[ColorMode]:
        """Every chip can mix a white. Beside RGBWW, RGB keeps a plain colour off the whites."""
        mode = _COLOR_MODES.get(self.chip.emitters, ColorMode.COLOR_TEMP)
        two_whites = {ColorMode.RGBWW} if self.chip.takes_five else set()
        return {ColorMode.COLOR_TEMP, mode, *two_whites}

    @property
    @override
    def color_mode(self) -> ColorMode:
        """The mode is the one that was last set."""
        if self.rgbww_color:
            return ColorMode.RGBWW
        if self.rgb_color or self.rgbw_color:
            return _COLOR_MODES[self.chip.emitters]
        return ColorMode.COLOR_TEMP

    @property
    @override
    def min_color_temp_kelvin(self) -> int:
        """The warmest white."""
        return self.chip.min_kelvin

    @property
    @override
    def max_color_temp_kelvin(self) -> int:
        """The coolest white."""
        return self.chip.max_kelvin

    @property
    @override
    def color_temp_kelvin(self) -> int | None:
        """The temperature as it was set."""
        return color if isinstance(color := self.shown.color, int) else None

    @property
    @override
    def rgb_color(self) -> tuple[int, int, int] | None:
        """The colour as it was set."""
        match _COLOR_MODES.get(self.chip.emitters), self.shown.color:
            case ColorMode.RGB, (red, green, blue):
                return red, green, blue
        return None

    @property
    @override
    def rgbw_color(self) -> tuple[int, int, int, int] | None:
        """The colour and white as they were set."""
        match _COLOR_MODES.get(self.chip.emitters), self.shown.color:
            case ColorMode.RGBW, (red, green, blue, white):
                return red, green, blue, white
        return None

    @property
    @override
    def rgbww_color(self) -> tuple[int, int, int, int, int] | None:
        """The colour and both whites as they were set."""
        match self.chip.takes_five, self.shown.color:
            case True, (red, green, blue, warm, cool):
                return red, green, blue, cool, warm
        return None

    def _fields_of(self, kwargs: Mapping[str, Any]) -> Fields:
        fields: Fields = {}
        if ATTR_BRIGHTNESS in kwargs:
            fields["brightness"] = kwargs[ATTR_BRIGHTNESS]
        if color := kwargs.get(ATTR_RGB_COLOR) or kwargs.get(ATTR_RGBW_COLOR):
            fields["color"] = [round(value) for value in color]
        elif color := kwargs.get(ATTR_RGBWW_COLOR):
            fields["color"] = with_whites_swapped([round(value) for value in color])
        elif (kelvin := kwargs.get(ATTR_COLOR_TEMP_KELVIN)) is not None:
            fields["color"] = kelvin_within(round(kelvin), self.chip)
        return fields

    def _as_shown(self, effect: str) -> tuple[int, str, object]:
        """What the attribute `look` belongs to."""
        color = self.rgbww_color or self.rgbw_color or self.rgb_color or self.color_temp_kelvin
        return self.shown.brightness, effect, color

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


class PixelChainLight(LightPartEntity, _ColorLight):
    """A chain or a segment."""

    @override
    async def async_added_to_hass(self) -> None:
        """Follow the controller, and calls."""
        await super().async_added_to_hass()
        self._async_hear_calls()

    @property
    @override
    def chip(self) -> Chip:
        """Its chain's."""
        return self.chain.chip

    @property
    @override
    def shown(self) -> Look:
        """For a chain whose parts differ, that of the brightest lit one."""
        return self.light.shown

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
            shown = self._as_shown(light.effect_name)
            look = SavedLook.of(light.id, light.chain, light.snapshot, shown)
            attributes[ATTR_LOOK] = look.to_attribute()
        return attributes | _marks_of(light)

    @override
    async def async_turn_on(self, **kwargs: Any) -> None:
        """Change what the call names, and no more."""
        fields, effect = self._fields_of(kwargs), kwargs.get(ATTR_EFFECT)
        toggling = self._take_toggling()
        await self.light.async_turn_on(fields, effect, timing_of(kwargs), toggling=toggling)

    @override
    async def async_turn_off(self, **kwargs: Any) -> None:
        """Turn off, with all segments if this is a chain."""
        await self.light.async_turn_off(timing_of(kwargs), toggling=self._take_toggling())


class JoinLight(JoinEntity, _ColorLight):
    """Chains and segments that are joined. What a call names, it makes alike in all of them."""

    _ahead: tuple[object, bool, int] | None = None  # A call under way, and what it will leave.

    @override
    async def async_added_to_hass(self) -> None:
        """Follow the controllers, and calls."""
        await super().async_added_to_hass()
        self._async_hear_calls()

    @callback
    @override
    def _async_follow(self) -> None:
        """The state is only ever what the boards have confirmed."""
        was, self._writing = self._writing, True
        try:
            super()._async_follow()
        finally:
            self._writing = was

    @property
    @override
    def chip(self) -> Chip:
        """One that stands for all of its members'."""
        return self.joined.chip

    @property
    @override
    def shown(self) -> Look:
        """That of its leading member."""
        return self.joined.shown

    @property
    @override
    def is_on(self) -> bool:
        """It runs ahead of the boards' answers, as a chain's does."""
        return self._ahead[1] if self._ahead and not self._writing else self.joined.is_on

    @property
    @override
    def brightness(self) -> int:
        """It runs ahead too."""
        return self._ahead[2] if self._ahead and not self._writing else self.shown.brightness

    @property
    @override
    def effect(self) -> str:
        """The effect, preset, pattern or picture."""
        return self.joined.effect_name

    @property
    @override
    def effect_list(self) -> list[str]:
        """What all of its members can show."""
        return self.joined.effect_list if self.available else []

    @property
    @override
    def extra_state_attributes(self) -> dict[str, Any]:
        """What a scene needs to know beside the brightness, the colour and the effect."""
        joined = self.joined
        look = {ATTR_LOOK: joined.saved(self._as_shown(self.effect))} if joined.is_on else {}
        return look | _marks_of(*joined.lights)

    @override
    async def async_turn_on(self, **kwargs: Any) -> None:
        """Turn on every member."""
        fields, timing = self._fields_of(kwargs), timing_of(kwargs)
        self._take_toggling()
        with self._heading_for(True, kwargs):
            await self.called.async_turn_on(fields, kwargs.get(ATTR_EFFECT), timing)

    @override
    async def async_turn_off(self, **kwargs: Any) -> None:
        """Turn off every member."""
        with self._heading_for(False, kwargs):
            await self.called.async_turn_off(timing_of(kwargs), toggling=self._take_toggling())

    @contextmanager
    def _heading_for(self, on: bool, kwargs: Mapping[str, Any]) -> Iterator[None]:
        if ATTR_FLASH not in kwargs:
            self._ahead = kwargs, on, kwargs.get(ATTR_BRIGHTNESS, self.brightness)
        try:
            yield
        finally:
            if self._ahead and self._ahead[0] is kwargs:
                self._ahead = None
