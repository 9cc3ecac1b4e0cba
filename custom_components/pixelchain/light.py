"""A light for each chain and each segment."""

from collections.abc import Mapping
from contextlib import AbstractContextManager
from functools import partial
from typing import Any, override

from homeassistant.components.light import (
    ATTR_BRIGHTNESS,
    ATTR_BRIGHTNESS_STEP,
    ATTR_BRIGHTNESS_STEP_PCT,
    ATTR_COLOR_TEMP_KELVIN,
    ATTR_EFFECT,
    ATTR_FLASH,
    ATTR_RGB_COLOR,
    ATTR_RGBW_COLOR,
    ATTR_RGBWW_COLOR,
    ATTR_TRANSITION,
    ColorMode,
    LightEntity,
    LightEntityFeature,
)
from homeassistant.core import Context, HomeAssistant, callback
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .api import Look
from .coordinator import PixelChainConfigEntry, PixelChainCoordinator
from .entity import LightPartEntity, async_follow_lights
from .errors import errors_naming, invalid
from .lighting import effect_names
from .lighting.chain_queue import ChainQueue
from .lighting.changes import Change, Fields, is_black
from .lighting.colors import nearest_color, with_whites_swapped
from .lighting.merging import Call
from .lighting.parts import ATTR_ACROSS, is_covered, runs_across, scaled, shown_by
from .lighting.scene_names import read_layout
from .lighting.targets import async_group_offers

PARALLEL_UPDATES = 0
_COLOR_MODES = {"RGB": ColorMode.RGB, "RGBW": ColorMode.RGBW, "RGBWC": ColorMode.RGB}


async def async_setup_entry(
    hass: HomeAssistant,
    entry: PixelChainConfigEntry,
    async_add_entities: AddConfigEntryEntitiesCallback,
) -> None:
    """Set up the lights."""
    coordinator = entry.runtime_data
    queues: dict[int, ChainQueue] = {}

    def make(light_id: int) -> list[PixelChainLight]:
        chain_id = coordinator.places[light_id][0].id
        queue = queues.setdefault(chain_id, ChainQueue(coordinator, chain_id))
        return [PixelChainLight(coordinator, light_id, queue)]

    async_follow_lights(entry, async_add_entities, make)


def timing_of(data: Mapping[str, Any]) -> Fields:
    """The fields for an action's transition and flash."""
    fields = {"flash": data[ATTR_FLASH]} if ATTR_FLASH in data else {}
    if ATTR_TRANSITION in data:
        fields["transition_ms"] = round(data[ATTR_TRANSITION] * 1000)
    return fields


