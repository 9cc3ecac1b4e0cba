"""Checks a definition whole, and turns each value into a formula for the compiler.

A formula is a constant, the complement (~) of a fixed register, or a sum: a tuple of an operation
and three formulas. The checker and the compiler are never in memory together.
"""

from binascii import unhexlify
from struct import pack

from micropython import const

from pixelchain.effects.library import PALETTE
from pixelchain.effects.program import (
    ADD_PRODUCT,
    BELOW,
    BLEND,
    CLAMP,
    FULL,
    LESS_PRODUCT,
    MAX_DURATION_S,
    MAX_PIXELS,
    PHASE,
    R_AGE,
    R_INTENSITY,
    R_LENGTH,
    R_SPEED,
    RANDOM,
    RATIO,
    SWING,
    TUNE,
)
from pixelchain.effects.visiting import catalog
from pixelchain.effects.visiting.mistakes import invalid_definition
from pixelchain.effects.visiting.parsing import parsed
from pixelchain.system.scheduler import give_way

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from pixelchain.hints import Json
    from pixelchain.system.errors import Refused

FORMAT_VERSION = const(2)
MAX_LAYERS = const(5)
MAX_DEPTH = const(4)

# The least and the most that one may write, and what 1 becomes. Those from "period" on are plain
# numbers, and the others can follow something.
UNITS = {
    "level": (0, 100, 655.35),
    "pixels": (0, MAX_PIXELS, 1),
    "duration": (0, MAX_DURATION_S, 1),
    "percent": (0, 800, 1),
    "repeats": (0, 100, 100),
    "period": (0.032, 3600, 1000),
    "change": (0, 60, 1000),
    "drift": (-60, 60, 1000),
    "offset": (0, 100, 655.35),
    "count": (0, 255, 1),
    "slant_percent": (-400, 400, 1),
    "breadth_percent": (10, 800, 1),
}
FOLLOWING_UNITS = "level pixels duration percent repeats"
CHOICES = {
    "paints": "color brightness highlight",
    "blend": "replace add multiply mask lighten",
    "course_kind": "along across outward around",
    "direction": "right left down up",
}
# A field is name:unit:default. All types but "burn" also have the COMMON ones.
COMMON = "paints:paints:brightness blend:blend:replace low:level:0 high:level:100 "
_PLACED = "position:level:0 "
_SLOPED = "behind:pixels:5 ahead:pixels:5"
TYPES = {
    "fill": "level:level:100",
    "ramp": _PLACED + "size:pixels:20",
    "hills": _PLACED + "size:pixels:20 floor:level:0 " + _SLOPED,
    "stripes": _PLACED + "size:pixels:20 width:level:50 softness:pixels:1",
    "comet": _PLACED + _SLOPED,
    "spot": _PLACED + _SLOPED,
    "front": _PLACED + "softness:pixels:1",
    "noise": "size:pixels:10 period:change:2 drift:drift:0 seed:count:0",
    "sparkle": "period:change:2 chance:level:30 floor:level:0 recolor:flag: seed:count:0",
    "burn": "fuel:level:100 reach:pixels:0",
}
# Version 2 adds these to the types that have a position. Their defaults are what version 1 does.
COURSE = " runs:course_kind:along slant:slant_percent:0 scatter:flag:"
COURSE += " center_along:level:50 center_across:level:50"
BREADTH = " breadth:breadth_percent:100"  # And this to noise.
_WAVE = "period:period:4 offset:offset:0 "
_DRAWN = "period:period:4 seed:count:0 "
SOURCES = {
    "intensity": "",
    "speed": "",
    "saw": _WAVE,
    "swing": _WAVE,
    "square": _WAVE + "duty:level:50",
    "pulse": _WAVE + "at:level:50 width:level:50",
    "random": _DRAWN,
    "chance": _DRAWN + "duty:level:50",
    "elapsed": "",
    "short": "pixels:count:2",
}


