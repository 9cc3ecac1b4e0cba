"""The chains and segments that a board is set up with, and the room that they leave."""

from collections.abc import Container, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Self

from . import light_settings
from .description import Chip
from .errors import ProtocolError
from .joins import SETTING, Membership
from .reading import Json, each, get, number, optional
from .shapes import Shape, shape_from

_MOST_PIXELS = 65535


def _join_in(data: Json) -> Membership | None:
    return Membership.from_json(join) if (join := optional(data, SETTING, dict)) else None


@dataclass(frozen=True)
class Segment:
    id: int
    name: str
    start: int
    pixels: int
    settings: Json  # Every field, as the device has it.
    join: Membership | None = None

    @classmethod
    def from_json(cls, data: Json) -> Self:
        return cls(
            id=get(data, "id", int),
            name=get(data, "name", str),
            start=number(data, "start", 0, _MOST_PIXELS),
            pixels=number(data, "pixels", 1, _MOST_PIXELS),
            settings=data,
            join=_join_in(data),
        )


@dataclass(frozen=True)
class Chain:
    id: int
    name: str
    chip: Chip
    pixels: int
    pins: tuple[int, ...]
    ddp: bool
    segments: tuple[Segment, ...]
    settings: Json
    shape: Shape | None = None
    join: Membership | None = None

    @classmethod
    def from_json(cls, data: Json, chips: Mapping[str, Chip]) -> Self:
        pins = (get(data, "data_pin", int), optional(data, "clock_pin", int))
        for name in ("budget_ma", *light_settings.OF_NEW_CHAIN):  # They are read from `settings`.
            optional(data, name, str if name in ("dimming", "whites") else int)
        if (chip := chips.get(get(data, "chip", str))) is None:
            raise ProtocolError("The device has a chain of a chip that it did not describe")
        pixels, described = number(data, "pixels", 1, _MOST_PIXELS), optional(data, "shape", dict)
        return cls(
            id=get(data, "id", int),
            name=get(data, "name", str),
            chip=chip,
            pixels=pixels,
            pins=tuple(pin for pin in pins if pin is not None),
            ddp=get(data, "ddp", bool),
            segments=tuple(map(Segment.from_json, each(data, "segments", dict))),
            settings=data,
            shape=shape_from(described, pixels) if described else None,
            join=_join_in(data),
        )

    @property
    def has_joins(self) -> bool:
        """Whether it, or any of its segments, is part of a join."""
        return bool(self.join) or any(segment.join for segment in self.segments)

    def is_covered(self, running: Container[int]) -> bool:
        """Whether the segments that run leave the chain no pixel of its own."""
        return sum(each.pixels for each in self.segments if each.id in running) >= self.pixels

    def ranges_of(self, part_id: int) -> list[range]:
        """A segment's LEDs, or for the chain's id, those outside all segments."""
        spans = {each.id: self._spans(each) for each in self.segments}
        if part_id in spans:
            return spans[part_id]
        taken = [span for each in spans.values() for span in each]
        edges = [0, *sorted(e for s in taken for e in (s.start, s.stop)), self.pixels]
        return [range(a, b) for a, b in zip(edges[::2], edges[1::2], strict=True) if a < b]

    def _spans(self, segment: Segment) -> list[range]:
        """Two, if it runs past the last LED of a ring and goes on at the first."""
        end = segment.start + segment.pixels
        if end <= self.pixels:
            return [range(segment.start, end)]
        return [range(segment.start, self.pixels), range(end - self.pixels)]

    def shape_of(self, light_id: int) -> Shape | None:
        """A light's own picture, with its places in the order of its preview."""
        return self._segment_shapes.get(light_id, self.shape)

    @cached_property
    def _segment_shapes(self) -> dict[int, Shape]:
        """Kept, since every state write and every frame of the card asks for one."""
        if self.shape is None:
            return {}
        return {
            each.id: self.shape.part(
                [led for span in self._spans(each) for led in span],
                reverse=bool(each.settings.get("reverse")),
            )
            for each in self.segments
        }

    @property
    def light(self) -> Json:
        """Its dimming, whites and current, with the defaults filled in."""
        return light_settings.in_effect(self.settings)

    @property
    def worst_case_ma(self) -> int:
        return self.chip.worst_case_ma(self.pixels, self.settings)

    @property
    def whites(self) -> str:
        """How a kelvin is mixed: from the `chip`'s own figures, or as for an `srgb` screen."""
        return str(self.light["whites"])

    @property
    def white_kelvin(self) -> int:
        """Of an RGBW chip's white emitter."""
        return int(self.light["white_kelvin"])


@dataclass(frozen=True)
class Room:
    """What the board's memory could still take. Pixels are RGB ones on one wire."""

    percent: int
    pixels: int
    new_chain_pixels: int
    segments: int
    # How many more leave room to paint every pixel. Below zero, so many are too many for that.
    painted_pixels: int | None = None
    spare_bytes: int | None = None

    @classmethod
    def from_json(cls, data: Json) -> Self:
        return cls(
            percent=get(data, "percent", int),
            pixels=get(data, "pixels", int),
            new_chain_pixels=get(data, "new_chain_pixels", int),
            segments=get(data, "segments", int),
            painted_pixels=optional(data, "painted_pixels", int),
            spare_bytes=optional(data, "spare_bytes", int),
        )
