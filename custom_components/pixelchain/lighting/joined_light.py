"""A join as one light: what it reports, and what a call means for each of its members."""

import asyncio
from collections.abc import Coroutine, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from homeassistant.components.light import EFFECT_OFF
from homeassistant.const import Platform
from homeassistant.core import Context, HomeAssistant, State
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.dispatcher import async_dispatcher_send
from homeassistant.util.signal_type import SignalTypeFormat

from ..api import Chip, Look
from ..api.looks import Fields, Timing, as_field
from ..api.reading import Json
from ..const import DOMAIN
from ..errors import translated_errors
from ..registry.devices import unique_id
from . import effect_names
from .join_marks import async_send_missed, missed_by
from .joins import Join, Key, Share, async_get_joins
from .light import SIGNAL_CALLED, Light, Request
from .origins import Origin, async_take_origin
from .scene_looks import ATTR_LOOK, SavedLook, saved_for_member, saved_for_members
from .targets import async_spared

SIGNAL_JOIN_CHANGED: SignalTypeFormat[()] = SignalTypeFormat(f"{DOMAIN}_join_{{}}")
# The members answer one by one. The join reports once, unless one of them takes longer than this.
_PATIENCE_S = 1.0
_BY_COLORS = ("RGB", "RGBWC", "RGBW", "AWC")  # The first of these that it has speaks for a join.


