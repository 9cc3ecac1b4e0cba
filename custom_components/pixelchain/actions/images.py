"""The action that paints an image on a light with rows."""

from collections.abc import Mapping, Sequence
from typing import cast

import probatio as vol
from homeassistant.core import ServiceCall
from homeassistant.helpers import config_validation as cv

from ..api.commands import PaintFields
from ..errors import invalid
from ..lighting.images import Size, colors_by_size
from ..lighting.light import Light
from ..lighting.painting import async_paint
from .image_sources import ENTITY_DOMAINS, async_read_image
from .schema import TRANSITION, Action, Data, Sending, fading_of, in_turn


def _media_id(value: object) -> str:
    """The id itself, or what the media selector gives."""
    media_id = value.get("media_content_id") if isinstance(value, Mapping) else value
    if not isinstance(media_id, str):
        raise vol.Invalid("expected a media-source:// id, alone or as media_content_id")
    return media_id.strip()


def _size_of(light: Light) -> Size:
    if light.size[1] == 1:
        raise invalid("image_needs_rows")
    return light.size


async def _async_load(call: ServiceCall, lights: Sequence[Light]) -> Data:
    """One snapshot serves all lights, so that they show the same."""
    sizes = set()
    for light in lights:
        with light.naming_errors():
            sizes.add(_size_of(light))
    content, source = await async_read_image(call)
    return {
        "colors": await call.hass.async_add_executor_job(colors_by_size, content, source, sizes)
    }


def _show_image(light: Light, data: Data) -> Sending:
    colors = data["colors"][_size_of(light)]
    fields = cast(PaintFields, {**fading_of(data), **light.sparing()})
    return in_turn(light, lambda: async_paint(light, fields, colors, 0, len(colors)))


_FIELDS = {
    vol.Optional("media"): _media_id,
    vol.Optional("source"): cv.entity_domain(ENTITY_DOMAINS),
}
ACTIONS = {"show_image": Action(_show_image, _FIELDS | TRANSITION, load=_async_load)}
