"""The actions that paint pixels, and that save and delete patterns."""

from collections.abc import Awaitable, Callable, Sequence
from functools import partial
from typing import cast

import probatio as vol

from ..api import Color
from ..api.commands import PaintFields
from ..joins.patterns import async_save_pattern
from ..lighting.colors import as_color_list, parse_colors
from ..lighting.finding import async_join_of
from ..lighting.gradients import async_paint_gradient
from ..lighting.light import Light, timing_of
from ..lighting.painting import async_paint, check_range
from .schema import (
    NAME,
    TRANSITION,
    Action,
    Data,
    Reach,
    Schema,
    Sending,
    fading_of,
    in_turn,
    whole_number,
)

_Paint = Callable[[Light, PaintFields, Sequence[Color], int, int], Awaitable[None]]


def _set_pixels(light: Light, data: Data) -> Sending:
    return _painting(light, data, data.get("count", len(data["colors"])), async_paint)


def _set_gradient(light: Light, data: Data) -> Sending:
    count = data.get("count", max(1, light.pixels - data["start"]))
    return _painting(light, data, count, async_paint_gradient)


def _painting(light: Light, data: Data, count: int, paint: _Paint) -> Sending:
    colors = parse_colors(data["colors"], light.chain.chip)
    fields = cast(PaintFields, {**fading_of(data), **light.sparing()})
    check_range(light, data["start"], count)
    return in_turn(light, lambda: paint(light, fields, colors, data["start"], count))


def _save_pattern(light: Light, data: Data) -> Sending:
    if light.share:
        return partial(async_save_pattern, async_join_of(light), data["name"], timing_of(data))
    return in_turn(
        light, lambda: light.client.save_pattern(light.id, data["name"], **fading_of(data))
    )


def _delete_pattern(light: Light, data: Data) -> Sending:
    return in_turn(light, lambda: light.client.delete_pattern(data["name"], **fading_of(data)))


def _pixels(fewest_colors: int) -> Schema:
    return {
        vol.Required("colors"): vol.All(as_color_list, vol.Length(min=fewest_colors)),
        vol.Optional("start", default=0): whole_number,
        vol.Optional("count"): whole_number,
        **TRANSITION,
    }


ACTIONS = {
    "set_pixels": Action(_set_pixels, _pixels(1)),
    "set_gradient": Action(_set_gradient, _pixels(2)),
    "save_pattern": Action(_save_pattern, NAME | TRANSITION, Reach.ONE_OF_A_CONTROLLER),
    "delete_pattern": Action(
        _delete_pattern,
        NAME | TRANSITION,
        Reach.EACH_CONTROLLER,
        among=lambda light: light.snapshot.patterns,
    ),
}
