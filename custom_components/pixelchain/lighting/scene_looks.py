"""The attribute `look`, with which a scene of a light holds all that the light showed.

Home Assistant saves every attribute in a scene, but hands back only the brightness, the colour and
the effect. Scenes store this one: never change what its version 1 means.
"""

import json
import zlib
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, Self

from homeassistant.components.light import ATTR_BRIGHTNESS, ATTR_EFFECT
from homeassistant.const import STATE_ON
from homeassistant.core import State

from ..api import Chain, Look, PixelChainError, Snapshot
from ..api.joins import MOST_PARTS
from ..api.looks import PICTURE, Change, Fields, scaled
from ..api.reading import Json, each, get, number, optional

ATTR_LOOK = "look"
# A segment's, while it shows its share of the chain's effect. Older scenes have only this one.
ATTR_ACROSS = "effect_runs_across"
_VERSION = 1
_COLORS = {"color_temp": "color_temp_kelvin", "rgb": "rgb_color"}
_COLORS |= {"rgbw": "rgbw_color", "rgbww": "rgbww_color"}


def _check(effect: object, color: object) -> int:
    return zlib.crc32(json.dumps([effect, color], default=str).encode())


def _range_of(part: Json) -> range:
    return range(start := get(part, "start", int), start + get(part, "pixels", int))


def saved_for_members(looks: Mapping[int, "SavedLook"]) -> Json:
    """A join's attribute, from the looks of its members by their order."""
    members = [{"order": order, **look.to_attribute()} for order, look in looks.items()]
    return {"version": _VERSION, "members": members}


def members_in(attribute: Any) -> list[Any]:
    """The members' attributes, if it is a join's."""
    members = attribute.get("members") if isinstance(attribute, Mapping) else None
    return [e for e in members if isinstance(e, Mapping)] if isinstance(members, list) else []


def saved_for_member(attribute: Any, order: int) -> Any:
    """One member's attribute out of its join's, if that has it."""
    return next((each for each in members_in(attribute) if each.get("order") == order), None)


def members_differ(saved: State, now: State) -> bool:
    """Whether a scene holds the whole look of a join, and that shows another."""
    for order in range(MOST_PARTS):
        then, present = (saved_for_member(s.attributes.get(ATTR_LOOK), order) for s in (saved, now))
        if look := SavedLook.from_attribute(present):
            state = State(saved.entity_id, saved.state, {**saved.attributes, ATTR_LOOK: then})
            if SavedLook.in_scene(state, next(iter(look.parts))) not in (look, None):
                return True
    return False


