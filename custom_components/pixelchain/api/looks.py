"""A look, which is all that a light shows, and the fields with which commands change one."""

import zlib
from dataclasses import dataclass, field
from typing import Required, Self, TypedDict, cast

from .errors import ProtocolError
from .reading import Json, each, get, number, optional

FEATURE = "look"
LENDING_FEATURE = "lending"  # With a null `preset`, the tuning lasts only as long as the effect.
PICTURE = "picture"
PATTERN = "pattern:"  # Before a pattern's name, wherever it is an effect.
PLAYLIST = "playlist:"  # Before a playlist's name, likewise.
TUNING = ("palette", "speed", "intensity")

# sRGB with any whites after it, warm before cool. Or kelvin.
LightColor = tuple[int, ...] | int


class Fields(TypedDict, total=False):
    """What a command names of a look."""

    on: bool
    brightness: int
    color: list[int] | int
    effect: str | None
    palette: str
    speed: int
    intensity: int
    preset: str | None
    direction: str
    joined: bool
    # These are for an entry of `parts`.
    across: bool
    exact: bool
    own_tuning: list[str | int]


class Timing(TypedDict, total=False):
    transition_ms: int
    flash: str


class Part(Fields):
    light: Required[int]


class SetFields(Fields, Timing, total=False):
    keep_segments: bool
    keep_fades: bool
    lit_only: bool
    nearest: bool
    spare: list[int]
    at_ms: int
    parts: list[Part]


def read_color(data: Json) -> LightColor:
    if not isinstance(data.get("color"), list):
        return number(data, "color", 1000, 40_000)
    color = each(data, "color", int)
    if len(color) < 3 or not all(0 <= value <= 255 for value in color):
        raise ProtocolError("The device sent a bad color")
    return color


def as_field(color: LightColor) -> list[int] | int:
    """A look's colour as a command has it."""
    return color if isinstance(color, int) else list(color)


def is_black(color: object) -> bool:
    return isinstance(color, list | tuple) and not any(color)


def scaled(brightness: int, wanted: int, brightest: int) -> int:
    """A part's brightness once the brightest part has the wanted one."""
    return min(max(round(brightness * wanted / brightest), 1), 255)


def stamp_of(picture: bytes) -> int:
    """What a device reports as `picture` while it has these values."""
    return zlib.crc32(picture) & 0x3FFFFFFF


def _tuning(data: Json) -> tuple[str, int, int]:
    speed, intensity = number(data, "speed", 0, 100), number(data, "intensity", 0, 100)
    return get(data, "palette", str), speed, intensity


@dataclass(frozen=True)
class Look:
    """Of one part of a chain: a segment, or the pixels outside all segments."""

    on: bool
    brightness: int
    color: LightColor
    effect: str | None
    palette: str = "auto"
    speed: int = 50
    intensity: int = 50
    preset: str | None = None  # It was chosen, and only the brightness has changed since.
    own_tuning: tuple[str, int, int] | None = None  # While a preset or the chain has lent another.
    across: bool = False  # A segment shows its share of an effect that is as long as its chain.
    direction: str = "auto"  # In which effects run on a shape.
    joined: bool = False  # It shows its share of an effect that is as large as its join.

    @classmethod
    def from_json(cls, data: Json) -> Self:
        own = optional(data, "own_tuning", list)
        return cls(
            get(data, "on", bool),
            number(data, "brightness", 1, 255),
            read_color(data),
            optional(data, "effect", str),
            *_tuning(_DEFAULTS | data),
            optional(data, "preset", str),
            _tuning(dict(zip(TUNING, own, strict=False))) if own else None,
            bool(optional(data, "across", bool)),
            optional(data, "direction", str) or "auto",
            bool(optional(data, "joined", bool)),
        )

    def to_json(self) -> Json:
        """Without the fields that have their defaults."""
        values = {k: list(v) if isinstance(v, tuple) else v for k, v in vars(self).items()}
        return {k: v for k, v in values.items() if k not in _DEFAULTS or v != _DEFAULTS[k]}

    def exactly(self) -> Fields:
        """The entry of `parts` that gives a light this look, whatever it had."""
        return cast(Fields, self.to_json() | {"exact": True})


_DEFAULTS: Json = {"effect": None, "palette": "auto", "speed": 50, "intensity": 50}
_DEFAULTS |= {"preset": None, "own_tuning": None, "across": False, "direction": "auto"}
_DEFAULTS |= {"joined": False}


@dataclass
class Change:
    """What should happen to a chain in one frame."""

    whole: Fields = field(default_factory=Fields)  # For the chain as one light.
    every_part: bool = False  # `whole` goes to dark parts too, and makes them all alike.
    parts: dict[int, Fields] = field(default_factory=dict)  # For single parts, after `whole`.
    timing: Timing = field(default_factory=Timing)
    pictures: dict[int, bytes] = field(default_factory=dict)  # A part gets its pixels of its one.
    # Parts whose tuning here is only for later, if they show a share of the chain's effect.
    for_later: frozenset[int] = frozenset()
    spared: frozenset[int] = frozenset()  # The segments that `whole` leaves alone.

    def timed(self, fields: Fields) -> SetFields:
        return cast(SetFields, {**fields, **self.timing})

    def one_by_one(self, chain_id: int) -> list[tuple[int, SetFields]]:
        """A light and the fields of a plain `set`, for the whole and then for each part."""
        commands = [(chain_id, self.timed(self.whole))] if self.whole else []
        if self.whole and self.spared:
            commands[0][1]["spare"] = sorted(self.spared)
        for light_id, fields in self.parts.items():
            commands.append((light_id, self.timed(fields)))
            if light_id == chain_id:
                commands[-1][1]["keep_segments"] = True
        return commands
