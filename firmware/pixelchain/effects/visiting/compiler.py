"""Compiles what the checker made of a definition. The build runs both for the built-in effects."""

from micropython import const

from pixelchain.effects import program as p
from pixelchain.system.errors import Refused

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from pixelchain.hints import Json

# Xtensa instructions a pixel, which is more than RV32 takes, at worst and on five emitters.
MAX_COST = const(600)
SHADE_COST = const(210)
HIGHLIGHT_COST = const(115)
STROKE_COSTS = (20, 60, 75, 95, 75, 45)  # By a stroke's kind.

_HALF = ~p.R_HALF_TURN
_LENGTH = ~p.R_LENGTH
_FIXED_CONSTANTS = (0, 1, 2, 256, p.FULL)
_LANES = ("color", "brightness", "highlight")
_MODES = {
    "replace": 0,
    "add": p.MIX_ADD | p.MIX_SATURATE,
    "multiply": p.MIX_MULTIPLY,
    "mask": p.MIX_MASK,
    "lighten": p.MIX_LIGHTEN,
}


def _too_much(layer: int, expected: str) -> Refused:
    template = "Layer {layer}: {field} must be {expected}"
    return Refused("invalid_definition", template, layer=layer, field="layers", expected=expected)


def _pixels(size: Any, least: Any = 1) -> Any:
    return size if type(size) is int and size > 1 else (p.CLAMP, size, least, p.MAX_PIXELS)


