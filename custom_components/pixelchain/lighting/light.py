"""A chain or a segment, as entities, actions, the card and the studio command it."""

from collections.abc import Mapping, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass, field, replace
from typing import Any, cast

from homeassistant.components.light import (
    ATTR_BRIGHTNESS_STEP,
    ATTR_BRIGHTNESS_STEP_PCT,
    ATTR_FLASH,
    ATTR_TRANSITION,
)
from homeassistant.const import Platform
from homeassistant.core import Context, HomeAssistant, State
from homeassistant.helpers import entity_registry as er
from homeassistant.util.signal_type import SignalTypeFormat

from ..api import Chain, Client, Look, Segment, Shape, Snapshot
from ..api.commands import Joining, ShownFields, Sparing
from ..api.looks import FEATURE, Change, Fields, Timing, as_field, is_black
from ..api.marks import Mark
from ..const import DOMAIN
from ..coordinator import PixelChainCoordinator
from ..errors import errors_naming, failure, invalid, translated_errors
from ..registry.devices import unique_id
from . import effect_names, scene_names
from .chain_queue import ChainQueue, async_queue_of
from .joins import Share, async_get_joins
from .merging import Call
from .origins import Origin, async_take_origin
from .scene_looks import ATTR_LOOK, SavedLook
from .targets import async_group_offers

# By a light's unique id. Its entity takes the context, so the logbook says who changed it.
SIGNAL_CALLED: SignalTypeFormat[Context] = SignalTypeFormat(f"{DOMAIN}_called_{{}}")


def timing_of(data: Mapping[str, Any]) -> Timing:
    """The fields for an action's transition and flash."""
    timing = Timing(flash=data[ATTR_FLASH]) if ATTR_FLASH in data else Timing()
    if ATTR_TRANSITION in data:
        timing["transition_ms"] = round(data[ATTR_TRANSITION] * 1000)
    return timing


@dataclass(frozen=True)
class Request:
    """A change, and the effects that it has to do without."""

    change: Change
    gone: Sequence[str] = ()


