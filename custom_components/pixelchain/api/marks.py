"""Marks: pixels that keep a colour of their own, whatever their light does."""

from dataclasses import dataclass
from typing import Self, TypedDict

from .link import CLOCK_PERIOD_MS
from .looks import as_field, read_color
from .reading import Json, get, optional

FEATURE = "marks"
LONGEST_S = 86_400


class MarkFields(TypedDict, total=False):
    count: int
    brightness: int
    blink: bool
    duration_ms: int
    joined: bool  # It is the join's, and counts in the join's pixels.


@dataclass(frozen=True)
class Mark:
    light: int
    name: str
    start: int
    count: int
    color: tuple[int, ...] | int  # As a look's.
    brightness: int
    blink: bool
    joined: bool
    lasts: bool = True  # It has no duration.
    deadline_ms: int | None = None  # By its board's clock.

    @classmethod
    def from_json(cls, data: Json) -> Self:
        return cls(
            light=get(data, "light", int),
            name=get(data, "name", str),
            start=get(data, "start", int),
            count=get(data, "count", int),
            color=read_color(data),
            brightness=get(data, "brightness", int),
            blink=get(data, "blink", bool),
            joined=get(data, "joined", bool),
            lasts="deadline_ms" not in data,
            deadline_ms=optional(data, "deadline_ms", int),
        )

    def left_ms(self, clock_ms: int) -> int:
        """How long one with a duration has yet to show."""
        left_ms = ((self.deadline_ms or 0) - clock_ms) % CLOCK_PERIOD_MS
        return left_ms if left_ms <= LONGEST_S * 1000 else 0

    def fields(self) -> MarkFields:
        """What sets it again, beside its light, name, start and colour."""
        return MarkFields(
            count=self.count, brightness=self.brightness, blink=self.blink, joined=self.joined
        )

    def to_attribute(self) -> Json:
        """As `pixelchain.mark` names it."""
        color = self.color if isinstance(self.color, int) else [*self.color[:3], *self.color[:2:-1]]
        place = {"name": self.name, "start": self.start, "count": self.count}
        return {**place, "color": color, "brightness": self.brightness, "blink": self.blink}

    def to_json(self) -> Json:
        named = {"light": self.light, "name": self.name, "start": self.start}
        return {**named, "color": as_field(self.color), **self.fields()}
