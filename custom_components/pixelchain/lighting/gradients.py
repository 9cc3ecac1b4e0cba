"""Paints a gradient. One that covers a whole panel runs across it, from left to right."""

from collections.abc import Sequence
from itertools import zip_longest

from ..api import Color
from ..api.commands import PaintFields
from ..api.oversize import MOST_GRADIENT_COLORS
from .light import Light
from .painting import async_paint
from .srgb import LINEAR, to_srgb


async def async_paint_gradient(
    light: Light, fields: PaintFields, colors: Sequence[Color], start: int, count: int
) -> None:
    """Blend over `count` pixels. Call it only in a turn of the light."""
    width = light.size[0]
    blending = fields | {"gradient": True}
    codes = [color for color in colors if isinstance(color, tuple)]
    if count < light.pixels or width in (1, count):
        await async_paint(light, blending, colors, start, count)
    elif len(codes) == len(colors) <= MOST_GRADIENT_COLORS and not light.chain.chip.whites_only:
        # The board repeats the row, so the whole panel changes in one frame.
        await async_paint(light, fields, _blended(codes, width), 0, count)
    else:
        # Only the board can mix a chain's whites. The last row goes first, and asks room for all.
        for first in reversed(range(0, count, width)):
            is_last = first + width == count
            row = blending | {"run_start": 0} if is_last else blending
            await async_paint(light, row, colors, first, width)


def _blended(stops: Sequence[tuple[int, ...]], count: int) -> list[Color]:
    """In linear light, as the board blends."""
    row: list[Color] = []
    for index in range(count):
        before, rest = divmod(index * (len(stops) - 1), count - 1)
        pairs = zip_longest(stops[before], stops[before + bool(rest)], fillvalue=0)
        share = rest / (count - 1)
        row.append(tuple(to_srgb(LINEAR[a] * (1 - share) + LINEAR[b] * share) for a, b in pairs))
    return row
