"""JSON, in and out."""

import json

from micropython import const

from pixelchain.system.scheduler import give_way

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from pixelchain.hints import Json

PIECE_BYTES = const(127)  # With its closing zero, a whole number of the heap's blocks.
_PLAIN = (int, str, bool)


def parse_object(source: Any) -> Json:
    """Parse one JSON object from a buffer or from a file, or raise ValueError."""
    try:
        value = json.load(source) if hasattr(source, "read") else json.loads(source)
    except TypeError:  # A key that cannot be hashed.
        value = None
    if type(value) is not dict:
        raise ValueError("not a JSON object")
    return value


def json_pieces(value: Any, pieces: list[bytes]) -> list[bytes]:
    """Add the value's JSON in short pieces, since a busy heap has no large gaps.

    A generator counts as a list.
    """
    if not _long(value):
        _add(pieces, json.dumps(value, separators=(",", ":")))
        return pieces
    keyed, comma = type(value) is dict, ""
    _add(pieces, "{" if keyed else "[")
    for item in value:
        _add(pieces, f'{comma}"{item}":' if keyed else comma)
        give_way()
        json_pieces(value[item] if keyed else item, pieces)
        comma = ","
    _add(pieces, "}" if keyed else "]")
    return pieces


def _add(pieces: list[bytes], text: str) -> None:
    if pieces and len(pieces[-1]) + len(text) <= PIECE_BYTES:
        pieces[-1] += text.encode()
    else:
        pieces.append(text.encode())


def _long(value: Any) -> bool:
    kind = type(value)
    if kind is dict:
        for item in value.values():
            if type(item) is dict or (type(item) not in _PLAIN and _long(item)):
                return True
    elif kind is list and value:
        return len(value) > (1 if type(value[0]) is dict else 8) or _long(value[0])
    return hasattr(value, "send")
