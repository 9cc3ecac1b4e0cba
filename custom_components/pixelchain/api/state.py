"""What a board's lights show now, and what ails the board."""

from dataclasses import dataclass, fields
from typing import Self

from .fixed_address import FixedAddress
from .looks import Look, read_color
from .reading import Json, each, get, number, optional


@dataclass(frozen=True)
class LightState:
    on: bool
    brightness: int
    color: tuple[int, ...] | int  # sRGB with any whites after it, warm before cool. Or kelvin.
    effect: str | None
    palette: str
    speed: int
    intensity: int
    # These are about a whole chain, and false for a segment.
    mixed: bool
    between_on: bool
    streaming: bool
    painted: bool
    limited: bool = False  # A power limit is dimming it.
    own: Look | None = None  # Of the pixels outside every segment. 0.1 does not tell.
    preset: str | None = None
    own_tuning: tuple[str, int, int] | None = None
    across: bool = False
    picture: int | None = None  # A stamp, which changes with the chain's picture.
    lead: int | None = None  # The id of the brightest lit part, while the parts differ.
    direction: str = "auto"
    joined: bool = False

    @property
    def look(self) -> Look:
        return Look(**{each.name: getattr(self, each.name) for each in fields(Look)})

    @classmethod
    def from_json(cls, data: Json) -> Self:
        own, look = optional(data, "own", dict), Look.from_json(data)
        return cls(
            on=get(data, "on", bool),
            brightness=number(data, "brightness", 1, 255),
            color=read_color(data),
            effect=optional(data, "effect", str),
            palette=get(data, "palette", str),
            speed=number(data, "speed", 0, 100),
            intensity=number(data, "intensity", 0, 100),
            mixed=bool(optional(data, "mixed", bool)),
            between_on=bool(optional(data, "between_on", bool)),
            streaming=bool(optional(data, "streaming", bool)),
            painted=bool(optional(data, "painted", bool)),
            limited=bool(optional(data, "limited", bool)),
            own=Look.from_json(own) if own else None,
            preset=look.preset,
            own_tuning=look.own_tuning,
            across=look.across,
            direction=look.direction,
            joined=look.joined,
            picture=optional(data, "picture", int),
            lead=optional(data, "lead", int),
        )


@dataclass(frozen=True)
class Problem:
    kind: str
    subject: str  # A file's name, a chain's id, "board" or "fixed_address".
    # How much of a chain that is too large runs.
    running_pixels: int = 0
    running_segments: int = 0
    lease: FixedAddress | None = None  # What the router gave in place of the fixed address.

    @classmethod
    def from_json(cls, data: Json) -> Self:
        lease = optional(data, "lease", dict)
        return cls(
            kind=get(data, "kind", str),
            subject=str(data.get("subject")),
            running_pixels=optional(data, "running_pixels", int) or 0,
            running_segments=optional(data, "running_segments", int) or 0,
            lease=FixedAddress.from_json(lease) if lease else None,
        )


@dataclass(frozen=True)
class Health:
    problems: tuple[Problem, ...] = ()
    on_trial: bool = False  # The running firmware is new, and may yet be rolled back.
    rejected_firmware: str | None = None
    restart_cause: str | None = None

    @classmethod
    def from_json(cls, data: Json) -> Self:
        return cls(
            problems=tuple(map(Problem.from_json, each(data, "problems", dict))),
            on_trial=get(data, "on_trial", bool),
            rejected_firmware=optional(data, "rejected_firmware", str),
            restart_cause=optional(data, "restart_cause", str),
        )
