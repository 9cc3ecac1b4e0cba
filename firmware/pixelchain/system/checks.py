"""Checks of JSON values. Each returns the value, or raises Refused with the field's name."""

from pixelchain.system.errors import Refused, spelt

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from pixelchain.hints import Json


def invalid(field: str, expected: str, rule: str = "other", **limits: object) -> Refused:
    """`rule` and its limits let a client say `expected` in its own language."""
    expected = spelt(expected)
    return Refused(
        "invalid_value",
        "{field} must be {expected}",
        field=field,
        expected=expected.format(**limits) if limits else expected,
        rule=rule,
        **limits,
    )


def integer(field: str, value: Any, low: int, high: int) -> int:
    if type(value) is not int or not low <= value <= high:
        raise invalid(field, "a whole number from {low} to {high}", "integer", low=low, high=high)
    return value


def integers(field: str, value: Any, count: int, low: int, high: int) -> list[int]:
    if type(value) is not list or len(value) != count:
        raise invalid(field, "a list of {count} numbers", "numbers", count=count)
    for item in value:
        integer(field, item, low, high)
    return value


def boolean(field: str, value: Any) -> bool:
    if type(value) is not bool:
        raise invalid(field, "true or false", "boolean")
    return value


def flag(message: Json, field: str) -> bool:
    return boolean(field, message.get(field, False))


def choice(field: str, value: Any, options: Any) -> str:
    if type(value) is not str or value not in options:
        raise invalid(field, "one of {options}", "choice", options=", ".join(options))
    return value


def items(field: str, value: Any) -> list[Any]:
    if type(value) is not list:
        raise invalid(field, "a list", "list")
    return value


def record(field: str, value: Any, known: Any = None) -> Json:
    """Check for an object whose keys are all in `known`, if that is given."""
    if type(value) is not dict:
        raise invalid(field, "an object", "object")
    for key in value:
        # MicroPython's JSON parser lets keys of any type through.
        if type(key) is not str or (known and key not in known):
            raise Refused("unknown_field", "{field} is not a field here", field=str(key)[:32])
    return value


def command(message: Json, *fields: str) -> None:
    """Check that a command has no fields but these, and those that every command may have."""
    record("message", message, fields + ("type", "id", "deadline_ms", "attachment"))
