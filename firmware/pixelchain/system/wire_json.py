"""JSON, in and out."""

import json

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from pixelchain.hints import Json


def parse_object(source: Any) -> Json:
    """Parse one JSON object from bytes or from a file, or raise ValueError."""
    try:
        value = json.loads(source) if isinstance(source, bytes) else json.load(source)
    except TypeError:  # A key that cannot be hashed.
        value = None
    if type(value) is not dict:
        raise ValueError("not a JSON object")
    return value


def json_pieces(value: object, pieces: list[bytes]) -> list[bytes]:
    """Add the value's JSON in short pieces, since a busy heap has no large gaps."""
    if isinstance(value, dict) and _long(value):
        for index, key in enumerate(value):
            _add(pieces, ("," if index else "{") + f'"{key}":')
            json_pieces(value[key], pieces)
        _add(pieces, "}")
    elif isinstance(value, list) and _long(value):
        for index, item in enumerate(value):
            _add(pieces, "," if index else "[")
            json_pieces(item, pieces)
        _add(pieces, "]")
    else:
        _add(pieces, json.dumps(value, separators=(",", ":")))
    return pieces


def _add(pieces: list[bytes], text: str) -> None:
    if pieces and len(pieces[-1]) + len(text) < 160:
        pieces[-1] += text.encode()
    else:
        pieces.append(text.encode())


def _long(value: object) -> bool:
    if isinstance(value, dict):
        return any([isinstance(item, dict) or _long(item) for item in value.values()])
    if isinstance(value, list) and value and type(value[0]) is dict:
        return len(value) > 1 or _long(value[0])
    return isinstance(value, list) and len(value) > 8
