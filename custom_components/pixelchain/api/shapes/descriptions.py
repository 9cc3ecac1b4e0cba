"""Checks a user's description of a shape, and works out the place of each LED."""

from collections.abc import Iterable, Mapping
from typing import Any

from ..reading import Json
from .shape import MOST_PLACES, BadShapeError, Place, Shape, bad_entry, check_size

CORNERS = ("top_left", "top_right", "bottom_left", "bottom_right")
MOST_GAPS = 64  # Of each kind, so that a board has room to keep the description.
DEFAULTS: Mapping[str, Json] = {
    "line": {
        "ring": False,
        "offset": 0,
        "mirror": False,
        "group": 1,
        "every": 1,
        "dark": [],
        "distances": [],
    },
    "matrix": {
        "width": None,
        "height": None,
        "corner": "top_left",
        "columns": False,
        "serpentine": True,
    },
    "map": {"width": None, "height": None, "places": None, "ring": False},
}


def shape_from(description: object, leds: int) -> Shape:
    """The shape of a chain with so many LEDs. Raises a BadShapeError that names what is wrong."""
    kind = description.get("kind") if isinstance(description, dict) else None
    if not isinstance(description, dict) or not isinstance(kind, str) or kind not in DEFAULTS:
        raise bad_entry("kind", "line, matrix or map")
    for field in description:
        if field != "kind" and field not in DEFAULTS[kind]:
            raise bad_entry(str(field), f"left out of a {kind}")
    build = {"line": _line, "matrix": _matrix, "map": _map}[kind]
    return build(in_full(description), leds)


def in_full(description: Json) -> Json:
    """With the defaults of its kind filled in."""
    return DEFAULTS[description["kind"]] | description


def is_length(leds: object) -> bool:
    """Whether a chain's `pixels` is a number that a shape can be worked out for."""
    return type(leds) is int and 0 < leds <= 0xFFFF


def check_lit(places: Iterable[Place]) -> None:
    if not any(places):
        raise BadShapeError("shape_all_dark", "The shape leaves no LED lit")


def as_map(shape: Shape) -> Json:
    """The description that lists every place."""
    places = [place and list(place) for place in shape.places]
    described = {"kind": "map", "width": shape.width, "height": shape.height, "places": places}
    return described | ({"ring": True} if shape.ring else {})


def _whole(value: object, field: str, low: int, high: int = MOST_PLACES) -> int:
    if type(value) is not int or not low <= value <= high:
        raise bad_entry(field, f"a whole number from {low} to {high}")
    return value


def _flag(fields: Json, field: str) -> bool:
    if not isinstance(value := fields[field], bool):
        raise bad_entry(field, "true or false")
    return value


def _pair(value: object, field: str) -> tuple[Any, Any]:
    if not isinstance(value, list | tuple) or len(value) != 2:
        raise bad_entry(field, "a pair of numbers")
    return value[0], value[1]


def _gaps(fields: Json, field: str) -> list[tuple[int, int]]:
    if not isinstance(given := fields[field], list | tuple) or len(given) > MOST_GAPS:
        raise bad_entry(field, f"a list of at most {MOST_GAPS} pairs")
    pairs = [_pair(each, f"{field}[{n}]") for n, each in enumerate(given)]
    return [
        (_whole(led, f"{field}[{n}][0]", 0, 0xFFFF), _whole(count, f"{field}[{n}][1]", 1))
        for n, (led, count) in enumerate(pairs)
    ]


def _size(fields: Json) -> tuple[int, int]:
    width, height = _whole(fields["width"], "width", 1), _whole(fields["height"], "height", 1)
    check_size(width, height)
    return width, height


def _check_reach(field: str, needed: int, leds: int) -> None:
    if needed > leds:
        message = "The shape's {field} needs {needed} LEDs, and the chain has {leds}"
        raise BadShapeError("shape_outside", message, field=field, needed=needed, leds=leds)


def check_count(needed: int, leds: int) -> None:
    if needed != leds:
        wanted = "1 LED" if needed == 1 else "{needed} LEDs"
        message = "The shape is for " + wanted + ", and the chain has {leds}"
        raise BadShapeError("shape_length", message, needed=needed, leds=leds)


def _line(fields: Json, leds: int) -> Shape:
    ring, offset = _flag(fields, "ring"), _whole(fields["offset"], "offset", 0, 0xFFFF)
    group, every = _whole(fields["group"], "group", 1), _whole(fields["every"], "every", 1)
    _check_reach("offset", offset + 1, leds)
    dark: set[int] = set()
    for n, (first, count) in enumerate(_gaps(fields, "dark")):
        _check_reach(f"dark[{n}]", first + count, leds)
        dark.update(range(first, first + count))
    distances: dict[int, int] = {}
    for n, (led, pixels) in enumerate(_gaps(fields, "distances")):
        _check_reach(f"distances[{n}]", led + 1, leds)
        distances[led] = distances.get(led, 0) + pixels

    width = distances.pop(offset, 0) if not ring else 0
    closing = distances.pop(offset, 0)  # On a ring it comes last, so that the first LED is pixel 0.
    xs: dict[int, int] = {}
    counted = 0
    for led in (*range(offset, leds), *range(offset)):
        if led in distances:  # No group reaches across a distance.
            width, counted = width + distances[led], 0
        if led in dark:
            continue
        in_period = counted % (group * every)
        width += in_period == 0
        if in_period < group:
            xs[led] = width - 1
        counted += 1
    width += closing
    if _flag(fields, "mirror"):
        xs = {led: min(x, width - 1 - x) for led, x in xs.items()}
        width = (width + 1) // 2
    places = tuple((xs[led], 0) if led in xs else None for led in range(leds))
    check_lit(places)
    check_size(width, 1)
    return Shape(width, 1, ring, places)


def _matrix(fields: Json, leds: int) -> Shape:
    width, height = _size(fields)
    if (corner := fields["corner"]) not in CORNERS:
        raise bad_entry("corner", f"one of {', '.join(CORNERS)}")
    columns, serpentine = _flag(fields, "columns"), _flag(fields, "serpentine")
    check_count(width * height, leds)
    length = height if columns else width
    places: list[Place] = []
    for led in range(leds):
        run, along = divmod(led, length)
        if serpentine and run % 2:
            along = length - 1 - along
        x, y = (run, along) if columns else (along, run)
        x = width - 1 - x if corner.endswith("right") else x
        places.append((x, height - 1 - y if corner.startswith("bottom") else y))
    return Shape(width, height, False, tuple(places))


def _map(fields: Json, leds: int) -> Shape:
    width, height = _size(fields)
    if not isinstance(given := fields["places"], list | tuple):
        raise bad_entry("places", "a list with an entry for each LED")
    check_count(len(given), leds)

    def place(entry: object, field: str) -> Place:
        x, y = _pair(entry, field)
        return _whole(x, f"{field}[0]", 0, width - 1), _whole(y, f"{field}[1]", 0, height - 1)

    places = [None if e is None else place(e, f"places[{n}]") for n, e in enumerate(given)]
    return Shape(width, height, _flag(fields, "ring"), tuple(places))
