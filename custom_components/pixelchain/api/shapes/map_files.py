"""Reads a map from WLED's ledmap.json, or from a list of coordinates in JSON or CSV."""

import json
import math
import re
from itertools import pairwise

from ..reading import Json
from .descriptions import as_map, check_count, check_lit
from .shape import MOST_PLACES, MOST_SIDE, BadShapeError, Place, Shape, bad_entry, check_size, fits

MOST_FILE_BYTES = 1 << 20
_FARTHEST = 1e9
_QUOTED = 40  # Characters of a wrong entry.
_Point = tuple[float, float] | None


def read_map(content: bytes, leds: int) -> Json:
    """The description of a chain with so many LEDs. Those that the file leaves out stay dark."""
    if len(content) > MOST_FILE_BYTES:
        raise _unreadable("it is larger than 1 MB")
    try:
        text = content.decode(json.detect_encoding(content)).strip()
    except UnicodeDecodeError:
        raise _unreadable("it is not text") from None
    if not text.startswith(("{", "[")):
        shape = _from_points(_csv_points(text), leds)
    elif isinstance(document := _parsed(text), list):
        shape = _from_points([_json_point(each, n) for n, each in enumerate(document)], leds)
    else:
        shape = _from_ledmap(document, leds)
    check_lit(shape.places)
    return as_map(shape)


def _unreadable(reason: str) -> BadShapeError:
    return BadShapeError("map_unreadable", "The file is not a map: {reason}", reason=reason)


def _whole_if_it_is(written: str) -> float:
    """Scripts write an LED's number as 3.0."""
    return int(value) if (value := float(written)).is_integer() else value


def _parsed(text: str) -> Json | list[object]:
    try:
        document: Json | list[object] = json.loads(text, parse_float=_whole_if_it_is)
    except json.JSONDecodeError as error:
        raise _unreadable(f"line {error.lineno} has a mistake near column {error.colno}") from None
    except (ValueError, RecursionError):
        raise _unreadable("it is not JSON") from None
    return document


def _from_ledmap(document: Json, leds: int) -> Shape:
    """WLED lists the places row by row, each with the number of its LED."""
    if not isinstance(entries := document.get("map"), list) or not entries:
        raise _unreadable('it has no list called "map"')
    width, height = document.get("width"), document.get("height")
    for field, side in (("width", width), ("height", height)):
        if side is not None and (type(side) is not int or side < 1):
            raise bad_entry(field, "a whole number above 0")
    width = width or math.ceil(len(entries) / (height or 1))
    height = height or math.ceil(len(entries) / width)
    if len(entries) > width * height:
        raise bad_entry("map", f"no longer than the width times the height, {width * height}")
    width = max(width, leds) if height == 1 else width
    check_size(width, height)
    # Past the list's end, WLED gives a place the LED of the same number.
    places: list[Place] = [
        (led % width, led // width) if len(entries) <= led < width * height else None
        for led in range(leds)
    ]
    for index, led in enumerate(entries):
        if type(led) is not int or not -1 <= led < leds:
            raise bad_entry(f"map[{index}]", f"-1, or an LED from 0 to {leds - 1}")
        if led >= 0:  # WLED draws the places in order, so an LED that has two shows the last.
            places[led] = (index % width, index // width)
    return Shape(width, height, False, tuple(places))


def _point(values: list[object], field: str, written: str) -> _Point:
    """A third number is a depth, which a picture does not have."""
    numbers = [v for v in values if isinstance(v, int | float) and not isinstance(v, bool)]
    if not 1 <= len(numbers) == len(values) <= 3 or not all(abs(n) < _FARTHEST for n in numbers):
        shown = written if len(written) <= _QUOTED else written[:_QUOTED] + "…"
        raise _unreadable(f"{field} must be the numbers x and y, and is {shown}")
    return numbers[0], numbers[1] if len(numbers) > 1 else 0


def _json_point(entry: object, index: int) -> _Point:
    if entry is None:
        return None
    values = [entry.get("x"), entry.get("y")] if isinstance(entry, dict) else entry
    return _point(values if isinstance(values, list) else [], f"entry [{index}]", json.dumps(entry))


def _number(cell: str) -> float | None:
    try:
        return float(cell.replace(",", "."))
    except ValueError:
        return None


def _cells(line: str) -> list[str]:
    """Where semicolons or tabs part the cells, a comma is a decimal one."""
    separator = next((each for each in ";\t," if each in line), " +")
    return [cell.strip(' "').lower() for cell in re.split(separator, line.strip(" "))]


def _columns(cells: list[str]) -> tuple[int, int] | None:
    """Those of x and y, if this is a heading. A unit may follow a name, as in "x (mm)"."""
    names = [re.split(r" *[(\[]", cell)[0] for cell in cells]
    return (names.index("x"), names.index("y")) if {"x", "y"} <= set(names) else None


def _csv_points(text: str) -> list[_Point]:
    lines = [(n, line) for n, line in enumerate(text.splitlines(), 1) if line.strip(" ")]
    if lines and lines[0][1].lower().startswith("sep="):  # Excel's hint of the separator.
        del lines[0]
    for index, (_, line) in enumerate(lines):  # A title may stand above the heading.
        if columns := _columns(cells := _cells(line)):
            return [_csv_point(n, line, columns) for n, line in lines[index + 1 :]]
        if any(cells) and all(_number(cell) is not None for cell in cells if cell):
            break
    return [_csv_point(n, line, None) for n, line in lines]


def _csv_point(number: int, line: str, columns: tuple[int, int] | None) -> _Point:
    cells = _cells(line)
    if columns:
        cells = [cells[at] if at < len(cells) else "?" for at in columns]
    while len(cells) > 2 and not cells[-1]:  # A spreadsheet's empty columns.
        cells.pop()
    if not any(cells):
        return None
    return _point(list(map(_number, cells)), f"line {number}", line.strip())


def _from_points(points: list[_Point], leds: int) -> Shape:
    check_count(max(len(points), leds), leds)
    if not (lit := [point for point in points if point]):
        raise _unreadable("it has no coordinates")
    left, top = min(x for x, _ in lit), min(y for _, y in lit)
    across, down = max(x for x, _ in lit) - left, max(y for _, y in lit) - top
    scale = _scale(lit, across, down)
    places = [p and (round((p[0] - left) * scale), round((p[1] - top) * scale)) for p in points]
    places += [None] * (leds - len(places))
    return Shape(round(across * scale) + 1, round(down * scale) + 1, False, tuple(places))


def _scale(lit: list[tuple[float, float]], across: float, down: float) -> float:
    """Whole numbers stay as they are if they fit. Otherwise, neighbours come a pixel apart."""
    is_whole = all(x == int(x) and y == int(y) for x, y in lit)
    if is_whole and fits(int(across) + 1, int(down) + 1):
        return 1
    steps = sorted(max(abs(a[0] - b[0]), abs(a[1] - b[1])) for a, b in pairwise(lit))
    if not (steps := [step for step in steps if step > 1 / _FARTHEST]):
        return 0
    longest = MOST_SIDE if down else MOST_PLACES
    scale = min(1 / steps[len(steps) // 2], (longest - 1) / max(across, down))
    while not fits(round(across * scale) + 1, round(down * scale) + 1):
        scale *= 0.99
    return scale
