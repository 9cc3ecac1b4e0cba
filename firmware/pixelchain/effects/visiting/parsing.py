"""Reads the JSON of an effect, a palette or a preset."""

import json

from micropython import const

from pixelchain.effects.visiting import catalog
from pixelchain.system import checks
from pixelchain.system.visiting.json_reader import PieceReader, brackets_in

TYPE_CHECKING = False
if TYPE_CHECKING:
    from pixelchain.hints import Json

_MOST_BRACKETS = const(100)


def parsed(pieces: list[bytearray]) -> Json:
    brackets = brackets_in(pieces)
    try:
        if brackets <= _MOST_BRACKETS and sum(map(len, pieces)) <= catalog.MAX_SOURCE_BYTES:
            return checks.record("attachment", json.load(PieceReader(iter(pieces))))
    except (ValueError, TypeError):
        pass
    raise checks.invalid("attachment", "a JSON object of 3,000 bytes and 100 brackets at most")
