"""A light's state. It is the target, so it stands still while a fade or an effect runs."""

from pixelchain.light.effects import effects_for
from pixelchain.light.palettes import palettes_for
from pixelchain.render.lightness import kelvin_range
from pixelchain.system import checks
from pixelchain.system.errors import Refused

ON_DEMAND = "control"
TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from pixelchain.hints import Json

PICTURE = "picture"
PATTERN_PREFIX = "pattern:"
# A chain passes its look on to its segments. Tuning stays each light's own.
LOOK = ("on", "brightness", "color", "effect")
TUNING = ("palette", "speed", "intensity")
FIELDS = LOOK + TUNING


def check_color(value: Any, emitters: str) -> int | list[int]:
    if type(value) is list and emitters != "AWC":
        return checks.integers("color", value, len(emitters), 0, 255)
    low, high = kelvin_range(emitters)
    return checks.integer("color", value, low, high)


def check_field(field: str, value: Any, emitters: str, pictures: list[str]) -> Any:
    """Check one field of a state. `pictures` are the effects that users made."""
    if field == "on":
        return checks.boolean(field, value)
    if field == "brightness":
        return checks.integer(field, value, 1, 255)
    if field == "color":
        return check_color(value, emitters)
    if field == "palette" and value == "auto":  # Without loading the table.
        return value
    if field == "palette":
        return checks.choice(field, value, palettes_for(emitters))
    if field != "effect":
        return checks.integer(field, value, 0, 100)
    if value is not None and value not in pictures and value not in effects_for(emitters):
        raise Refused("unknown_effect", "This light has no effect {effect}", effect=str(value)[:64])
    return value


def same_look(a: Json, b: Json) -> bool:
    return not (a["on"] or b["on"]) or all(a[field] == b[field] for field in LOOK)
