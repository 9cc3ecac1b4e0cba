"""Checks a definition whole, and compiles it. The build runs this too, for the built-in effects."""

from binascii import crc32, unhexlify
from struct import pack

from micropython import const

from pixelchain.effects import program as p
from pixelchain.effects.library import RECORD_VERSION
from pixelchain.effects.values import LEVEL, MAX_PIXELS, PIXELS, SECONDS, Values

ON_DEMAND = "effects"
TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from pixelchain.hints import Json

    Parts = tuple[bytes, bytes, bytes]  # A program, a palette's colours, and its whites.

FORMAT_VERSION = const(1)
MAX_LAYERS = const(5)
_LANES = ("color", "brightness", "highlight")
_BLENDS = {
    "replace": 0,
    "add": p.MIX_ADD | p.MIX_SATURATE,
    "multiply": p.MIX_MULTIPLY,
    "mask": p.MIX_MASK,
    "lighten": p.MIX_LIGHTEN,
}
# The fields of each type, beside `paints`, `blend`, `low` and `high`.
_TYPES = {
    "fill": "level",
    "ramp": "size position",
    "hills": "size position behind ahead floor",
    "stripes": "size position width softness",
    "comet": "position behind ahead",
    "spot": "position behind ahead",
    "front": "position softness",
    "noise": "size period drift seed",
    "sparkle": "period chance floor recolor seed",
    "burn": "fuel reach",
}


def _color(values: Values, field: str, color: Any) -> bytes:
    if type(color) is int and 1500 <= color <= 10000:
        return pack("<HH", color, 256)
    try:
        if type(color) is str and len(color) == 7 and color[0] == "#":
            return unhexlify(color[1:]) + b"\0"
    except ValueError:
        pass
    raise values.invalid(field, 'a colour such as "#ff8000", or a kelvin from 1500 to 10000')


def compile_colors(field: str, colors: Any) -> bytes:
    values = Values()
    if type(colors) is not list or not 2 <= len(colors) <= 16:
        raise values.invalid(field, "a list of 2 to 16 colours or kelvins")
    return b"".join([_color(values, field, color) for color in colors])


def pack_record(parts: Parts, source: bytes) -> bytes:
    """As library.py reads it."""
    body = b"".join(parts)
    sizes = [len(each) for each in parts] + [len(source), crc32(body)]
    return pack("<HHBBHI", RECORD_VERSION, *sizes) + body + source


