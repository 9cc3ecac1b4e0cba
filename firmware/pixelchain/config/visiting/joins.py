"""A light's `join`: where it lies in a larger picture, which other lights show the rest of."""

from pixelchain.config.visiting.fields import checked_fields
from pixelchain.config.visiting.shape_files import check_size
from pixelchain.system import checks
from pixelchain.system.errors import Refused
from pixelchain.system.visiting import texts
from pixelchain.system.visiting.limits import MAX_PIXELS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from pixelchain.hints import Json

# The board goes by `x`, `y`, `reverse` and the size. It only keeps the rest, for its clients.
_RULES = {
    "id": (None, 1, 0x3FFFFFFF),
    "parts": (None, 1, 255),
    "order": (None, 0, 254),
    "row": (0, 0, 254),
    "gap": (0, -MAX_PIXELS, MAX_PIXELS),
    "x": (0, 0, MAX_PIXELS - 1),
    "y": (0, 0, 254),
    "reverse": (False,),
}


def _checked(join: Any, strict: bool) -> Json:
    checks.record("join", join, strict and ("name", "width", "height") + tuple(_RULES))
    checked = checked_fields(join, _RULES)
    checked.update(check_size(dict(join, crc=0)), name=texts.name("name", join.get("name")))
    del checked["crc"]
    return checked


def joined_parts(chain: Any) -> list[Json]:
    return [part for part in [chain] + chain["segments"] if "join" in part]


def run(chain: Json, given: Json, strict: bool) -> None:
    """Give a checked chain and its segments the joins that they were given with."""
    for part, raw in zip([chain] + chain["segments"], [given] + given.get("segments", [])):
        if raw.get("join") is not None:
            part["join"] = _checked(raw["join"], strict)
    parts, name = joined_parts(chain), given["name"]
    if "join" in chain and len(parts) > 1:
        raise Refused("joined_twice", "{name} and its segments cannot both be joined", name=name)
    for part in parts:
        if part["join"]["height"] > 1 and "shape" not in chain:
            message = "{name} needs a shape, as part of {join}"
            raise Refused("join_needs_shape", message, name=name, join=part["join"]["name"])
