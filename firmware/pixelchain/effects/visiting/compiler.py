"""Compiles what the checker made of a definition. The build runs both for the built-in effects."""

from micropython import const

from pixelchain.effects.program import (
    ADD_PRODUCT,
    BLEND,
    BURN,
    CLAMP,
    COLOR_BYTES,
    COLOR_ONLY,
    FIXED_REGISTERS,
    FLAT,
    FULL,
    GLOW,
    GLOW_PAINTED,
    HEADER_BYTES,
    HIGHLIGHTS,
    HILLS,
    HUE,
    LESS_PRODUCT,
    LOOPS,
    MAX_PIXELS,
    MAX_PROGRAM_BYTES,
    MIX,
    MIX_ADD,
    MIX_LIGHTEN,
    MIX_MASK,
    MIX_MULTIPLY,
    MIX_SATURATE,
    NOISE,
    ONE_SHOT,
    PHASE,
    R_HALF_TURN,
    R_LENGTH,
    R_TIME,
    RAMP,
    RANDOM,
    RATIO,
    REGISTERS,
    SLOPE,
    SPARE,
    SPARKLE,
    STILL,
    STROKE_BYTES,
    SUM_BYTES,
    USES_COLOR,
)
from pixelchain.effects.visiting import catalog
from pixelchain.effects.visiting.mistakes import invalid_definition
from pixelchain.system.scheduler import give_way

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from pixelchain.hints import Json

# Xtensa instructions a pixel, which is more than RV32 takes, at worst and on five emitters.
MAX_COST = const(600)
SHADE_COST = const(210)
HIGHLIGHT_COST = const(115)
STROKE_COSTS = (20, 60, 75, 95, 75, 45)  # By a stroke's kind.

_SHALLOW = const(4)  # Within so many sums, the stack has room for a frame.
_GOLDEN = const(40503)  # Of a turn. Its multiples by the squares of the rows look random.
_HALF = ~R_HALF_TURN
_LENGTH = ~R_LENGTH
_FIXED_CONSTANTS = (0, 1, 2, 256, FULL)
_LANES = ("color", "brightness", "highlight")
_OF_A_COURSE = "runs slant scatter breadth"  # Apart, each would stay in the table of names.
_OUTWARD = const(2)
_MODES = {
    "replace": 0,
    "add": MIX_ADD | MIX_SATURATE,
    "multiply": MIX_MULTIPLY,
    "mask": MIX_MASK,
    "lighten": MIX_LIGHTEN,
}


def _pixels(size: Any, least: Any = 1) -> Any:
    return size if type(size) is int and size > 1 else (CLAMP, size, least, MAX_PIXELS)


