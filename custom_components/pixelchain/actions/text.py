"""The action that shows a text on a light with rows."""

from typing import cast

import probatio as vol
from homeassistant.helpers import config_validation as cv

from ..api import lettering
from ..api.commands import TextFields
from ..api.looks import Fields, as_field, is_black
from ..errors import invalid
from ..lighting.light import Light
from .schema import COLOR, Action, Data, Sending, in_turn, measure
from .showing import settings_of

_STILL_MS = 5000
_SLOWEST_COLUMN_MS = 200  # At speed 0. Speed 100 is ten times as fast.


def _draw(text: str, width: int, height: int) -> lettering.Banner:
    if height < lettering.LEAST_ROWS:
        raise invalid("text_needs_rows", least=lettering.LEAST_ROWS, rows=height)
    most = lettering.MOST_CHARACTERS
    # A letter may come with its accents apart. Far more than that is not worth spelling.
    count = len(text) if len(text) > 16 * most else len(lettering.spell(text))
    if count > most:
        raise invalid("text_too_long", count=count, most=most)
    return lettering.draw_text(text, width, height)


def _timing(banner: lettering.Banner, width: int, data: Data) -> tuple[int, int]:
    """The milliseconds for a step of one pixel, or 0 if it stands still, and those for it all."""
    step_ms, duration_ms = 0, _STILL_MS
    if banner.width > width:
        step_ms = max(1, round(_SLOWEST_COLUMN_MS / 10 ** (data["speed"] / 100) / banner.scale))
        duration_ms = (width + banner.width) * step_ms
    if "duration" in data:
        duration_ms = round(data["duration"] * 1000)
    return step_ms, duration_ms if banner.columns else 0


def _show_text(light: Light, data: Data) -> Sending:
    light.require(lettering.FEATURE, "pixelchain.show_text")
    width, height = light.size
    banner = _draw(data["text"], width, height)
    step_ms, duration_ms = _timing(banner, width, data)
    named = settings_of(light, data)
    del named["speed"]
    if light.share:  # Its parts may differ, and the text must not.
        look = light.share.look
        named = Fields(color=as_field(look.color), brightness=look.brightness) | named
    if is_black(named.get("color")) and "color" in data:
        raise invalid("text_is_black")
    fields = cast(TextFields, {**light.suited(named), "step_ms": step_ms})
    return in_turn(light, lambda: light.client.show_text(light.id, banner, duration_ms, **fields))


_FIELDS = {
    vol.Required("text"): cv.string,
    vol.Optional("speed", default=50): measure,
    vol.Optional("duration"): vol.Coerce(float),
}
ACTIONS = {"show_text": Action(_show_text, _FIELDS | COLOR)}