@dataclass(frozen=True)
class JoinedLight:
    """It holds no state, so one is made for each call. `entity_id` is the one that was called."""

    hass: HomeAssistant
    join: Join
    entity_id: str = ""
    context: Context = field(default_factory=Context)

    @cached_property
    def lights(self) -> list[Light]:
        """The members that are there, each as its part of one call."""
        there = [each for each in self.join.members if each.is_there]
        alone = [
            Light(m.coordinator, m.chain, m.place, self.entity_id, self.context) for m in there
        ]
        if not alone:
            return []
        look, due, reached = _lead_of(alone).shown, self.join.due(), set[Key]()
        return [
            replace(light, share=Share(self.join, m.membership, look, due, reached))
            for light, m in zip(alone, there, strict=True)
        ]

    def entity_of(self, light: Light) -> str | None:
        """A member's own light entity."""
        own = unique_id(light.coordinator.id, light.id, None)
        return er.async_get(self.hass).async_get_entity_id(Platform.LIGHT, DOMAIN, own)

    def called(self, target: Mapping[str, Any] | None) -> list[Light]:
        """The members that a call changes: all but those that its target excludes."""
        lights = []
        for light in self.lights:
            own = self.entity_of(light)
            spared = async_spared(self.hass, target, own) if target and own else frozenset()
            if light.id not in spared:
                lights.append(replace(light, spared=spared))
                signal = SIGNAL_CALLED.format(unique_id(light.coordinator.id, light.id, None))
                async_dispatcher_send(self.hass, signal, self.context)
        return lights

    @property
    def is_on(self) -> bool:
        """While any member is."""
        return any(light.snapshot.lights[light.id].on for light in self.lights)

    @cached_property
    def chip(self) -> Chip:
        """One that stands for all members' in the colours that can be chosen."""
        chips = [member.chain.chip for member in self.join.members]
        return replace(
            min(chips, key=_rank),
            min_kelvin=min(chip.min_kelvin for chip in chips),
            max_kelvin=max(chip.max_kelvin for chip in chips),
            takes_five=all(chip.takes_five for chip in chips),
        )

    @cached_property
    def lead(self) -> Light:
        """The member whose look it reports. Read it only while one is there."""
        return _lead_of(self.lights)

    @property
    def shown(self) -> Look:
        """With a colour that `chip` can have."""
        look = self.lead.shown
        if isinstance(look.color, int) or self.chip.takes(look.color):
            return look
        white = max(look.color[3:], default=0)
        return replace(look, color=tuple(min(255, each + white) for each in look.color[:3]))

    @property
    def effect_name(self) -> str:
        """The layout of a member's segments means nothing to the others."""
        name = self.lead.effect_name
        return (
            name
            if name in effect_names.choices(self.lead.chain, self.lead.snapshot)
            else EFFECT_OFF
        )

    @property
    def effect_list(self) -> list[str]:
        """What every member has, or has a like one of."""
        richest = min(self.lights, key=lambda light: _rank(light.chain.chip))
        names = list(effect_names.choices(richest.chain, richest.snapshot))
        for light in self.lights:
            own, board = effect_names.choices(light.chain, light.snapshot), light.client.description
            names = [
                name
                for name in names
                if name in own or effect_names.fields_for(name, light.chain, light.snapshot, board)
            ]
        return names

    @property
    def palettes(self) -> dict[str, str]:
        """The lead's. A member that lacks one goes by the effect's own."""
        return effect_names.palettes(self.lead.chain, self.lead.snapshot)

    def saved(self, shown: tuple[int, str, object]) -> Json:
        """The attribute `look`. `shown` is as for `SavedLook.of`."""
        return saved_for_members(
            {
                light.share.membership.order: SavedLook.of(
                    light.id, light.chain, light.snapshot, shown
                )
                for light in self.lights
                if light.share
            }
        )

    async def async_turn_on(self, fields: Fields, effect: str | None, timing: Timing) -> None:
        """Serve `light.turn_on`. A mistake stops every member."""
        origin = async_take_origin(self.hass, self.context, self.entity_id)
        state, requests = origin.scene and origin.scene.get(self.entity_id), []
        # As with a chain's segments, a dark part stays dark while the others are dimmed or coloured.
        adjusts = fields and self.is_on and effect is None and not (state or "flash" in timing)
        for light in self._unless_in_scene(origin):
            dark = adjusts and not light.snapshot.lights[light.id].on
            own = fields | {"on": False} if dark else fields
            with light.naming_errors():
                saved = state and light.as_saved(_for_member(state, light), timing)
                requests.append((light, saved or light.turning_on(own, effect, timing)))
        await self._async_all([light.async_send(request) for light, request in requests])

    async def async_turn_off(self, timing: Timing, *, toggling: bool = False) -> None:
        """Serve `light.turn_off`."""
        origin = async_take_origin(self.hass, self.context, self.entity_id)
        fields = Fields(on=origin.may_turn_on and not toggling)
        lights = self._unless_in_scene(origin)
        await self._async_all([e.async_send(Request(e.change_of(fields, timing))) for e in lights])

    async def async_tune(self, tuning: Fields, own_light: str | None) -> None:
        """Serve the tuning entities. `own_light` is the join's light entity."""
        origin = async_take_origin(self.hass, self.context, self.entity_id)
        if state := (origin.scene or {}).get(own_light or ""):
            saved = SavedLook.in_scene(_for_member(state, self.lead), self.lead.id)
            look = saved and saved.parts.get(self.lead.id)
            if look and tuning.items() <= vars(look).items():
                return  # The light's own call brings it, and knows whether it was only lent.
        await self._async_all(
            [each.async_send_tuning(tuning) for each in self.called(origin.target)]
        )

    async def async_catch_up(self) -> None:
        """Give the members that were away at the last change what the others have."""
        await self._async_catch_up_look()
        for light in [each for each in self.lights if missed_by(each, self.join)]:
            with translated_errors():
                async with light.queue.turn():
                    await async_send_missed(light, self.join)

    async def _async_catch_up_look(self) -> None:
        reached = async_get_joins(self.hass).reached.get(self.join.id, set())
        current = [each for each in self.lights if (each.coordinator.id, each.id) in reached]
        if not current:
            return
        lead = _lead_of(current)
        for light in [each for each in self.lights if each not in current]:
            reached.add((light.coordinator.id, light.id))
            look = light.snapshot.fitted(lead.shown, light.chain)
            fields = Fields(on=lead.snapshot.lights[lead.id].on, brightness=look.brightness)
            fields |= {"color": as_field(look.color), "effect": look.effect, "joined": look.joined}
            fields |= {"palette": look.palette, "speed": look.speed, "intensity": look.intensity}
            fields |= {"direction": look.direction}
            if look.preset:
                fields = Fields(on=fields["on"], brightness=look.brightness, preset=look.preset)
                fields["joined"] = look.joined
            alone = replace(light, share=None)
            await alone.async_send(Request(replace(alone.change_of(fields, {}), every_part=True)))

    def _unless_in_scene(self, origin: Origin) -> list[Light]:
        """A scene that holds a member itself says more about that one."""
        lights = [
            e for e in self.called(origin.target) if self.entity_of(e) not in (origin.scene or ())
        ]
        if origin.due and lights and lights[0].share:
            origin.due.commands = max(origin.due.commands, lights[0].share.due.commands)
            return [replace(e, share=e.share and replace(e.share, due=origin.due)) for e in lights]
        return lights

    async def _async_all(self, sendings: list[Coroutine[Any, Any, None]]) -> None:
        """A controller that has gone away is no error while another takes the call."""
        if not sendings:
            return
        tasks = [self.hass.async_create_task(each, DOMAIN) for each in sendings]
        busy, signal = async_get_joins(self.hass).busy, SIGNAL_JOIN_CHANGED.format(self.join.id)
        outcomes = asyncio.gather(*tasks, return_exceptions=True)
        busy[self.join.id] += 1
        try:
            with suppress(TimeoutError):
                await asyncio.wait_for(asyncio.shield(outcomes), _PATIENCE_S)
        finally:
            busy[self.join.id] -= 1
            async_dispatcher_send(self.hass, signal)
        errors = [each for each in await outcomes if each]
        if real := errors if len(errors) == len(tasks) else list(filter(_is_no_outage, errors)):
            raise real[0]


def _rank(chip: Chip) -> int:
    return _BY_COLORS.index(chip.emitters) if chip.emitters in _BY_COLORS else len(_BY_COLORS)


def _lead_of(lights: list[Light]) -> Light:
    """The brightest that is lit, as with a chain's segments."""

    def order(light: Light) -> tuple[int, int]:
        is_on = light.snapshot.lights[light.id].on
        return -light.shown.brightness * is_on, _rank(light.chain.chip)

    return min(lights, key=order)


def _for_member(state: State, light: Light) -> State:
    """A scene's state of the join, with the `look` of this member."""
    assert light.share
    own = saved_for_member(state.attributes.get(ATTR_LOOK), light.share.membership.order)
    return State(state.entity_id, state.state, {**state.attributes, ATTR_LOOK: own})


def _is_no_outage(error: BaseException | None) -> bool:
    while isinstance(error, HomeAssistantError):
        if error.translation_key == "cannot_connect":
            return False
        error = error.__cause__
    return True
