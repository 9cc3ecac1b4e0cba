"""Undo for the card's strokes, on firmware that tells its pixels only as a dimmed preview."""

from collections import deque
from collections.abc import Awaitable, Callable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import groupby

from ...api import Chip, Color, Emitters, Look
from ...api.looks import PICTURE, Change, Fields
from .chains import OldChain

_MOST_STROKES = 50
_PIECE_PIXELS = 128  # The board has little memory for a message.
_BLACK = (0, 0, 0)


@dataclass
class _Stroke:
    name: int
    before: dict[int, Look]
    covered: dict[int, Color] = field(default_factory=dict)  # Of parts that showed the picture.


Painter = Callable[[Sequence[Color], int, int], Awaitable[None]]  # From a pixel, so many.


class OldStrokes:
    """Call its methods in a turn of the light's queue."""

    def __init__(
        self, old: OldChain, light_id: int, paint: Painter, turns: Callable[[], int]
    ) -> None:
        """Start with nothing to undo. `turns` counts those that the chain has had."""
        self._old, self._id, self._paint, self._turns = old, light_id, paint, turns
        self._done: deque[_Stroke] = deque(maxlen=_MOST_STROKES)
        # The board tells its pixels only as dimmed, so what is known exactly is kept.
        self._known: dict[int, Color] = {}
        self._turn = 0

    def __len__(self) -> int:
        """How many strokes can be undone."""
        return len(self._done)

    async def async_paint(self, name: int, runs: list[tuple[int, int]], color: Color) -> None:
        """Paint runs of (start, count). Calls with one name make one stroke."""
        self._forget_if_others_painted()
        if not self._done or self._done[-1].name != name:
            self._begin(name)
        stroke = self._done[-1]
        for start, count in runs:
            pixels = range(start, start + count)
            fresh = [p for p in pixels if p not in stroke.covered and self._was_picture(p, stroke)]
            await self._async_read([p for p in fresh if p not in self._known], stroke)
            stroke.covered |= {pixel: self._known[pixel] for pixel in fresh}
            await self._paint([color], start, count)
            self._known |= dict.fromkeys(pixels, color)

    async def async_undo(self) -> None:
        """Take back the last stroke, and with it the end of an effect or of darkness."""
        self._forget_if_others_painted()
        if not self._done:
            return
        stroke = self._done[-1]
        for piece in _pieces(sorted(stroke.covered)):
            colors = [stroke.covered[pixel] for pixel in piece]
            await self._paint(colors, piece[0], len(piece))
        self._known |= stroke.covered
        now = self._old.client.snapshot.parts_of(self._old.chain)
        parts: dict[int, Fields] = {
            each: {"on": look.on, "effect": look.effect}
            for each, look in stroke.before.items()
            if each in now and _is_picture(now[each]) and not _is_picture(look)
        }
        if parts:
            await self._old.async_make(Change(parts=parts, timing={"transition_ms": 0}))
        self._done.pop()

    def _forget_if_others_painted(self) -> None:
        if self._turns() != self._turn + 1:
            self._known.clear()
        self._turn = self._turns()

    def _begin(self, name: int) -> None:
        parts = self._old.client.snapshot.parts_of(self._old.chain)
        mine = parts if self._id == self._old.chain.id else {self._id: parts[self._id]}
        self._done.append(stroke := _Stroke(name, mine))
        for pixel in range(
            self._old.client.snapshot.places()[self._id][1].pixels
        ):  # Painting copies these into the picture.
            if not (look := self._look_at(pixel, stroke)).on or _is_paintable(look):
                self._known[pixel] = look.color if look.on else _BLACK
            elif not _is_picture(look):
                self._known.pop(pixel, None)

    def _look_at(self, pixel: int, stroke: _Stroke) -> Look:
        for segment in self._old.chain.segments if self._id == self._old.chain.id else ():
            if 0 <= pixel - segment.start < segment.pixels and segment.id in stroke.before:
                return stroke.before[segment.id]
        return stroke.before[self._id]

    def _was_picture(self, pixel: int, stroke: _Stroke) -> bool:
        return _is_picture(self._look_at(pixel, stroke))

    async def _async_read(self, pixels: list[int], stroke: _Stroke) -> None:
        stride = len(self._old.chain.chip.emitters)
        for piece in _pieces(pixels):
            shown = await self._old.client.preview(self._id, len(piece), piece[0])
            for index, pixel in enumerate(piece):
                codes = shown[index * stride : (index + 1) * stride]
                brightness = self._look_at(pixel, stroke).brightness
                self._known[pixel] = _undimmed(codes, brightness, self._old.chain.chip)


def _is_paintable(look: Look) -> bool:
    """A painted colour has no room for two whites, so such a one is read back like an effect."""
    return not look.effect and (isinstance(look.color, int) or len(look.color) < 5)


def _is_picture(look: Look) -> bool:
    return look.on and look.effect == PICTURE


def _pieces(pixels: list[int]) -> Iterator[list[int]]:
    """Sorted pixels as short runs of neighbours."""
    for _, neighbours in groupby(enumerate(pixels), lambda pair: pair[1] - pair[0]):
        run = [pixel for _, pixel in neighbours]
        yield from (run[at : at + _PIECE_PIXELS] for at in range(0, len(run), _PIECE_PIXELS))


def _undimmed(codes: bytes, brightness: int, chip: Chip) -> Color:
    """The colour that paints a pixel of a preview again. A preview is sRGB, dimmed by lightness."""
    shares = [min(1.0, _decode(code / 255) * 255 / brightness) for code in codes]
    if chip.whites_only:
        return Emitters(*(round(255 * share) for share in shares))
    if chip.emitters == "RGBWC":  # Its whites are painted by temperature, and have no level.
        *shares, warm, cool = shares
        if warm + cool > max(shares):
            coolness = cool / (warm + cool)
            return round(1 / ((1 - coolness) / chip.min_kelvin + coolness / chip.max_kelvin))
    return tuple(round(255 * _encode(share)) for share in shares)


def _decode(value: float) -> float:
    return value / 12.92 if value <= 0.04045 else float(((value + 0.055) / 1.055) ** 2.4)


def _encode(light: float) -> float:
    return light * 12.92 if light <= 0.0031308 else float(1.055 * light ** (1 / 2.4) - 0.055)
