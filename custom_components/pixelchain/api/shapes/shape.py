"""A picture, and the place of each LED in it."""

import struct
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Self

from ..errors import RefusedError

MOST_PLACES = 4096
MOST_SIDE = 255  # Of a picture with more than one row.
_DARK = 0xFFFF

Place = tuple[int, int] | None


class BadShapeError(RefusedError):
    """The client refuses a shape before a board is asked. `code` and `details` translate it."""

    def __init__(self, code: str, message: str, /, **details: object) -> None:
        super().__init__(code, message.format_map(details), details)


def bad_entry(field: str, expected: str) -> BadShapeError:
    message = "The shape's {field} must be {expected}"
    return BadShapeError("shape_entry", message, field=field, expected=expected)


def fits(width: int, height: int) -> bool:
    return width * height <= MOST_PLACES and (height == 1 or max(width, height) <= MOST_SIDE)


def check_size(width: int, height: int) -> None:
    if not fits(width, height):
        message = "A shape of {width} by {height} has over {most} places, or a side over {side}"
        raise BadShapeError(
            "shape_too_large", message, width=width, height=height, most=MOST_PLACES, side=MOST_SIDE
        )


@dataclass(frozen=True)
class Shape:
    width: int
    height: int
    ring: bool
    places: tuple[Place, ...]  # For each LED, x and y from the top left. None if it stays dark.

    @property
    def pixels(self) -> int:
        return self.width * self.height

    def to_table(self) -> bytes:
        entries = [_DARK if place is None else place[0] + 256 * place[1] for place in self.places]
        return struct.pack(f"<{len(entries)}H", *entries)

    @classmethod
    def from_table(cls, table: bytes, width: int, height: int, ring: bool) -> Self:
        row = 256 if height > 1 else _DARK
        entries = struct.iter_unpack("<H", table)
        places = tuple(None if n == _DARK else (n % row, n // row) for (n,) in entries)
        return cls(width, height, ring, places)

    def part(self, leds: Iterable[int], *, reverse: bool = False) -> "Shape":
        """The picture of a segment with these LEDs: the box around those that are lit."""
        places = [self.places[led] for led in leds]
        if self.ring:
            places = self._unrolled(places)
        lit = [place for place in places if place] or [(0, 0)]
        xs, ys = [x for x, _ in lit], [y for _, y in lit]
        left, right, top, bottom = min(xs), max(xs), min(ys), max(ys)
        if reverse:
            own = [p and (right - p[0], bottom - p[1]) for p in reversed(places)]
        else:
            own = [p and (p[0] - left, p[1] - top) for p in places]
        return Shape(right - left + 1, bottom - top + 1, False, tuple(own))

    def _unrolled(self, places: list[Place]) -> list[Place]:
        """Those past the ring's seam count on from its width."""
        unrolled: list[Place] = []
        before = lap = 0
        for place in places:
            if place:
                if 2 * (before - place[0]) > self.width:
                    lap = self.width
                before = place[0]
            unrolled.append(place and (place[0] + lap, place[1]))
        return unrolled