class PixelChainLight(LightPartEntity, LightEntity):
    """Its properties follow the device, since an edit can change even the chip."""

    _attr_name = None
    _attr_supported_features = (
        LightEntityFeature.EFFECT | LightEntityFeature.FLASH | LightEntityFeature.TRANSITION
    )
    _attr_translation_key = "chain"
    _unrecorded_attributes = frozenset({ATTR_ACROSS})

    def __init__(
        self, coordinator: PixelChainCoordinator, light_id: int, queue: ChainQueue
    ) -> None:
        """The queue is the chain's."""
        super().__init__(coordinator, light_id)
        self.queue = queue
        self._toggling = False
        self._preset: str | None = None  # The one that was chosen, and no other effect since.
        # The newest call that is under way, and the on and brightness that it will leave. Home
        # Assistant works out a step or a toggle from the properties, so they run ahead.
        self._ahead: tuple[Call, bool, int] | None = None

    @property
    def _shown(self) -> Look:
        return shown_by(self.light_id, self.chain, self.coordinator.data)

    @callback
    @override
    def _async_write_ha_state(self) -> None:
        """The state is only ever what the board has confirmed."""
        ahead, self._ahead = self._ahead, None
        try:
            super()._async_write_ha_state()
        finally:
            self._ahead = self._ahead or ahead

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
        """A chain is on while any part of it is."""
        return self._ahead[1] if self._ahead else self.light.on

    @property
    @override
    def brightness(self) -> int:
        """A chain's is its brightest lit part's."""
        return self._ahead[2] if self._ahead else self._shown.brightness

    @property
    @override
    def color_temp_kelvin(self) -> int | None:
        """The temperature as it was set."""
        return color if isinstance(color := self._shown.color, int) else None

    @property
    @override
    def rgb_color(self) -> tuple[int, int, int] | None:
        """The colour as it was set."""
        match _COLOR_MODES.get(self.chain.chip.emitters), self._shown.color:
            case ColorMode.RGB, (red, green, blue):
                return red, green, blue
        return None

    @property
    @override
    def rgbw_color(self) -> tuple[int, int, int, int] | None:
        """The colour and white as they were set."""
        match _COLOR_MODES.get(self.chain.chip.emitters), self._shown.color:
            case ColorMode.RGBW, (red, green, blue, white):
                return red, green, blue, white
        return None

    @property
    @override
    def rgbww_color(self) -> tuple[int, int, int, int, int] | None:
        """The colour and both whites as they were set."""
        match self.chain.chip.takes_five, self._shown.color:
            case True, (red, green, blue, warm, cool):
                return red, green, blue, cool, warm
        return None

    @property
    @override
    def effect(self) -> str:
        """The effect, preset, pattern or picture, or the layout of parts that differ."""
        preset, snapshot = self._preset, self.coordinator.data
        if preset and effect_names.shows_preset(preset, self.light_id, self.chain, snapshot):
            return preset
        return effect_names.reported_name(self.light_id, self.chain, self.coordinator.data)

    @property
    @override
    def effect_list(self) -> list[str]:
        """The effects that suit this chip, and what was saved."""
        return list(effect_names.choices(self.chain, self.coordinator.data))

    @property
    @override
    def extra_state_attributes(self) -> dict[str, bool] | None:
        """What a scene needs to know beside a segment's effect."""
        snapshot = self.coordinator.data
        across = self.place is not self.chain and runs_across(self.light_id, self.chain, snapshot)
        return {ATTR_ACROSS: True} if across else None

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
            fields["color"] = nearest_color(round(kelvin), self.chain.chip)
        with self.naming_errors():
            change = self.turning_on(fields, kwargs.get(ATTR_EFFECT), timing_of(kwargs))
        await self.async_change(change)

    @override
    async def async_turn_off(self, **kwargs: Any) -> None:
        """Turn off, with all segments if this is a chain."""
        await self.async_change(self.change_of({"on": False}, timing_of(kwargs)))

    @override
    async def async_toggle(self, **kwargs: Any) -> None:
        """A chain that is toggled together with its segments decides for them."""
        self._toggling = True  # Until `async_change`, which follows with no pause.
        try:
            await super().async_toggle(**kwargs)
        finally:
            self._toggling = False

    def naming_errors(self) -> AbstractContextManager[None]:
        """Errors from inside this start with the chain's name, and the segment's."""
        segment = "" if self.place is self.chain else f", {self.place.name}"
        return errors_naming(self.hass, self.chain.name + segment)

    def effect_fields(self, name: str) -> Fields:
        """The fields that select an effect. For one that a group got elsewhere, a steady light."""
        board = self.coordinator.client.description
        if found := effect_names.fields_for(name, self.chain, self.coordinator.data, board):
            return found
        if async_group_offers(self.hass, self.entity_id, name):
            return {"effect": None}
        raise invalid("unknown_effect", effect=name)

    def turning_on(self, fields: Fields, effect: str | None, timing: Fields) -> Change:
        """The change that lights this light with these fields, and an effect by its name."""
        fields = {"on": True, **fields}
        if effect is not None:
            if layout := read_layout(effect):
                return self._restoring(layout, fields, timing)
            own = effect_names.own_pixels_fields_for(effect, self.chain, self.coordinator.data)
            if own and self.place is self.chain:
                return Change(parts={self.light_id: fields | own}, timing=timing)
            fields = self.effect_fields(effect) | fields
            self._preset = effect_names.spelt_as(effect, self.coordinator.data.library.of("preset"))
        if is_black(fields.get("color")):  # It would be on and dark, at every later turn-on too.
            del fields["color"]
            fields = fields if fields.get("effect") else {"on": False}
        return self.change_of(fields, timing)

    def _restoring(self, layout: dict[int, Fields], fields: Fields, timing: Fields) -> Change:
        chain_id, own = next(iter(layout.items()))
        if chain_id != self.chain.id:  # A group has passed on another member's layout.
            return self.change_of(fields | {"effect": None}, timing)
        whole = self.place is self.chain
        # A segment that is newer than the layout has pixels that were the chain's own.
        ids = [self.light_id, *(segment.id for segment in self.chain.segments if whole)]
        parts = {each: dict(layout.get(each, own)) for each in ids}
        hidden = {chain_id} if whole and is_covered(self.chain, layout) else set()
        seen = (part.get("brightness", 1) for each, part in layout.items() if each not in hidden)
        brightest = max(seen)
        offered = effect_names.choices(self.chain, self.coordinator.data).values()
        for part in parts.values():
            if part["on"]:
                if {"effect": part["effect"]} not in offered:
                    raise invalid("unknown_effect", effect=effect_names.name_of(part["effect"]))
                wanted = fields.get("brightness", brightest) if whole else brightest
                part["brightness"] = scaled(part["brightness"], wanted, brightest)
                part["color"] = nearest_color(part["color"], self.chain.chip)
        return Change(parts=parts, timing=timing)

    def change_of(self, fields: Fields, timing: Fields) -> Change:
        """The change that gives this light these fields."""
        if self.place is self.chain:
            return Change(fields, timing=timing)
        return Change(parts={self.light_id: fields}, timing=timing)

    async def async_change(self, change: Change) -> None:
        """Make a change, together with what the same action asks of the chain's other lights."""
        on, brightness = self.is_on, self.brightness
        stepped = partial(_stepped, change, brightness if on else 0)
        call = Call(self.light_id, self.entity_id, self._context or Context(), change, stepped)
        if self._toggling:
            call.relative, self._toggling = change, False
        fields = change.whole if self.place is self.chain else change.parts[self.light_id]
        if "flash" not in change.timing:
            on, brightness = fields.get("on", on), fields.get("brightness", brightness)
        self._ahead = call, on, brightness
        try:
            with self.naming_errors():
                await self.queue.async_send(call)
        finally:
            if self._ahead and self._ahead[0] is call:
                self._ahead = None


def _stepped(change: Change, before: int, step: Mapping[str, float]) -> Change:
    """A chain's change by a step from its own brightness. A group steps from its members' mean."""
    if ATTR_BRIGHTNESS_STEP in step:
        after = before + round(step[ATTR_BRIGHTNESS_STEP])
    else:
        after = round((round(before / 255 * 100) + step[ATTR_BRIGHTNESS_STEP_PCT]) / 100 * 255)
    fields = change.whole | {"on": True, "brightness": min(after, 255)}
    return Change(fields if after > 0 else {"on": False}, timing=change.timing)
