"""A light's state. It is the target, so it stands still while a fade or an effect runs."""

from pixelchain.effects import library
from pixelchain.leds.colorimetry import kelvin_range
from pixelchain.system import checks
from pixelchain.system.errors import Refused

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from pixelchain.hints import Changes, Json, State

PICTURE = "picture"
PATTERN_PREFIX = "pattern:"
# A chain passes its look on to its segments. Tuning stays each light's own.
LOOK = ("on", "brightness", "color", "effect")
FIELDS = LOOK + ("palette", "speed", "intensity")


def unknown_effect(effect: object) -> Refused:
    return Refused("unknown_effect", "This light has no effect {effect}", effect=str(effect)[:64])


def check_changes(given: Json, emitters: str) -> Changes:
    """The state's fields among those given. Whether an effect exists shows when it is loaded."""
    changes: Any = {field: given[field] for field in FIELDS if field in given}
    for field, value in changes.items():
        if field == "on":
            checks.boolean(field, value)
        elif field == "brightness":
            checks.integer(field, value, 1, 255)
        elif field == "color" and type(value) is list and emitters != "AWC":
            whole = emitters == "RGBW" or len(value) > 3
            checks.integers(field, value, len(emitters) if whole else 3, 0, 255)
        elif field == "color":
            checks.integer(field, value, *kelvin_range(emitters))
        elif field == "effect":
            if value is not None and type(value) is not str:
                raise unknown_effect(value)
        elif field != "palette":
            checks.integer(field, value, 0, 100)
        elif value != "auto" and (
            type(value) is not str or library.colors_of(value, emitters) is None
        ):
            raise checks.invalid(field, "a palette that this light has")
    checked: Changes = changes
    return checked


def look_of(state: State | Changes) -> Changes:
    look: Any = {field: value for field, value in state.items() if field in LOOK}
    checked: Changes = look
    return checked


def same_look(a: State, b: State) -> bool:
    return not (a["on"] or b["on"]) or (
        a["on"] == b["on"] and a["brightness"] == b["brightness"] and same_colors(a, b)
    )


def same_colors(a: State, b: State) -> bool:
    return a["effect"] == b["effect"] and a["color"] == b["color"]
