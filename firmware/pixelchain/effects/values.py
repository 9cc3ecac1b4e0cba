"""Checks a definition's values, and compiles each to the register that will hold it."""

from micropython import const

from pixelchain.effects import program as p
from pixelchain.errors import Refused

ON_DEMAND = "effects"
TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from pixelchain.hints import Json

    Unit = tuple[float, float, float]

MAX_PIXELS = const(16384)
_MAX_DEPTH = const(5)
# The least and the most that one may write, and what 1 is in a register.
LEVEL = (0, 100, 655.35)
PIXELS = (0, MAX_PIXELS, 1)
SECONDS = (0, 14400, 1)
_PERCENT = (0, 800, 1)
_REPEATS = (0, 100, 100)
# What a value can follow, and the fields that this takes.
_SOURCES = {
    "intensity": "",
    "speed": "",
    "saw": "period offset",
    "swing": "period offset",
    "square": "period offset duty",
    "pulse": "period offset at width",
    "random": "period seed",
    "chance": "period seed duty",
    "elapsed": "",
    "short": "pixels",
}


class Values:
    """The constants and sums of one program.

    Until the program is packed, a register is a negative number if it is a sum's.
    """

    def __init__(self) -> None:
        self.constants: list[int] = []
        self.sums: list[tuple[int, int, int, int]] = []
        self.layer = 0  # Counted from 1. It is 0 outside the layers.
        self.elapsed = p.R_ZERO
        self.moves = False

    def invalid(self, field: str, expected: str) -> Refused:
        template = ("Layer {layer}: " if self.layer else "") + "{field} must be {expected}"
        return Refused(
            "invalid_definition", template, layer=self.layer, field=field, expected=expected
        )

    def fields(self, path: str, given: Any, known: str) -> None:
        """Check that `given` has no other fields. `path` is empty, or ends with a dot."""
        for key in given:
            if key not in known.split():
                raise self.invalid(
                    path + str(key)[:32],
                    "left out. The fields here are: " + ", ".join(known.split()),
                )

    def choice(self, field: str, value: Any, options: Any) -> str:
        if type(value) is not str or value not in options:
            raise self.invalid(field, "one of " + ", ".join(sorted(options)))
        return value

    def flag(self, given: Json, field: str) -> bool:
        value = given.get(field, False)
        if type(value) is not bool:
            raise self.invalid(field, "true or false")
        return value

    def number(self, field: str, value: Any, low: float, high: float, scale: float = 1) -> int:
        if type(value) not in (int, float) or not low <= value <= high:
            raise self.invalid(field, f"a number from {low} to {high}")
        return int(value * scale + (0.5 if value > 0 else -0.5))

    def constant(self, value: int) -> int:
        if value > p.FULL:
            return self.sum(p.ADD_PRODUCT, *map(self.constant, (value & 4095, value >> 12, 4096)))
        if not value:
            return p.R_ZERO
        if value not in self.constants:
            self.constants.append(value)
        return p.FIXED_REGISTERS + self.constants.index(value)

    def sum(self, operation: int, a: int, b: int = p.R_ZERO, c: int = p.R_ZERO) -> int:
        row = (operation, a, b, c)
        if row not in self.sums:
            self.sums.append(row)
        self.check_size(0)  # At once, so that a huge definition cannot fill the heap.
        return -1 - self.sums.index(row)

    def check_size(self, other_bytes: int) -> None:
        constants, sums = len(self.constants), len(self.sums)
        if (
            p.HEADER_BYTES + 2 * constants + p.SUM_BYTES * sums + other_bytes > p.MAX_PROGRAM_BYTES
            or p.FIXED_REGISTERS + constants + sums > p.REGISTERS
        ):
            raise self.invalid("layers", "simpler: too many values follow something")

    def plus(self, a: int, b: int) -> int:
        return self.sum(p.ADD_PRODUCT, a, b, self.constant(1))

    def within(self, value: int, low: int, high: int) -> int:
        """`value` is a register, and the limits are numbers."""
        if value >= p.FIXED_REGISTERS and low <= self.constants[value - p.FIXED_REGISTERS] <= high:
            return value
        return self.sum(p.CLAMP, value, self.constant(low), self.constant(high))

    def value(self, path: str, given: Any, unit: Unit, depth: int = 0) -> int:
        low, high, scale = unit
        if type(given) is not dict:
            return self.constant(self.number(path, given, low, high, scale))
        if depth == _MAX_DEPTH:
            raise self.invalid(path, "a number, as values nest five deep at most")
        path += "."

        def part(field: str, default: Any, part_unit: Unit = unit) -> int:
            return self.value(path + field, given.get(field, default), part_unit, depth + 1)

        if "follow" in given:
            return self._follower(path, given, part, high)
        top = int(high * scale + 0.5)
        for form in ("max", "min", "sum"):
            if form in given:
                self.fields(path, given, form)
                if type(given[form]) is not list or not 2 <= len(given[form]) <= 4:
                    raise self.invalid(path + form, "a list of 2 to 4 values")
                parts = [self.value(path + form, each, unit, depth + 1) for each in given[form]]
                result = parts.pop()
                for each in parts:
                    if form == "sum":
                        result = self.within(self.plus(result, each), 0, top)
                    elif form == "max":
                        result = self.sum(p.CLAMP, result, each, p.R_HALF_TURN)
                    else:
                        result = self.sum(p.CLAMP, result, p.R_ZERO, each)
                return result
        if unit is PIXELS and "repeats" in given:
            self.fields(path, given, "repeats")
            repeats = self.within(part("repeats", 1, _REPEATS), 25, 10000)
            return self.sum(p.RATIO, p.R_LENGTH, self.constant(100), repeats)
        if unit is not PIXELS or "percent" not in given:
            forms = "percent, repeats, " if unit is PIXELS else ""
            raise self.invalid(path[:-1], f"a number, or have one of {forms}follow, max, min, sum")
        self.fields(path, given, "percent of plus")
        whole = part("of", 0) if "of" in given else p.R_LENGTH
        percent, parts_in_whole = given["percent"], 100
        if type(percent) is float and percent < 100:  # Fine enough for a fourteenth of any light.
            share, parts_in_whole = part("percent", 0, (0, 800, 600)), 60000
        else:
            share = part("percent", 0, _PERCENT)
        result = self.sum(p.RATIO, whole, share, self.constant(parts_in_whole))
        if "plus" in given:
            result = self.plus(result, part("plus", 0))
        return self.within(result, 0, top)

    def _follower(self, path: str, given: Json, part: Any, high: float) -> int:
        source = self.choice(path + "follow", given["follow"], _SOURCES)
        known = _SOURCES[source]
        self.fields(path, given, "follow from to " + known)
        start, end = part("from", 0), part("to", min(high, 100))

        def number(field: str, default: float, low: float, high: float, scale: float = 1) -> int:
            return self.number(path + field, given.get(field, default), low, high, scale)

        if source in ("intensity", "speed"):
            return self.sum(p.TUNE, start, end, p.R_SPEED if source == "speed" else p.R_INTENSITY)
        if source == "short":
            share = self.sum(p.BELOW, p.R_LENGTH, self.constant(number("pixels", 2, 1, 4096) + 1))
        elif source == "elapsed":
            share = self.elapsed
            if not share:
                raise self.invalid(path + "follow", "something else, as the effect has no duration")
        else:
            self.moves = True
            period_ms = number("period", 4, 0.032, 3600, 1000)
            # A whole number of periods fits the clock's 2**24 ms, so its wrap does not show.
            rate = self.constant(((1 << 24) + period_ms // 2) // period_ms)
            if "seed" in known:
                share = self.sum(p.RANDOM, rate, self.constant(number("seed", 0, 0, 255)))
            else:
                share = self.sum(p.PHASE, rate, self.constant(number("offset", 0, *LEVEL)))
            if "duty" in known:
                share = self.sum(p.BELOW, share, part("duty", 50, LEVEL))
            elif source == "swing":
                share = self.sum(p.SWING, share)
            elif source == "pulse":
                share = self._pulse(share, part("at", 50, LEVEL), part("width", 50, LEVEL))
        if not start and end == self.constant(p.FULL):
            return share
        return self.sum(p.BLEND, start, end, share)

    def _pulse(self, phase: int, at: int, width: int) -> int:
        """FULL where the phase is `at`, and 0 from `width` away."""
        width = self.within(width, 1, p.FULL)
        later = self.sum(p.CLAMP, phase, at, p.R_HALF_TURN)
        away = self.sum(p.LESS_PRODUCT, later, self.sum(p.CLAMP, phase, 0, at), self.constant(1))
        away = self.sum(p.CLAMP, away, 0, width)
        # In fifths, which keeps the product within a register.
        away = self.sum(p.RATIO, away, self.constant(p.FULL // 5), width)
        return self.sum(p.LESS_PRODUCT, self.constant(p.FULL), away, self.constant(5))
