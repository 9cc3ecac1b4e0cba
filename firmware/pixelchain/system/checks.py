"""Checks of JSON values. Each returns the value, or raises Refused with the field's name."""

from pixelchain.system.errors import Refused

ON_DEMAND = "commands"
TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from pixelchain.hints import Json


def invalid(field: str, expected: str) -> Refused:
    return Refused("invalid_value", "{field} must be {expected}", field=field, expected=expected)


def integer(field: str, value: Any, low: int, high: int) -> int:
    if type(value) is not int or not low <= value <= high:
        raise invalid(field, f"a whole number from {low} to {high}")
    return value


def integers(field: str, value: Any, count: int, low: int, high: int) -> list[int]:
    if type(value) is not list or len(value) != count:
        raise invalid(field, f"a list of {count} numbers")
    return [integer(field, item, low, high) for item in value]


def boolean(field: str, value: Any) -> bool:
    if type(value) is not bool:
        raise invalid(field, "true or false")
    return value


def choice(field: str, value: Any, options: Any) -> str:
    if type(value) is not str or value not in options:
        raise invalid(field, "one of " + ", ".join(options))
    return value


def items(field: str, value: Any) -> list[Any]:
    if type(value) is not list:
        raise invalid(field, "a list")
    return value


def record(field: str, value: Any, known: Any = None) -> Json:
    """Check for an object whose keys are all in `known`, if that is given."""
    if type(value) is not dict:
        raise invalid(field, "an object")
    for key in value:
        # MicroPython's JSON parser lets keys of any type through.
        if type(key) is not str or (known and key not in known):
            raise Refused("unknown_field", "{field} is not a field here", field=str(key)[:32])
    return value
