"""The actions that set and clear marks."""

import probatio as vol
from homeassistant.components.light import ATTR_BRIGHTNESS
from homeassistant.helpers import config_validation as cv

from ..api import marks
from ..lighting.colors import parse_color
from ..lighting.light import Light
from ..lighting.painting import check_range
from .schema import NAME, Action, Data, Sending, in_turn, measure, whole_number


def _mark(light: Light, data: Data) -> Sending:
    light.require(marks.FEATURE, "pixelchain.mark")
    color, name, start = parse_color(data["color"], light.chain.chip), data["name"], data["start"]
    check_range(light, start, data["count"])
    fields = marks.MarkFields(count=data["count"], blink=data["blink"], joined=bool(light.share))
    if ATTR_BRIGHTNESS in data:
        fields["brightness"] = data[ATTR_BRIGHTNESS]
    if "duration" in data:
        fields["duration_ms"] = round(data["duration"] * 1000)
    return in_turn(light, lambda: light.client.mark(light.id, name, start, color, **fields))


def _unmark(light: Light, data: Data) -> Sending:
    light.require(marks.FEATURE, "pixelchain.unmark")
    name, joined = data.get("name"), bool(light.share)
    return in_turn(light, lambda: light.client.unmark(light.id, name, joined=joined))


_MARK = {
    vol.Required("start"): whole_number,
    vol.Optional("count", default=1): whole_number,
    vol.Required("color"): cv.match_all,
    vol.Optional(ATTR_BRIGHTNESS): measure,
    vol.Optional("blink", default=False): cv.boolean,
    vol.Optional("duration"): vol.Coerce(float),
}
ACTIONS = {
    "mark": Action(_mark, NAME | _MARK, ranges={"duration": (0, marks.LONGEST_S)}),
    "unmark": Action(_unmark, {vol.Optional("name"): cv.string}),
}
