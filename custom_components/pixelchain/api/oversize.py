"""Refuses, in a board's own words, what is far past one of its limits.

A board has no room to read such a command, so it could only blame its memory. What is up to twice
too large is left to the board, whose limits a newer firmware may raise.
"""

from collections.abc import Mapping, Sized

from .errors import RefusedError

MOST_NAME_LENGTH, MOST_GRADIENT_COLORS, MOST_PALETTE_COLORS, MOST_LAYERS = 40, 64, 16, 5
_PALETTE = MOST_PALETTE_COLORS, f"a list of 2 to {MOST_PALETTE_COLORS} colours or kelvins"
_SAVED_LISTS = {
    "colors": _PALETTE,
    "palette": _PALETTE,
    "layers": (MOST_LAYERS, f"a list of 1 to {MOST_LAYERS} layers"),
}


def _is_far_past(most: int, value: Sized) -> bool:
    return len(value) > 2 * most


def _refusal(code: str, field: str, expected: str, **more: object) -> RefusedError:
    details = {"field": field, "expected": expected, **more}
    return RefusedError(code, f"{field} must be {expected}", details)


def bad_definition(field: str, expected: str) -> RefusedError:
    return _refusal("invalid_definition", field, expected, layer=0)


def checked_name(name: str) -> str:
    """The name to send. A board drops the spaces around it too."""
    if not isinstance(name, str) or not _is_far_past(MOST_NAME_LENGTH, name):
        return name
    if _is_far_past(MOST_NAME_LENGTH, name := name.strip()):
        expected = f"1 to {MOST_NAME_LENGTH} characters on one line"
        raise _refusal("invalid_value", "name", expected, rule="name", most=MOST_NAME_LENGTH)
    return name


def check_names(part: object) -> None:
    """Of a configuration, a chain, a segment or a button, and of those that it holds."""
    if isinstance(part, Mapping):
        checked_name(part.get("name", ""))
        for key in ("chains", "segments", "buttons"):
            for each in held if isinstance(held := part.get(key), list) else ():
                check_names(each)


def check_gradient(colors: Sized) -> None:
    if _is_far_past(MOST_GRADIENT_COLORS, colors):
        expected = f"2 to {MOST_GRADIENT_COLORS} colours for a gradient"
        raise _refusal("invalid_value", "colors", expected, rule="other")


def check_saved(item: object) -> None:
    """Of an effect or a palette."""
    for field, (most, expected) in _SAVED_LISTS.items():
        given = item.get(field) if isinstance(item, Mapping) else None
        if isinstance(given, list | tuple) and _is_far_past(most, given):
            raise bad_definition(field, expected)