def _cells(period_ms: int, operation: int = ADD_PRODUCT, start: int = 0) -> Any:
    """Time in 65536ths of a period. A whole number of them a millisecond hides the clock's wrap."""
    if not period_ms:
        return start
    return (operation, start, ~R_TIME, min(2048, (0x10000 + period_ms // 2) // period_ms))


def _fill(level: Any) -> tuple[Any, ...]:
    return (RAMP, level and (ADD_PRODUCT, 0, level, 256))


def _hills(kind: str, f: Json) -> tuple[Any, ...]:
    """A ramp, or one of the shapes that are cut from hills."""
    position, softness = f["position"], f.get("softness")
    behind, ahead = _pixels(f.get("behind", softness)), _pixels(f.get("ahead", softness))
    widest = behind if behind == ahead else (CLAMP, behind, ahead, _HALF)
    if kind in ("spot", "front"):
        # Half a turn spans the light and the slope, so that no other hill reaches in.
        step: Any = (RATIO, _HALF, 1, (ADD_PRODUCT, _LENGTH, widest, 1))
        start = _HALF if kind == "spot" else (ADD_PRODUCT, _HALF, ahead, step)
        end = (ADD_PRODUCT, (LESS_PRODUCT, _HALF, _LENGTH, step), step, 1)
        at: Any = (BLEND, start, end, position)
    else:
        if kind == "comet":  # The gap lets the tail leave before the head comes round again.
            size = (ADD_PRODUCT, (CLAMP, _LENGTH, widest, _HALF), widest, 2)
        else:
            size = _pixels(f["size"], 2)
        step, at = (RATIO, _HALF, 2, size), 0 if kind == "ramp" else _HALF
        if position:
            at = (LESS_PRODUCT, at, position, 256)
    if kind == "ramp":
        return (RAMP, at, step)
    rise, fall = 0 if kind == "front" else (SLOPE, behind, step, 0), (SLOPE, ahead, step, 0)
    peak: Any = FULL
    if kind == "stripes":  # Half lit at half the width from its middle. Slopes count quarters.
        peak = (BLEND, 0x8000, (ADD_PRODUCT, 0x8000, fall, 0x8000 // 4), f["width"])
        # It starts half a pixel before its position, so that whole pixels make a crisp stripe.
        at = (ADD_PRODUCT, (LESS_PRODUCT, at, f["width"], 128), (RATIO, step, 1, 2), 1)
    return (HILLS, at, step, rise, fall, f.get("floor", 0), peak)


def _choice(options: str, chosen: str | None) -> int:
    return options.split().index(chosen) if chosen else 0


def _course(f: Json, at: Any, step: Any = 0, *_: Any) -> tuple[Any, ...]:
    """How a layer lies on a panel. effects/program.py has the layout."""
    chosen, slant, scatter, breadth = [f.get(name, 0) for name in _OF_A_COURSE.split()]
    if breadth and breadth != 100:
        return 0, (CLAMP, (RATIO, step, 100, breadth), 1, FULL), 0, 0
    runs = _choice("along across outward around", chosen)
    if slant:
        slant = (LESS_PRODUCT if slant > 0 else ADD_PRODUCT, 0, (RATIO, step, 1, 100), abs(slant))
    if runs < _OUTWARD:
        return runs, slant, _GOLDEN * scatter, 0
    return runs, at if runs == _OUTWARD else slant, f["center_along"], f["center_across"]


class _Program:
    def __init__(self, flags: int, direction: int) -> None:
        self.flags = flags
        self._direction = direction
        self._courses: list[int] = []
        self.layer = 1
        self.painted = [False, False, False]
        self.cost = SHADE_COST
        self._constants: list[int] = []
        self._sums: list[list[int]] = []
        self._strokes: list[list[int]] = []

    def register(self, formula: Any, depth: int = 0) -> int:
        """A sum's register is negative for now, since the constants are yet to be counted."""
        if type(formula) is int:
            if formula == ~R_TIME:
                self.flags &= ~STILL
            if formula < 0:
                return ~formula
            if formula in _FIXED_CONSTANTS:
                return _FIXED_CONSTANTS.index(formula)
            if formula <= FULL:
                if formula not in self._constants:
                    self._constants.append(formula)
                return FIXED_REGISTERS + self._constants.index(formula)
            formula = (ADD_PRODUCT, formula & 4095, formula >> 12, 4096)
        if depth < _SHALLOW:
            give_way()
        row = [formula[0]]
        for part in formula[1:]:
            row.append(self.register(part, depth + 1))
        if row[0] in (PHASE, RANDOM):
            self.flags &= ~STILL
        if row not in self._sums:
            self._sums.append(row)
            self._check_size()
        return ~self._sums.index(row)

    def _for_panels(self) -> list[int]:
        if any(self._courses):
            return [self._direction] + self._courses
        return [self._direction] if self._direction else []

    def _check_size(self) -> None:
        constants, sums = len(self._constants), len(self._sums)
        size = 2 * constants + SUM_BYTES * sums + STROKE_BYTES * len(self._strokes)
        size += len(self._for_panels())
        if (
            HEADER_BYTES + size + COLOR_BYTES > MAX_PROGRAM_BYTES
            or FIXED_REGISTERS + constants + sums > REGISTERS
        ):
            # A refusal reads the flash, which draws frames, and this may be too deep for the stack.
            raise OverflowError

    def stroke(self, lane: int, parts: tuple[Any, ...], course: Any = (0, 0, 0, 0)) -> None:
        self.cost += STROKE_COSTS[parts[0]]
        if self.cost > MAX_COST:
            raise invalid_definition(
                self.layer, "layers", "fewer or lighter, as this one makes the effect too slow"
            )
        self._strokes.append([parts[0], lane] + [self.register(x) for x in (parts + (0,) * 5)[1:7]])
        self._courses += [course[0]] + [self.register(x) for x in course[1:]]

    def add(self, f: Json) -> None:
        give_way()
        kind = f["type"]
        if kind == "burn":
            self.start_hue()
            fall = (RATIO, f["fuel"], 1, f["reach"])
            self.stroke(HUE, (BURN, f["fuel"], f["reach"] and (LESS_PRODUCT, 0, fall, 1)))
            self.painted[GLOW] = True
            return
        target, low, high = _LANES.index(f["paints"]), f["low"], f["high"]
        mode = _MODES[f["blend"]] if self.painted[target] else 0  # Else nothing is under it.
        if target == HUE and self.flags & LOOPS:
            mode &= ~MIX_SATURATE
        lane = SPARE if mode else target
        if kind == "fill":
            parts = _fill(f["level"])
        elif kind == "noise":
            # Blotches of one pixel cost half as much again, so only the shortest lights have them.
            size = _pixels(f["size"], (CLAMP, (RATIO, _LENGTH, 1, 7), 1, 2))
            # Each lane reads another part of the grain. It moves ahead as each pixel looks back.
            start, drift = (f["seed"] + 128 * target) % 256 << 16, f["drift"]
            at = _cells(abs(drift), LESS_PRODUCT if drift > 0 else ADD_PRODUCT, start)
            parts = (NOISE, at, (RATIO, 256, 256, size), _cells(f["period"]), low, high)
            low, high = 0, FULL
        elif kind == "sparkle":
            back = 2 * lane if f["recolor"] and target != HUE else 0
            parts = (SPARKLE, f["seed"], 1, _cells(f["period"]), f["chance"], f["floor"], back)
            self.painted[HUE] |= back > 0
        else:
            parts = _hills(kind, f)
        course = _course(f, *parts[1:])
        if kind == "spot" and course[0] == _OUTWARD:  # On a line too, it goes with its centre.
            position = f["center_along"]
            if f["position"]:
                position = (CLAMP, (ADD_PRODUCT, position, f["position"], 1), 0, FULL)
            parts = _hills(kind, dict(f, position=position))
        self.stroke(lane, parts, course)
        if mode or low or high != FULL:
            self.stroke(lane, (MIX, 0, 0, mode, low, high, 2 * (lane - target)))
        self.painted[target] = True

    def start_hue(self) -> None:
        if not self.painted[HUE]:
            self.stroke(HUE, _fill(0))
            self.painted[HUE] = True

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
        code += self._for_panels()
        first_sum = FIXED_REGISTERS + len(self._constants)
        return bytes([first_sum + ~each if each < 0 else each for each in code])


def compile_program(checked: Json) -> bytes:
    """Raises Refused if the program would be too long, or too slow."""
    layers = checked["layers"]
    program = _Program(
        STILL * (not checked["elapsed"])
        | ONE_SHOT * bool(checked["elapsed"])
        | LOOPS * checked["loop"]
        | COLOR_ONLY * checked["color_only"]
        | USES_COLOR * (type(checked["palette"]) is str and checked["palette"] == "color")
        | FLAT * all([f["type"] == "fill" for f in layers]),
        _choice("right left down up", checked.get("direction")),
    )
    try:
        return _fill_in(program, checked)
    except OverflowError:
        expected = "simpler, as too many values follow something"
        raise invalid_definition(program.layer, "layers", expected)


def _fill_in(program: _Program, checked: Json) -> bytes:
    layers = checked["layers"]
    glows = [f for f in layers if f.get("paints", "brightness") == "brightness"]
    even, needless = FULL, None
    if len(glows) == 1 and "level" in glows[0] and (glows[0]["low"], glows[0]["high"]) == (0, FULL):
        even, needless = glows[0]["level"], glows[0]  # One level for all pixels needs no stroke.
    elif glows:
        program.flags |= GLOW_PAINTED
    highlight = b""
    for last in (False, True):
        for number, f in enumerate(layers):
            if (f.get("paints") == "highlight") == last and f is not needless:
                program.layer = max(program.layer, number + 1)  # The latest is the one too many.
                if last:
                    highlight = checked["highlight"]
                    program.flags |= HIGHLIGHTS
                    program.cost += HIGHLIGHT_COST
                program.add(f)
    program.start_hue()
    return program.packed(checked["elapsed"], even) + highlight


def run(checked: Json) -> tuple[bytes, ...]:
    """The parts of the effect's record."""
    palette = checked["palette"]
    colors = catalog.palette_parts(palette) if type(palette) is str else (palette, b"")
    return (compile_program(checked),) + colors
