"""Typed reading of what a device sends. Fields that nobody asks for are ignored."""

from typing import Any, TypeVar

from .errors import ProtocolError

Json = dict[str, Any]
_T = TypeVar("_T")
_LARGEST = 1 << 53


def _checked(key: str, value: object, kind: type[_T]) -> _T:
    if type(value) is not kind or (isinstance(value, int) and abs(value) > _LARGEST):
        raise ProtocolError(f"The device sent a bad {key}")
    if isinstance(value, str) and any("\ud800" <= c <= "\udfff" for c in value):
        raise ProtocolError(f"The device sent a {key} that is not Unicode")
    return value


def get(data: Json, key: str, kind: type[_T]) -> _T:
    return _checked(key, data.get(key), kind)


def optional(data: Json, key: str, kind: type[_T]) -> _T | None:
    return None if data.get(key) is None else get(data, key, kind)


def each(data: Json, key: str, kind: type[_T]) -> tuple[_T, ...]:
    return tuple(_checked(key, item, kind) for item in optional(data, key, list) or ())


def number(data: Json, key: str, low: int, high: int) -> int:
    value = get(data, key, int)
    if not low <= value <= high:
        raise ProtocolError(f"The device sent a {key} of {value}")
    return value
