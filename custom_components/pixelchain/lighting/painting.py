"""Paints single pixels of a light."""

from collections.abc import Sequence
from typing import cast

from ..api import Color
from ..api.commands import PaintFields
from ..errors import invalid
from .light import Light

_LONGEST_UNIT = 64


def check_range(light: Light, start: int, count: int) -> None:
    """Refuse pixels that lie past the light's end, before any light is painted."""
    if start + count > light.pixels:
        raise invalid("out_of_range", pixel=start + count - 1, last=light.pixels - 1)


async def async_paint(
    light: Light, fields: PaintFields, colors: Sequence[Color], start: int, count: int
) -> None:
    """Paint `count` pixels. Call it only in a turn of the light."""
    fields = cast(PaintFields, {**fields, "start": start, "count": count, **light.joining()})
    if not fields.get("gradient"):
        unit = _repeating_unit(colors := colors[:count])
        colors = unit if len(colors) == count or len(colors) % len(unit) == 0 else colors
    if "parts" in light.client.description.features:
        fields["keep_fades"] = True
    await light.client.paint(light.id, colors, **fields)


def _repeating_unit(colors: Sequence[Color]) -> Sequence[Color]:
    """The board repeats colours, and has little memory for long messages."""
    for length in range(1, min(len(colors) // 2, _LONGEST_UNIT) + 1):
        if colors[length:] == colors[:-length]:
            return colors[:length]
    return colors