@dataclass(frozen=True)
class Light:
    """It holds no state, so one is made for each call. `entity_id` is the one that was called."""

    coordinator: PixelChainCoordinator
    chain: Chain
    place: Chain | Segment
    entity_id: str
    context: Context = field(default_factory=Context)
    spared: frozenset[int] = frozenset()  # The lights that the call's target excludes.
    also: Sequence[int] = ()  # Other segments of its chain, which get the same in one command.
    share: Share | None = None  # The call is to its join.

    @property
    def id(self) -> int:
        """The board's id for it."""
        return self.place.id

    @property
    def is_chain(self) -> bool:
        """False for a segment."""
        return self.place.id == self.chain.id

    @property
    def shape(self) -> Shape | None:
        """Its own picture, if its chain has a shape."""
        return self.chain.shape_of(self.id)

    @property
    def size(self) -> tuple[int, int]:
        """The width and the height of the picture that the call counts in."""
        picture = self.share.membership if self.share else self.shape
        return (picture.width, picture.height) if picture else (self.place.pixels, 1)

    @property
    def pixels(self) -> int:
        """How many can be painted. With a shape, that need not be the number of its LEDs."""
        return self.size[0] * self.size[1]

    @property
    def hass(self) -> HomeAssistant:
        """Home Assistant."""
        return self.coordinator.hass

    @property
    def client(self) -> Client:
        """Its controller's."""
        return self.coordinator.client

    @property
    def snapshot(self) -> Snapshot:
        """What its controller has confirmed."""
        return self.coordinator.data

    @property
    def queue(self) -> ChainQueue:
        """Its chain's."""
        return async_queue_of(self.coordinator, self.chain.id)

    @property
    def shown(self) -> Look:
        """What it reports. For a chain whose parts differ, that is the brightest lit one."""
        state = self.snapshot.lights[self.id]
        if state.lead:
            return self.snapshot.parts_of(self.chain).get(state.lead, state.look)
        old = self.queue.old if state.mixed else None
        return (old and old.brightest_part()) or state.look

    @property
    def effect_name(self) -> str:
        """The effect, preset, pattern or picture, or the layout of parts that differ."""
        preset = self.queue.old and self.queue.old.preset_of(self.id)
        return preset or effect_names.reported_name(self.id, self.chain, self.snapshot)

    @property
    def marks(self) -> list[Mark]:
        """Its own, or in a call to its join, the join's."""
        owner = self.id, bool(self.share)
        return [mark for mark in self.snapshot.marks if (mark.light, mark.joined) == owner]

    @property
    def runs_across(self) -> bool:
        """Whether it is a lit segment that shows its share of a chain-long effect."""
        state, old = self.snapshot.lights[self.id], self.queue.old
        return (
            not self.is_chain and state.on and (old.runs_across(self.id) if old else state.across)
        )

    @property
    def spared_segments(self) -> frozenset[int]:
        """Those of its own segments that the call must leave alone."""
        own = {each.id for each in self.chain.segments if self.is_chain}
        return self.spared.intersection(own, self.snapshot.lights)

    @property
    def heading_for(self) -> tuple[bool, int]:
        """On and brightness, once the calls that are under way have been confirmed."""
        if spared := self.spared_segments:
            seen = self.snapshot.seen_parts_of(self.chain)
            lit = [look.brightness for n, look in seen.items() if look.on and n not in spared]
            return bool(lit), max(lit, default=self.shown.brightness)
        if ahead := self.queue.ahead.get(self.id):
            return ahead[1:]
        return self.snapshot.lights[self.id].on, self.shown.brightness

    def require(self, feature: str, action: str) -> None:
        """Say so, if the firmware is too old for something."""
        if feature not in self.client.description.features:
            controller = self.coordinator.config_entry.title
            raise failure("needs_newer_firmware", controller=controller, action=action)

    def sparing(self) -> Sparing:
        """For a command other than `set`: the field that leaves excluded segments alone."""
        if not self.spared_segments:
            return {}
        self.require(FEATURE, "Excluding a segment")
        return {"spare": sorted(self.spared_segments)}

    def joining(self) -> Joining:
        """For a command other than `set`: the fields that make it this light's share of its join's."""
        if not self.share:
            return {}
        with translated_errors():
            return {"joined": True, "at_ms": self.share.due.at_ms(self.client, loads=True)}

    def note_reached(self) -> None:
        """It has taken a change to its join. The members that have not will catch up."""
        if self.share:
            self.share.reached.add((self.coordinator.id, self.id))
            async_get_joins(self.hass).reached[self.share.join.id] = self.share.reached

    def naming_errors(self, *, of_board: bool = False) -> AbstractContextManager[None]:
        """Errors from inside this start with the chain's name, and the segment's.

        In a call to a join they start with its name, and only those `of_board` name the part too.
        """
        names = [self.chain.name] + ([] if self.is_chain or self.also else [self.place.name])
        if self.share:
            names = [self.share.join.name, *(names if of_board else ())]
        return errors_naming(self.hass, ", ".join(names))

    def suited(self, fields: Fields) -> ShownFields:
        """For a notification, a wipe or a trial: fields that any chip takes."""
        if old := self.queue.old:
            fields = old.suited(fields)
            fields.pop("palette", None)  # It takes none here.
            return cast(ShownFields, {**fields, **self.sparing()})
        return cast(ShownFields, {**fields, **self.sparing(), **self.joining(), "nearest": True})

    def effect_fields(self, name: str) -> Fields:
        """The fields that select an effect. For one that a group got elsewhere, a steady light."""
        if found := effect_names.fields_for(
            name, self.chain, self.snapshot, self.client.description
        ):
            return found
        if async_group_offers(self.hass, self.entity_id, name):
            return {"effect": None}
        raise invalid("unknown_effect", effect=name)

    def change_of(self, fields: Fields, timing: Timing) -> Change:
        """The change that gives this light these fields."""
        as_one = bool(self.share and (fields.get("effect") or fields.get("preset")))
        fields = self._as_its_join(fields) if as_one else fields
        if "palette" in fields and self.share:  # Another controller may have that one.
            known = fields["palette"] in self.snapshot.palettes_of(self.chain)
            fields = fields if known else fields | {"palette": "auto"}
        if self.is_chain:
            return Change(fields, as_one, timing=timing, spared=self.spared_segments)
        return Change(parts={self.id: fields}, timing=timing)

    def _as_its_join(self, fields: Fields) -> Fields:
        """An effect crosses a seam only if both sides are alike in all that it goes by."""
        assert self.share
        look = self.share.look
        alike = Fields(joined=True, direction=look.direction)
        if not fields.get("preset"):
            palette, speed, intensity = look.own_tuning or (
                look.palette,
                look.speed,
                look.intensity,
            )
            alike |= {"palette": palette, "speed": speed, "intensity": intensity}
            alike |= {"brightness": look.brightness, "color": as_field(look.color)}
        return alike | fields

    def turning_on(self, named: Fields, effect: str | None, timing: Timing) -> Request:
        """What lights this light with these fields, and with an effect by its name."""
        fields = Fields(on=True) | named
        if effect is not None and (layout := scene_names.read_layout(effect)):
            if self.share or next(iter(layout)) != self.chain.id:  # It is another light's.
                return Request(self.change_of(fields | {"effect": None}, timing))
            wanted = fields.get("brightness")
            parts, gone = scene_names.restoring(layout, self.id, wanted, self.chain, self.snapshot)
            parts = {each: parts[each] for each in parts if each not in self.spared}
            return Request(Change(parts=parts, timing=timing), gone)
        if effect is not None:
            own = effect_names.own_pixels_fields_for(effect, self.chain, self.snapshot)
            if own and self.is_chain and not self.share:
                return Request(Change(parts={self.id: fields | own}, timing=timing))
            fields |= self.effect_fields(effect)
        if is_black(fields.get("color")):  # It would be on and dark, at every later turn-on too.
            del fields["color"]
            fields = fields if fields.get("effect") or fields.get("preset") else {"on": False}
        return Request(self.change_of(fields, timing))

    async def async_turn_on(
        self, fields: Fields, effect: str | None, timing: Timing, *, toggling: bool = False
    ) -> None:
        """Serve `light.turn_on`. A scene that holds the whole look gets that back."""
        origin = async_take_origin(self.hass, self.context, self.entity_id)
        with self.naming_errors():
            state = origin.scene and origin.scene.get(self.entity_id)
            saved = state and self.as_saved(state, timing)
            request = saved or self.turning_on(fields, effect, timing)
        await self.async_send(request, origin, toggling=toggling)

    async def async_turn_off(self, timing: Timing, *, toggling: bool = False) -> None:
        """Serve `light.turn_off`."""
        origin = async_take_origin(self.hass, self.context, self.entity_id)
        request = Request(self.change_of({"on": origin.may_turn_on and not toggling}, timing))
        await self.async_send(request, origin, toggling=toggling)

    async def async_tune(self, tuning: Fields) -> None:
        """Serve the palette, speed and intensity entities."""
        change = self.change_of(tuning, {})
        if scene := async_take_origin(self.hass, self.context, self.entity_id).scene:
            held = self._held(scene)
            for light_id in held.keys() & {self.id, self.chain.id}:
                saved = SavedLook.in_scene(held[light_id], light_id)
                look = saved and not self.queue.old and saved.parts.get(self.id)
                if look and tuning.items() <= vars(look).items():
                    return  # The light's own call brings it, and knows whether it was only lent.
            # In a scene, each of these entities stands for its own part alone.
            change = Change(parts={self.id: tuning})
            if not any(ATTR_LOOK in state.attributes for state in held.values()):
                change.for_later = frozenset({self.id})  # As it was when such a scene was saved.
        if self.id not in self.spared:
            with self.naming_errors():
                await self.queue.async_send(Call(self.id, self.context, change, tunes=True))

    async def async_send_tuning(self, tuning: Fields) -> None:
        """Its share of a call to one of its join's tuning entities."""
        assert self.share
        call = Call(self.id, self.context, self.change_of(tuning, {}), tunes=True)
        call.due = self.share.due
        with self.naming_errors(of_board=True):
            await self.queue.async_send(call)
        self.note_reached()

    async def async_send(
        self, request: Request, origin: Origin | None = None, *, toggling: bool = False
    ) -> None:
        """Make a change, together with what the same action asks of the chain's other lights."""
        if self.id in self.spared:  # A group has passed the call on all the same.
            return
        change, queue, (on, brightness) = request.change, self.queue, self.heading_for
        call = Call(self.id, self.context, change, change if toggling else None)
        if self.share:
            call.of_join, call.due = True, self.share.due
        elif origin and self.chain.has_joins:
            call.due = origin.due
        if origin and self.chain.segments:
            if origin.step and self.is_chain and not toggling:
                call.relative = _stepped(change, brightness if on else 0, origin.step)
                if change.spared:  # A group has counted the excluded segment in.
                    call.change = call.relative
            call.scene = self._held(origin.scene) if origin.scene else None
        if "flash" not in change.timing:
            alone = not (self.is_chain and self.chain.segments)
            fields = change.whole or (change.parts[self.id] if alone else {})
            on, brightness = fields.get("on", on), fields.get("brightness", brightness)
        if not change.spared:
            queue.ahead[self.id] = call, on, brightness
        try:
            with self.naming_errors(of_board=True):
                await queue.async_send(call)
                if "flash" not in change.timing:
                    self.note_reached()
                if request.gone:
                    names = dict.fromkeys(map(effect_names.name_of, request.gone))
                    raise invalid("unknown_effect", effect=", ".join(names))
        finally:
            if queue.ahead.get(self.id, (None,))[0] is call:
                del queue.ahead[self.id]

    def _held(self, scene: Mapping[str, State]) -> dict[int, State]:
        """The states that a scene has for the lights of this chain."""
        find, board = er.async_get(self.hass).async_get_entity_id, self.coordinator.id
        ids = (self.chain.id, *(segment.id for segment in self.chain.segments))
        names = {each: find(Platform.LIGHT, DOMAIN, unique_id(board, each, None)) for each in ids}
        return {each: scene[name] for each, name in names.items() if name and name in scene}

    def as_saved(self, state: State, timing: Timing) -> Request | None:
        """What brings back the whole look that a scene's state holds, if it does."""
        if self.queue.old or not (saved := SavedLook.in_scene(state, self.id)):
            return None
        picture = self.coordinator.keeper.copies.looks.picture(self.chain, saved.picture)
        change, gone = saved.restoring(state, self.chain, self.snapshot, picture)
        return Request(replace(change, timing=timing), gone)


def _stepped(change: Change, before: int, step: Mapping[str, float]) -> Change:
    """A chain's change by a step from its own brightness. A group steps from its members' mean."""
    if ATTR_BRIGHTNESS_STEP in step:
        after = before + round(step[ATTR_BRIGHTNESS_STEP])
    else:
        after = round((round(before / 255 * 100) + step[ATTR_BRIGHTNESS_STEP_PCT]) / 100 * 255)
    fields = change.whole | {"on": True, "brightness": min(after, 255)}
    return Change(
        fields if after > 0 else {"on": False}, timing=change.timing, spared=change.spared
    )