@dataclass(frozen=True)
class SavedLook:
    """The looks of a light's parts, by id and with its own first, and what they depend on."""

    parts: Mapping[int, Look | None]  # None for a dark one.
    brightness: int  # The light's, as is the next.
    check: int  # Of its effect and its colour. Whoever edits those in a scene means them.
    picture: int | None
    presets: Mapping[str, int]  # The CRC of each that a part shows.
    ranges: Mapping[int, range]  # The LEDs of each segment. On a ring, they may pass its end.

    @classmethod
    def of(
        cls, light_id: int, chain: Chain, snapshot: Snapshot, shown: tuple[int, str, object]
    ) -> Self:
        """`shown` is the brightness, the effect and the colour that the entity reports."""
        parts, library = snapshot.parts_of(chain), snapshot.library.of("preset")
        parts = parts if light_id == chain.id else {light_id: parts[light_id]}
        has_picture = any(look.on and look.effect == PICTURE for look in parts.values())
        chosen = {look.preset for look in parts.values() if look.on}
        return cls(
            {part_id: look if look.on else None for part_id, look in parts.items()},
            shown[0],
            _check(*shown[1:]),
            snapshot.lights[chain.id].picture if has_picture else None,
            {name: entry.crc for name, entry in library.items() if name in chosen},
            {
                segment.id: range(segment.start, segment.start + segment.pixels)
                for segment in chain.segments
                if light_id == chain.id and segment.id in parts
            },
        )

    def to_attribute(self) -> Json:
        """It holds nothing that YAML would change."""
        parts: list[Json] = [
            {"id": part_id, **(look.to_json() if look else {"on": False})}
            for part_id, look in self.parts.items()
        ]
        for part in parts:
            if pixels := self.ranges.get(part["id"]):
                part.update(start=pixels.start, pixels=len(pixels))
        data = {"version": _VERSION, "brightness": self.brightness, "check": self.check}
        more = {"picture": self.picture} if self.picture is not None else {}
        presets = [{"name": name, "crc": crc} for name, crc in self.presets.items()]
        return data | {"parts": parts} | more | ({"presets": presets} if presets else {})

    @classmethod
    def from_attribute(cls, attribute: Any) -> Self | None:
        """None for anything that `to_attribute` did not give."""
        try:
            data = json.loads(json.dumps(attribute))  # YAML has its own kinds of text and list.
            if not isinstance(data, dict) or data.get("version") != _VERSION:
                return None
            parts = {get(part, "id", int): part for part in each(data, "parts", dict)}
            return cls(
                {n: Look.from_json(part) if part.get("on") else None for n, part in parts.items()},
                number(data, "brightness", 1, 255),
                get(data, "check", int),
                optional(data, "picture", int),
                {get(p, "name", str): get(p, "crc", int) for p in each(data, "presets", dict)},
                {n: _range_of(part) for n, part in parts.items() if "start" in part},
            )
        except (PixelChainError, TypeError, ValueError):
            return None

    @classmethod
    def in_scene(cls, state: State, light_id: int) -> Self | None:
        """What a scene holds of a lit light, unless it was edited or copied from another light."""
        saved, attributes = cls.from_attribute(state.attributes.get(ATTR_LOOK)), state.attributes
        if not saved or state.state != STATE_ON or next(iter(saved.parts), None) != light_id:
            return None
        color = attributes.get(_COLORS.get(str(attributes.get("color_mode")), ""))
        return saved if saved.check == _check(attributes.get(ATTR_EFFECT), color) else None

    def restoring(
        self, state: State, chain: Chain, snapshot: Snapshot, picture: bytes | None
    ) -> tuple[Change, list[str]]:
        """The change that brings it back, and the effects in it that are gone."""
        light_id = next(iter(self.parts))
        ids = [light_id, *(s.id for s in chain.segments if light_id == chain.id)]
        hidden = chain.id if chain.is_covered(snapshot.lights) else None
        wanted = state.attributes.get(ATTR_BRIGHTNESS)
        wanted = wanted if isinstance(wanted, int) else self.brightness
        change, gone = Change(), []
        for part_id in ids:
            if not (look := self._look_for(part_id, chain)):
                change.parts[part_id] = {"on": False}
                continue
            look = replace(look, brightness=scaled(look.brightness, wanted, self.brightness))
            fitted = snapshot.fitted(look, chain, with_picture=picture is not None)
            change.parts[part_id] = self._fields(fitted, snapshot)
            if look.effect and not fitted.effect and part_id != hidden:
                gone.append(look.effect)
            if picture and fitted.effect == PICTURE:
                change.pictures[part_id] = picture
        return change, gone

    def _look_for(self, part_id: int, chain: Chain) -> Look | None:
        """The segments may have changed since. A part then has the look of its first pixel."""
        pixels = chain.ranges_of(part_id)
        if part_id in self.parts and (part_id != chain.id or not pixels):
            return self.parts[part_id]
        first = pixels[0].start
        laps = (first, first + chain.pixels) if chain.shape and chain.shape.ring else (first,)
        then = next((n for led in laps for n in self.ranges if led in self.ranges[n]), chain.id)
        look = self.parts[then]
        return replace(look, across=True) if look and then == chain.id != part_id else look

    def _fields(self, look: Look, snapshot: Snapshot) -> Fields:
        """A preset that was saved again since comes as it is now."""
        now = snapshot.library.of("preset").get(look.preset or "")
        if not now or now.crc == self.presets.get(look.preset or ""):
            return look.exactly()
        fields = Fields(on=look.on, brightness=look.brightness, preset=look.preset)
        return fields | {"across": look.across}