def _cells(period_ms: int, operation: int = p.ADD_PRODUCT, start: int = 0) -> Any:
    """Time in 65536ths of a period. A whole number of them a millisecond hides the clock's wrap."""
    if not period_ms:
        return start
    return (operation, start, ~p.R_TIME, min(2048, (0x10000 + period_ms // 2) // period_ms))


def _fill(level: Any) -> tuple[Any, ...]:
    return (p.RAMP, level and (p.ADD_PRODUCT, 0, level, 256))


def _hills(kind: str, f: Json) -> tuple[Any, ...]:
    """A ramp, or one of the shapes that are cut from hills."""
    position, softness = f["position"], f.get("softness")
    behind, ahead = _pixels(f.get("behind", softness)), _pixels(f.get("ahead", softness))
    widest = behind if behind == ahead else (p.CLAMP, behind, ahead, _HALF)
    if kind in ("spot", "front"):
        # Half a turn spans the light and the slope, so that no other hill reaches in.
        step: Any = (p.RATIO, _HALF, 1, (p.ADD_PRODUCT, _LENGTH, widest, 1))
        start = _HALF if kind == "spot" else (p.ADD_PRODUCT, _HALF, ahead, step)
        end = (p.ADD_PRODUCT, (p.LESS_PRODUCT, _HALF, _LENGTH, step), step, 1)
        at: Any = (p.BLEND, start, end, position)
    else:
        if kind == "comet":  # The gap lets the tail leave before the head comes round again.
            size = (p.ADD_PRODUCT, (p.CLAMP, _LENGTH, widest, _HALF), widest, 2)
        else:
            size = _pixels(f["size"], 2)
        step, at = (p.RATIO, _HALF, 2, size), 0 if kind == "ramp" else _HALF
        if position:
            at = (p.LESS_PRODUCT, at, position, 256)
    if kind == "ramp":
        return (p.RAMP, at, step)
    rise, fall = 0 if kind == "front" else (p.SLOPE, behind, step, 0), (p.SLOPE, ahead, step, 0)
    peak: Any = p.FULL
    if kind == "stripes":  # Half lit at half the width from its middle. Slopes count quarters.
        peak = (p.BLEND, 0x8000, (p.ADD_PRODUCT, 0x8000, fall, 0x8000 // 4), f["width"])
        # It starts half a pixel before its position, so that whole pixels make a crisp stripe.
        at = (p.ADD_PRODUCT, (p.LESS_PRODUCT, at, f["width"], 128), (p.RATIO, step, 1, 2), 1)
    return (p.HILLS, at, step, rise, fall, f.get("floor", 0), peak)


class _Program:
    def __init__(self, flags: int) -> None:
        self.flags = flags
        self.layer = 1
        self.painted = [False, False, False]
        self.cost = SHADE_COST
        self._constants: list[int] = []
        self._sums: list[list[int]] = []
        self._strokes: list[list[int]] = []

    def register(self, formula: Any) -> int:
        """A sum's register is negative for now, since the constants are yet to be counted."""
        if type(formula) is int:
            if formula == ~p.R_TIME:
                self.flags &= ~p.STILL
            if formula < 0:
                return ~formula
            if formula in _FIXED_CONSTANTS:
                return _FIXED_CONSTANTS.index(formula)
            if formula <= p.FULL:
                if formula not in self._constants:
                    self._constants.append(formula)
                return p.FIXED_REGISTERS + self._constants.index(formula)
            formula = (p.ADD_PRODUCT, formula & 4095, formula >> 12, 4096)
        row = [formula[0]]
        for part in formula[1:]:
            row.append(self.register(part))
        if row[0] in (p.PHASE, p.RANDOM):
            self.flags &= ~p.STILL
        if row not in self._sums:
            self._sums.append(row)
            self._check_size()
        return ~self._sums.index(row)

    def _check_size(self) -> None:
        constants, sums = len(self._constants), len(self._sums)
        size = 2 * constants + p.SUM_BYTES * sums + p.STROKE_BYTES * len(self._strokes)
        if (
            p.HEADER_BYTES + size + p.COLOR_BYTES > p.MAX_PROGRAM_BYTES
            or p.FIXED_REGISTERS + constants + sums > p.REGISTERS
        ):
            raise _too_much(self.layer, "simpler, as too many values follow something")

    def stroke(self, lane: int, parts: tuple[Any, ...]) -> None:
        self.cost += STROKE_COSTS[parts[0]]
        if self.cost > MAX_COST:
            raise _too_much(self.layer, "fewer or lighter, as this one makes the effect too slow")
        self._strokes.append([parts[0], lane] + [self.register(x) for x in (parts + (0,) * 5)[1:7]])

    def add(self, f: Json) -> None:
        kind = f["type"]
        if kind == "burn":
            self.start_hue()
            fall = (p.RATIO, f["fuel"], 1, f["reach"])
            self.stroke(p.HUE, (p.BURN, f["fuel"], f["reach"] and (p.LESS_PRODUCT, 0, fall, 1)))
            self.painted[p.GLOW] = True
            return
        target, low, high = _LANES.index(f["paints"]), f["low"], f["high"]
        mode = _MODES[f["blend"]] if self.painted[target] else 0  # Else nothing is under it.
        if target == p.HUE and self.flags & p.LOOPS:
            mode &= ~p.MIX_SATURATE
        lane = p.SPARE if mode else target
        if kind == "fill":
            parts = _fill(f["level"])
        elif kind == "noise":
            # Blotches of one pixel cost half as much again, so only the shortest lights have them.
            size = _pixels(f["size"], (p.CLAMP, (p.RATIO, _LENGTH, 1, 7), 1, 2))
            # Each lane reads another part of the grain. It moves ahead as each pixel looks back.
            start, drift = (f["seed"] + 128 * target) % 256 << 16, f["drift"]
            at = _cells(abs(drift), p.LESS_PRODUCT if drift > 0 else p.ADD_PRODUCT, start)
            parts = (p.NOISE, at, (p.RATIO, 256, 256, size), _cells(f["period"]), low, high)
            low, high = 0, p.FULL
        elif kind == "sparkle":
            back = 2 * lane if f["recolor"] and target != p.HUE else 0
            parts = (p.SPARKLE, f["seed"], 1, _cells(f["period"]), f["chance"], f["floor"], back)
            self.painted[p.HUE] |= back > 0
        else:
            parts = _hills(kind, f)
        self.stroke(lane, parts)
        if mode or low or high != p.FULL:
            self.stroke(lane, (p.MIX, 0, 0, mode, low, high, 2 * (lane - target)))
        self.painted[target] = True

    def start_hue(self) -> None:
        if not self.painted[p.HUE]:
            self.stroke(p.HUE, _fill(0))
            self.painted[p.HUE] = True

    def packed(self, elapsed: Any, even: Any) -> bytes:
        last = [self.register(elapsed), self.register(even)]
        self._check_size()
        code = [
            self.flags,
            50,
            50,
            len(self._constants),
            len(self._sums),
            len(self._strokes),
        ] + last
        for value in self._constants:
            code += [value & 255, value >> 8]
        for row in self._sums + self._strokes:
            code += row
        first_sum = p.FIXED_REGISTERS + len(self._constants)
        return bytes([first_sum + ~each if each < 0 else each for each in code])


def compile_program(checked: Json) -> bytes:
    """Raises Refused if the program would be too long, or too slow."""
    layers = checked["layers"]
    program = _Program(
        p.STILL * (not checked["elapsed"])
        | p.ONE_SHOT * bool(checked["elapsed"])
        | p.LOOPS * checked["loop"]
        | p.COLOR_ONLY * checked["color_only"]
        | p.USES_COLOR * (checked["palette"] == "color")
        | p.FLAT * all([f["type"] == "fill" for f in layers])
    )
    glows = [f for f in layers if f.get("paints", "brightness") == "brightness"]
    even, needless = p.FULL, None
    if (
        len(glows) == 1
        and "level" in glows[0]
        and (glows[0]["low"], glows[0]["high"]) == (0, p.FULL)
    ):
        even, needless = glows[0]["level"], glows[0]  # One level for all pixels needs no stroke.
    elif glows:
        program.flags |= p.GLOW_PAINTED
    highlight = b""
    for last in (False, True):
        for number, f in enumerate(layers):
            if (f.get("paints") == "highlight") == last and f is not needless:
                program.layer = number + 1
                if last:
                    highlight = checked["highlight"]
                    program.flags |= p.HIGHLIGHTS
                    program.cost += HIGHLIGHT_COST
                program.add(f)
    program.start_hue()
    return program.packed(checked["elapsed"], even) + highlight
