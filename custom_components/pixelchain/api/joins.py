"""Joins: chains and segments, of any boards, that show one picture between them.

Each part's settings say where it lies in the whole, so no board needs to know of the others.
"""

import secrets
import zlib
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass
from typing import Self

from .reading import Json, get, number
from .shapes.shape import MOST_PLACES, MOST_SIDE, BadShapeError, fits

FEATURE = "joins"
SETTING = "join"
MOST_PARTS = 64
HIGHEST_ID = 0x3FFFFFFF


def new_id() -> int:
    return 1 + secrets.randbelow(HIGHEST_ID)


def id_for(name: str) -> int:
    """For a join that must get the same id each time that it is made."""
    return 1 + zlib.crc32(name.encode()) // 8


@dataclass(frozen=True)
class Part:
    """A light's own size, and how its user lays it beside the part before."""

    width: int
    height: int = 1
    row: int = 0  # Parts with the same row lie side by side, and rows lie under each other.
    gap: int = 0  # So many pixels with no LEDs come before it. Below 0, it overlaps.
    reverse: bool = False


@dataclass(frozen=True)
class Membership:
    """The `join` of a chain or a segment."""

    id: int
    name: str
    parts: int
    order: int
    row: int
    gap: int
    reverse: bool
    x: int
    y: int
    width: int  # Of the whole, as is the next.
    height: int

    @classmethod
    def from_json(cls, data: Json) -> Self:
        places = {name: number(data, name, 0, MOST_PLACES) for name in ("row", "x", "y")}
        return cls(
            id=number(data, "id", 1, HIGHEST_ID),
            name=get(data, "name", str),
            parts=number(data, "parts", 1, 255),
            order=number(data, "order", 0, 255),
            gap=number(data, "gap", -MOST_PLACES, MOST_PLACES),
            reverse=get(data, "reverse", bool),
            width=number(data, "width", 1, MOST_PLACES),
            height=number(data, "height", 1, MOST_SIDE),
            **places,
        )

    def to_json(self) -> Json:
        return asdict(self)

    @property
    def pixels(self) -> int:
        return self.width * self.height


def lay_out(
    join_id: int, name: str, parts: Sequence[Part], orders: Sequence[int] = ()
) -> list[Membership]:
    """Where each of these parts lies. Raises BadShapeError if the whole is too large.

    With `orders` they keep those numbers, so that a part that returns finds its place between them.
    """
    corners: dict[int, tuple[int, int]] = {}
    width = height = 0
    for row in sorted({part.row for part in parts}):
        x, own = 0, {order: part for order, part in enumerate(parts) if part.row == row}
        for order, part in own.items():
            corners[order] = max(0, x + part.gap), height
            x = corners[order][0] + part.width
            width = max(width, x)
        height += max(part.height for part in own.values())
    if not fits(width, height):
        message = "{name} would be {width} by {height}: over {most} places, or a side over {side}"
        size = {"width": width, "height": height, "most": MOST_PLACES, "side": MOST_SIDE}
        raise BadShapeError("join_too_large", message, name=name, **size)
    return [
        Membership(join_id, name, len(parts), order, p.row, p.gap, p.reverse, x, y, width, height)
        for n, (order, p) in enumerate(zip(orders or range(len(parts)), parts, strict=True))
        for x, y in [corners[n]]
    ]


def with_joins(chain: Json, joins: Mapping[int, Membership | None]) -> Json:
    """A chain's settings, with these joins for the lights that have these ids. None removes one.

    A board draws a picture with rows through a shape, so a straight chain gets that of a line.
    """

    def edited(part: Json) -> Json:
        if part.get("id") not in joins:
            return part
        rest = {field: value for field, value in part.items() if field != SETTING}
        return rest | ({SETTING: join.to_json()} if (join := joins[part["id"]]) else {})

    result = edited(chain) | {"segments": list(map(edited, chain.get("segments", ())))}
    has_rows = any((each.get(SETTING) or {}).get("height", 1) > 1 for each in parts_of(result))
    return result | ({"shape": {"kind": "line"}} if has_rows and not result.get("shape") else {})


def parts_of(chain: Json) -> list[Json]:
    """The settings of a chain, and those of each of its segments."""
    return [chain, *chain.get("segments", ())]


def ids_in(config: Json) -> set[int]:
    """The joins that a board's configuration has parts of."""
    parts = [part for chain in config["chains"] for part in parts_of(chain)]
    return {part[SETTING]["id"] for part in parts if part.get(SETTING)}


def members_in(config: Json, join_id: int) -> list[Json]:
    """The settings of a board's chains and segments that are parts of one join."""
    parts = [part for chain in config["chains"] for part in parts_of(chain)]
    return [part for part in parts if (part.get(SETTING) or {}).get("id") == join_id]
