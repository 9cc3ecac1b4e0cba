"""The actions that set and clear marks."""

from collections.abc import Sequence

import probatio as vol
from homeassistant.components.light import ATTR_BRIGHTNESS
from homeassistant.core import ServiceCall
from homeassistant.helpers import config_validation as cv

from ..api import marks
from ..errors import invalid
from ..lighting.colors import parse_color
from ..lighting.join_marks import Command, MarkCall
from ..lighting.light import Light
from ..lighting.painting import check_range
from .schema import NAME, Action, Data, Sending, in_turn, measure, whole_number


async def _async_calls(call: ServiceCall, lights: Sequence[Light]) -> Data:
    """One for each join that is called."""
    called = {(light.coordinator.id, light.id) for light in lights if light.share}
    joins = {light.share.join.id: light.share.join for light in lights if light.share}
    calls = {}
    for join in joins.values():
        excluded = {member.key for member in join.members if member.is_there} - called
        calls[join.id] = MarkCall(join, call.data.get("name"), excluded)
    return {"calls": calls}


def _sending(light: Light, data: Data, command: Command) -> Sending:
    if not light.share:
        return in_turn(light, lambda: command(light, 0))
    call: MarkCall = data["calls"][light.share.join.id]
    return lambda: call.async_send(light, command)


def _mark(light: Light, data: Data) -> Sending:
    light.require(marks.FEATURE, "pixelchain.mark")
    color, name, start = parse_color(data["color"], light.chain.chip), data["name"], data["start"]
    check_range(light, start, data["count"])
    if light.spared_segments and data.get("duration") != 0:
        raise invalid("mark_cannot_exclude")

    async def command(to: Light, late_s: float) -> None:
        fields = marks.MarkFields(count=data["count"], blink=data["blink"], joined=bool(to.share))
        if ATTR_BRIGHTNESS in data:
            fields["brightness"] = data[ATTR_BRIGHTNESS]
        if "duration" in data:
            fields["duration_ms"] = round(max(0, data["duration"] - late_s) * 1000)
        await to.client.mark(to.id, name, start, color, **fields)

    return _sending(light, data, command)


def _unmark(light: Light, data: Data) -> Sending:
    light.require(marks.FEATURE, "pixelchain.unmark")

    async def command(to: Light, _late_s: float) -> None:
        await to.client.unmark(to.id, data.get("name"), joined=bool(to.share))

    return _sending(light, data, command)


_MARK = {
    vol.Required("start"): whole_number,
    vol.Optional("count", default=1): whole_number,
    vol.Required("color"): cv.match_all,
    vol.Optional(ATTR_BRIGHTNESS): measure,
    vol.Optional("blink", default=False): cv.boolean,
    vol.Optional("duration"): vol.Coerce(float),
}
ACTIONS = {
    "mark": Action(
        _mark, NAME | _MARK, ranges={"duration": (0, marks.LONGEST_S)}, load=_async_calls
    ),
    "unmark": Action(_unmark, {vol.Optional("name"): cv.string}, load=_async_calls),
}
