"""A light's look: all that it shows, as one value. It is the target, so a fade does not move it."""

from collections import namedtuple

from pixelchain.effects import library
from pixelchain.leds.colorimetry import kelvin_range
from pixelchain.system import checks
from pixelchain.system.errors import Refused

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from pixelchain.hints import Changes, Json, Look

PICTURE = "picture"
PATTERN_PREFIX = "pattern:"
BASICS = ("on", "brightness", "color", "effect")
TUNING = ("palette", "speed", "intensity")
FIELDS = BASICS + TUNING
_ALL = FIELDS + ("preset", "own_tuning", "across", "direction", "joined")
_make: Any = namedtuple
_Look = _make("Look", _ALL)
PLAIN: Look = _Look(False, 128, 3000, None, "auto", 50, 50, None, None, False, None, False)


def changed(look: Look, changes: Any) -> Look:
    """With other values for some fields, and no rule applied."""
    made: Look = _Look(*[changes.get(field, value) for field, value in zip(_ALL, look)])
    return made


def after(look: Look, changes: Changes) -> Look:
    """What a command makes of a look. Tuning that was lent lasts until another effect is chosen."""
    fields: Any = changes.copy()
    tuning: Any = look[4:7]
    own: Any = look.own_tuning or tuning
    if "effect" in changes:
        tuning = own
        fields.setdefault("joined", False)
        fields.setdefault("across", look.across and changes["effect"] == look.effect)
    for at, field in enumerate(TUNING):
        fields.setdefault(field, tuning[at])
    if not changes.get("lent"):
        own = tuple([changes.get(field, own[at]) for at, field in enumerate(TUNING)])
    tuning = fields["palette"], fields["speed"], fields["intensity"]
    fields["own_tuning"] = None if own == tuning else own
    shown = tuning, changes.get("color", look.color), changes.get("direction", look.direction)
    if "effect" in changes or shown != (look[4:7], look.color, look.direction):
        fields.setdefault("preset", None)
    return changed(look, fields)


def as_json(look: Look) -> Json:
    """Without the later fields that it does not use."""
    return {field: value for field, value in zip(_ALL, look) if value or field in FIELDS}


def basics_of(changes: Any) -> Changes:
    basics: Any = {field: changes[field] for field in BASICS if field in changes}
    checked: Changes = basics
    return checked


def unknown_effect(effect: object) -> Refused:
    return Refused("unknown_effect", "This light has no effect {effect}", effect=str(effect)[:64])


def check_changes(given: Json, emitters: str) -> Changes:
    """A look's fields among those given. Whether an effect exists shows when it is loaded."""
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
    if "direction" in given:
        way = checks.choice("direction", given["direction"], "auto right left down up".split())
        changes["direction"] = None if way == "auto" else way
    if "joined" in given:
        changes["joined"] = checks.flag(given, "joined")
    checked: Changes = changes
    return checked


def same_basics(a: Look, b: Look) -> bool:
    return not (a.on or b.on) or a[:4] == b[:4]
