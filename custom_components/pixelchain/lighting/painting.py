"""Paints single pixels of a light."""

from collections.abc import Sequence
from typing import cast

from ..api import Color
from ..api.commands import PaintFields
from ..errors import invalid
from .light import Light
from .whole_picture import places_of

_LONGEST_UNIT = 64


def check_range(light: Light, start: int, count: int) -> None:
    """Refuse pixels that lie past the light's end, before any light is painted."""
    if start + count > light.pixels:
        raise invalid("out_of_range", pixel=start + count - 1, last=light.pixels - 1)


async def async_paint(
    light: Light, fields: PaintFields, colors: Sequence[Color], start: int, count: int
) -> None:
    """Paint `count` pixels. Call it only in a turn of the light."""
    if light.share and len(colors) > 1 and not fields.get("gradient"):
        colors, start, count = _own_stretch(light, colors, start, count)
    fields = cast(PaintFields, {**fields, "start": start, "count": count, **light.joining()})
    if not fields.get("gradient"):
        unit = _repeating_unit(colors := colors[:count])
        colors = unit if len(colors) == count or len(colors) % len(unit) == 0 else colors
    if "parts" in light.client.description.features:
        fields["keep_fades"] = True
    await light.client.paint(light.id, colors, **fields)


def _own_stretch(
    light: Light, colors: Sequence[Color], start: int, count: int
) -> tuple[Sequence[Color], int, int]:
    """What a member needs of a run. One that it misses gets a pixel, and so stands still too."""
    own = [place for _, place in places_of(light) if start <= place < start + count] or [start]
    first, count = min(own), max(own) - min(own) + 1
    turn = (first - start) % len(colors)
    return [*colors[turn:], *colors[:turn]], first, count


def _repeating_unit(colors: Sequence[Color]) -> Sequence[Color]:
    """The board repeats colours, and has little memory for long messages."""
    for length in range(1, min(len(colors) // 2, _LONGEST_UNIT) + 1):
        if colors[length:] == colors[:-length]:
            return colors[:length]
    return colors