def _pulse(phase: Any, at: Any, width: Any) -> Any:
    """FULL where the phase is `at`, and 0 from `width` away. Fifths keep the product small."""
    width = (CLAMP, width, 1, FULL)
    away = (LESS_PRODUCT, (CLAMP, phase, at, FULL), (CLAMP, phase, 0, at), 1)
    return (LESS_PRODUCT, FULL, (RATIO, (CLAMP, away, 0, width), FULL // 5, width), 5)


class Checker:
    """Its checks raise Refused, with the layer and the field."""

    def __init__(self) -> None:
        self._layer = 0  # Counted from 1, and 0 outside the layers.
        self._elapsed: Any = 0

    def _invalid(self, field: str, expected: str) -> Refused:
        return invalid_definition(self._layer, field, expected)

    def _choice(self, field: str, value: Any, options: Any) -> str:
        if type(value) is not str or value not in options:
            raise self._invalid(field, "one of " + ", ".join(sorted(options)))
        return value

    def _fields(self, path: str, given: Json, table: str, others: str, depth: int = 0) -> Json:
        """The fields of the table, with their defaults. The caller checks the `others`."""
        found: Json = {}
        give_way()
        for row in table.split():
            name, unit, default = row.split(":")
            if unit in CHOICES:
                value = self._choice(name, given.get(name, default), CHOICES[unit].split())
            elif unit == "flag":
                value = given.get(name, False)
                if type(value) is not bool:
                    raise self._invalid(name, "true or false")
            else:
                value = self._value(path + name, given.get(name, int(default)), unit, depth)
            found[name] = value
        self.only(path, given, sorted(others.split() + list(found)))
        return found

    def only(self, path: str, given: Json, known: list[str]) -> None:
        for key in given:
            if key not in known:
                expected = "left out: only " + ", ".join(known) + " fit here"
                raise self._invalid(path + str(key)[:32], expected)

    def _value(self, path: str, given: Any, unit: str, depth: int) -> Any:
        low, high, scale = UNITS[unit]
        if type(given) is not dict or unit not in FOLLOWING_UNITS or depth == MAX_DEPTH:
            if type(given) not in (int, float) or not low <= given <= high:
                raise self._invalid(path, f"a number from {low} to {high}")
            # In whole hundredths, or the board's 32-bit floats would round 50% down.
            return int(given * round(scale * 100) / 100 + (-0.5 if given < 0 else 0.5))
        inner, depth = path + ".", depth + 1
        if "follow" in given:
            source = self._choice(inner + "follow", given["follow"], SOURCES)
            table = f"from:{unit}:0 to:{unit}:100 " + SOURCES[source]
            return self._follower(inner, source, self._fields(inner, given, table, "follow", depth))
        for form in ("max", "min", "sum"):
            if form in given:
                self._fields(inner, given, "", form)
                if type(given[form]) is not list or not 2 <= len(given[form]) <= 4:
                    raise self._invalid(inner + form, "a list of 2 to 4 values")
                parts = [self._value(inner + form, each, unit, depth) for each in given[form]]
                result, top = parts.pop(), int(high * scale + 0.5)
                for each in parts:
                    if form == "sum":
                        result = (ADD_PRODUCT, result, each, 1)
                    else:
                        result = (CLAMP, result) + ((each, top) if form == "max" else (0, each))
                return (CLAMP, result, 0, top) if form == "sum" else result
        if unit != "pixels" or not ("repeats" in given or "percent" in given):
            forms = "percent, repeats, " if unit == "pixels" else ""
            raise self._invalid(path, f"a number, or have one of {forms}follow, max, min, sum")
        if "repeats" in given:
            repeats = self._fields(inner, given, "repeats:repeats:1", "", depth)["repeats"]
            return (RATIO, ~R_LENGTH, 100, (CLAMP, repeats, 25, 10000))
        f = self._fields(inner, given, "percent:percent:0 of:pixels:0 plus:pixels:0", "", depth)
        share, percent = (f["percent"], 100), given["percent"]
        if type(percent) is float and percent < 100:  # Fine enough for a fourteenth of any light.
            share = (int(percent * 600 + 0.5), 60000)
        result = (RATIO, f["of"] if "of" in given else ~R_LENGTH) + share
        result = (ADD_PRODUCT, f["plus"], result, 1) if f["plus"] else result
        return result if depth == 1 else (CLAMP, result, 0, MAX_PIXELS)  # Layers clamp too.

    def _follower(self, path: str, source: str, f: Json) -> Any:
        if source in ("intensity", "speed"):
            return (TUNE, f["from"], f["to"], ~R_SPEED if source == "speed" else ~R_INTENSITY)
        share: Any = self._elapsed
        if source == "short":
            share = (BELOW, ~R_LENGTH, f["pixels"] + 1, 0)
        elif source != "elapsed":
            # A whole number of periods fits the clock's 2**24 ms, so its wrap does not show.
            rate = ((1 << 24) + f["period"] // 2) // f["period"]
            share = (RANDOM, rate, f["seed"], 0) if "seed" in f else (PHASE, rate, f["offset"], 0)
            if "duty" in f:
                share = (BELOW, share, f["duty"], 0)
            elif source == "swing":
                share = (SWING, share, 0, 0)
            elif source == "pulse":
                share = _pulse(share, f["at"], f["width"])
        elif not share:
            raise self._invalid(path + "follow", "something else, as the effect has no duration")
        return share if (f["from"], f["to"]) == (0, FULL) else (BLEND, f["from"], f["to"], share)

    def _color(self, field: str, color: Any) -> bytes:
        if type(color) is int and 1500 <= color <= 10000:
            return pack("<HH", color, 256)
        if (
            type(color) is str
            and len(color) == 7
            and color.lower().rstrip("0123456789abcdef") == "#"
        ):
            return unhexlify(color[1:]) + b"\0"
        raise self._invalid(field, 'a colour such as "#ff8000", or a kelvin from 1500 to 10000')

    def colors(self, field: str, colors: Any) -> bytes:
        if type(colors) is not list or not 2 <= len(colors) <= 16:
            raise self._invalid(field, "a list of 2 to 16 colours or kelvins")
        return b"".join([self._color(field, color) for color in colors])

    def definition(self, given: Any, palettes: list[str]) -> Json:
        """With every field filled in. Its palette is one of these names, or packed colours."""
        if type(given) is not dict:
            raise self._invalid("definition", "an object with a version and layers")
        version = given.get("version")
        if type(version) is not int or not 0 < version <= FORMAT_VERSION:
            raise self._invalid("version", "1 or 2, the newest that this firmware knows")
        table = "loop:flag: color_only:flag: duration:duration:0"
        table += " direction:direction:right" * (version > 1)
        found = self._fields("", given, table, "version palette highlight layers")
        if found["duration"]:
            # To 64,000 and then to FULL, which keeps both products within a register.
            seconds = (CLAMP, found["duration"], 1, MAX_DURATION_S)
            age = (CLAMP, ~R_AGE, 0, (ADD_PRODUCT, 0, seconds, 1000))
            self._elapsed = (RATIO, (RATIO, age, 64, seconds), FULL // 5, 12800)
        found["elapsed"] = self._elapsed
        palette = given.get("palette", "color")
        if type(palette) is str:
            found["palette"] = self._choice("palette", palette, palettes)
        else:
            found["palette"] = self.colors("palette", palette)
        found["highlight"] = self._color("highlight", given.get("highlight", "#ffffff"))
        layers, found["layers"] = given.get("layers"), []
        if type(layers) is not list or not 0 < len(layers) <= MAX_LAYERS:
            raise self._invalid("layers", f"a list of 1 to {MAX_LAYERS} layers")
        highlights = 0
        for layer in layers:
            self._layer += 1
            kind = self._choice("type", layer.get("type") if type(layer) is dict else None, TYPES)
            table = ("" if kind == "burn" else COMMON) + TYPES[kind]
            more = BREADTH if kind == "noise" else COURSE if _PLACED in table else ""
            for key in layer if version == 1 else ():
                if key in [row.split(":")[0] for row in more.split()]:
                    raise self._invalid(key, "left out, or the version must be 2")
            fields = self._fields("", layer, table + more * (version > 1), "type")
            fields["type"] = kind
            highlights += fields.get("paints") == "highlight"
            if highlights > 1:
                raise self._invalid("paints", "color or brightness: one layer paints the highlight")
            found["layers"].append(fields)
        return found


def run(kind: int, text: list[bytearray]) -> Any:
    """An own palette's parts, or an effect's definition as the compiler wants it."""
    checker, given = Checker(), parsed(text)
    if kind == PALETTE:
        checker.only("", given, ["colors"])
        return b"\0", checker.colors("colors", given.get("colors")), b""
    return checker.definition(given, catalog.names(PALETTE, "RGB")[1:])