class _Strokes(Values):
    def __init__(self, loops: bool) -> None:
        super().__init__()
        self.rows: list[tuple[int, ...]] = []
        self.painted = [False, False, False]
        self._loops = loops
        self._given: Json = {}

    def _get(self, field: str, default: float, unit: Any = LEVEL) -> int:
        return self.value(field, self._given.get(field, default), unit)

    def _pixels(self, field: str, default: int, least: int = 1) -> int:
        return self.within(self._get(field, default, PIXELS), least, MAX_PIXELS)

    def _cells(self, field: str, default: int, least: float, start: int = p.R_ZERO) -> int:
        """Time in 65536ths of a period. A whole number of them a millisecond hides the wrap."""
        period_ms = self.number(field, self._given.get(field, default), least, 60, 1000)
        if not period_ms:
            return start
        self.moves = True
        rate = self.constant(min(2048, (0x10000 + abs(period_ms) // 2) // abs(period_ms)))
        backwards = least < 0 < period_ms  # The noise moves ahead if each pixel looks back.
        return self.sum(p.LESS_PRODUCT if backwards else p.ADD_PRODUCT, start, p.R_TIME, rate)

    def stroke(self, kind: int, lane: int, *registers: int) -> None:
        self.rows.append(((kind, lane) + registers + (p.R_ZERO,) * 6)[: p.STROKE_BYTES])

    def fill(self, lane: int, level: int) -> None:
        self.stroke(p.RAMP, lane, level and self.sum(p.ADD_PRODUCT, 0, level, self.constant(256)))

    def _shape(self, kind: str, lane: int) -> None:
        """A ramp, or one of the shapes that are cut from hills."""
        zero, one, half = p.R_ZERO, self.constant(1), p.R_HALF_TURN
        position = self._get("position", 0)
        if kind in ("stripes", "front"):
            behind = ahead = self._pixels("softness", 1)
        elif kind != "ramp":
            behind, ahead = self._pixels("behind", 5), self._pixels("ahead", 5)
        if kind in ("spot", "front"):
            # Half a turn spans the light and the slope, so that no other hill reaches in.
            widest = behind if behind == ahead else self.sum(p.CLAMP, behind, ahead, half)
            step = self.sum(p.RATIO, half, one, self.plus(p.R_LENGTH, widest))
            start = half if kind == "spot" else self.sum(p.ADD_PRODUCT, half, ahead, step)
            end = self.plus(self.sum(p.LESS_PRODUCT, half, p.R_LENGTH, step), step)
            at = self.sum(p.BLEND, start, end, position)
        else:
            if kind == "comet":  # The gap lets the tail leave before the head comes round again.
                tail = self.sum(p.CLAMP, behind, ahead, half)
                size = self.sum(p.CLAMP, p.R_LENGTH, tail, half)
                size = self.sum(p.ADD_PRODUCT, size, tail, self.constant(2))
            else:
                size = self._pixels("size", 20, 2)
            step = self.sum(p.RATIO, half, self.constant(2), size)
            at = zero if kind == "ramp" else half
            if position:
                at = self.sum(p.LESS_PRODUCT, at, position, self.constant(256))
        if kind == "ramp":
            self.stroke(p.RAMP, lane, at, step)
            return
        rise = zero if kind == "front" else self.sum(p.SLOPE, behind, step)
        fall, peak = self.sum(p.SLOPE, ahead, step), self.constant(p.FULL)
        if kind == "stripes":  # Half lit at half the width from its middle. Slopes count quarters.
            peak = self.sum(p.ADD_PRODUCT, zero, fall, self.constant(0x8000 // 4))
            peak = self.sum(p.BLEND, zero, peak, self._get("width", 50))
            peak = self.plus(peak, self.constant(0x8000))
        self.stroke(p.HILLS, lane, at, step, rise, fall, self._get("floor", 0), peak)

    def add(self, layer: Json, kind: str, target: int) -> None:
        self._given = layer
        zero, full = p.R_ZERO, self.constant(p.FULL)
        if kind == "burn":
            if not self.painted[p.HUE]:
                self.fill(p.HUE, zero)
            fuel = self._get("fuel", 100)
            fall = self.sum(p.RATIO, fuel, self.constant(1), self._get("reach", 0, PIXELS))
            self.stroke(p.BURN, p.HUE, fuel, self.sum(p.LESS_PRODUCT, 0, fall, self.constant(1)))
            self.painted[p.HUE] = self.painted[p.GLOW] = True
            return
        mode = _BLENDS[self.choice("blend", layer.get("blend", "replace"), _BLENDS)]
        if not self.painted[target]:
            mode = 0  # There is nothing under it.
        elif target == p.HUE and self._loops:
            mode &= ~p.MIX_SATURATE
        lane = p.SPARE if mode else target
        low, high = self._get("low", 0), self._get("high", 100)
        seed = self.number("seed", layer.get("seed", 0), 0, 255)
        if kind == "fill":
            self.fill(lane, self._get("level", 100))
        elif kind == "noise":
            # Each lane reads another part of the grain.
            start = self.constant((seed + 128 * target) % 256 << 16)
            step = self.sum(
                p.RATIO, self.constant(256), self.constant(256), self._pixels("size", 10)
            )
            at, time = self._cells("drift", 0, -60, start), self._cells("period", 2, 0)
            self.stroke(p.NOISE, lane, at, step, time, low, high)
            low, high = zero, full
        elif kind == "sparkle":
            recolor = self.flag(layer, "recolor") and target != p.HUE
            back = self.constant(2 * lane if recolor else 0)
            time, chance = self._cells("period", 2, 0), self._get("chance", 30)
            at, step = self.constant(seed), self.constant(1)
            self.stroke(p.SPARKLE, lane, at, step, time, chance, self._get("floor", 0), back)
            self.painted[p.HUE] |= recolor
        else:
            self._shape(kind, lane)
        if mode or low or high != full:
            back = self.constant(2 * (lane - target))
            self.stroke(p.MIX, lane, zero, zero, self.constant(mode), low, high, back)
        self.painted[target] = True

    def last_for(self, duration: Any) -> None:
        seconds = self.within(self.value("duration", duration, SECONDS), 1, 14400)
        limit_ms = self.sum(p.ADD_PRODUCT, p.R_ZERO, seconds, self.constant(1000))
        # To 64,000 and then to FULL, which keeps both products within a register.
        share = self.sum(p.CLAMP, p.R_AGE, p.R_ZERO, limit_ms)
        share = self.sum(p.RATIO, share, self.constant(64), seconds)
        self.elapsed = self.sum(p.RATIO, share, self.constant(p.FULL // 5), self.constant(12800))

    def packed(self, flags: int, even: int | None, tail: bytes) -> bytes:
        self.check_size(p.STROKE_BYTES * len(self.rows) + len(tail))
        before_sums = p.FIXED_REGISTERS + len(self.constants) - 1
        code = [flags, 50, 50, len(self.constants), len(self.sums), len(self.rows), self.elapsed]
        code.append(even or 0)
        code[0] |= p.GLOW_PAINTED * (even is None)
        for value in self.constants:
            code += [value & 255, value >> 8]
        for row in self.sums + self.rows:
            code += row
        return bytes([each if each >= 0 else before_sums - each for each in code]) + tail


def compile_effect(definition: Any, find_palette: Callable[[str], Parts | None]) -> Parts:
    """Raises Refused, with the layer and the field, if anything in the definition is wrong."""
    check = Values()
    if type(definition) is not dict:
        raise check.invalid("definition", "an object with a version and layers")
    version = definition.get("version")
    if type(version) is not int or version != FORMAT_VERSION:
        raise check.invalid("version", "1, which is the newest that this firmware knows")
    check.fields("", definition, "version palette loop color_only highlight duration layers")
    flags = p.FLAT | p.LOOPS * check.flag(definition, "loop")
    flags |= p.COLOR_ONLY * check.flag(definition, "color_only")
    palette = definition.get("palette", "color")
    if palette == "color":
        flags |= p.USES_COLOR
        found: Parts | None = (b"", b"", b"")
    elif type(palette) is str:
        found = find_palette(palette)
    else:
        found = (b"", compile_colors("palette", palette), b"")
    if not found:
        raise check.invalid("palette", "color, a built-in palette's name, or a list of colours")
    highlight = _color(check, "highlight", definition.get("highlight", "#ffffff"))
    layers = definition.get("layers")
    if type(layers) is not list or not 0 < len(layers) <= MAX_LAYERS:
        raise check.invalid("layers", f"a list of 1 to {MAX_LAYERS} layers")
    strokes = _Strokes(bool(flags & p.LOOPS))
    if "duration" in definition:
        flags |= p.ONE_SHOT
        strokes.last_for(definition["duration"])
    ordered, glows = [], 0
    for number, layer in enumerate(layers):
        check.layer = number + 1
        kind = check.choice("type", layer.get("type") if type(layer) is dict else None, _TYPES)
        check.fields(
            "", layer, ("type " if kind == "burn" else "type paints blend low high ") + _TYPES[kind]
        )
        target = _LANES.index(check.choice("paints", layer.get("paints", "brightness"), _LANES))
        if target == p.SPARE:
            if flags & p.HIGHLIGHTS:
                raise check.invalid(
                    "paints", "color or brightness, as one layer paints the highlight"
                )
            flags |= p.HIGHLIGHTS
        if kind != "fill":
            flags &= ~p.FLAT
        glows += target == p.GLOW
        ordered.append((target == p.SPARE, number + 1, kind, target))
    even: int | None = strokes.constant(p.FULL) if not glows else None
    for _, strokes.layer, kind, target in sorted(ordered):
        layer = layers[strokes.layer - 1]
        if (
            glows == 1
            and target == p.GLOW
            and kind == "fill"
            and not set(layer) - {"type", "paints", "level"}
        ):
            even = strokes.value("level", layer.get("level", 100), LEVEL)  # It needs no stroke.
        else:
            strokes.add(layer, kind, target)
    strokes.layer = 0
    if not strokes.painted[p.HUE]:
        strokes.fill(p.HUE, p.R_ZERO)
    if not (strokes.moves or flags & p.ONE_SHOT):
        flags |= p.STILL
    return (
        strokes.packed(flags, even, highlight if flags & p.HIGHLIGHTS else b""),
        found[1],
        found[2],
    )
