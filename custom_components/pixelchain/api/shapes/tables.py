"""A shape as a board has it: a table with the description after it, and a stub that names them."""

import json
import zlib
from contextlib import suppress
from dataclasses import dataclass
from typing import Self

from ..errors import ProtocolError
from ..reading import Json, get, number, optional
from .descriptions import as_map, shape_from
from .shape import MOST_PLACES, BadShapeError, Shape

MOST_DESCRIPTION_BYTES = 4096
_CRC_BITS = 0x3FFFFFFF


def crc_of(content: bytes) -> int:
    return zlib.crc32(content) & _CRC_BITS


@dataclass(frozen=True)
class Table:
    content: bytes
    leds: int
    width: int
    height: int
    ring: bool

    @classmethod
    def of(cls, description: Json, leds: int) -> Self:
        shape = shape_from(description, leds)
        # A map's places are in the table already, and would not fit after it.
        kept = {field: value for field, value in description.items() if field != "places"}
        text = json.dumps(kept, separators=(",", ":"), sort_keys=True)
        return cls(shape.to_table() + text.encode(), leds, shape.width, shape.height, shape.ring)

    @classmethod
    def named_by(cls, chain: Json, content: bytes) -> Self:
        """For a chain as a board has sent it."""
        stub, leds = get(chain, "shape", dict), get(chain, "pixels", int)
        if not 0 < 2 * leds <= len(content):
            raise ProtocolError("The device sent a shape for another number of LEDs")
        width, height = (number(stub, side, 1, MOST_PLACES) for side in ("width", "height"))
        return cls(content, leds, width, height, bool(optional(stub, "ring", bool)))

    @property
    def crc(self) -> int:
        return crc_of(self.content)

    @property
    def stub(self) -> Json:
        stub = {"crc": self.crc, "width": self.width, "height": self.height}
        return stub | ({"ring": True} if self.ring else {})

    def description(self) -> Json:
        """The user's. If another client has kept one that gives another table, then a map."""
        table, text = self.content[: 2 * self.leds], self.content[2 * self.leds :]
        shape = Shape.from_table(table, self.width, self.height, self.ring)
        mapped = as_map(shape)
        with suppress(ValueError, RecursionError, BadShapeError):
            if isinstance(kept := json.loads(text), dict):
                if kept.get("kind") == "map":
                    kept["places"] = mapped["places"]
                if shape_from(kept, self.leds) == shape:
                    return kept
        try:
            shape_from(mapped, self.leds)
        except BadShapeError as error:
            raise ProtocolError(f"The device sent a bad shape. {error}") from None
        return mapped
