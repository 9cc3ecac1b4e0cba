"""What an action is made of, and the fields that several have."""

from collections.abc import Awaitable, Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from enum import Enum, auto
from math import inf
from typing import Any

import probatio as vol
from homeassistant.components.light import ATTR_BRIGHTNESS, ATTR_EFFECT, VALID_TRANSITION
from homeassistant.core import ServiceCall
from homeassistant.helpers import config_validation as cv

from ..api.commands import Fading
from ..errors import invalid, shortened
from ..lighting.light import Light

Data = Mapping[str, Any]
Schema = dict[Any, Any]
Sending = Callable[[], Awaitable[None]]

_RANGES: Mapping[str, tuple[float, float]] = {
    "brightness": (1, 255),
    "speed": (0, 100),
    "intensity": (0, 100),
    "duration": (0, 3600),
    "start": (0, inf),
    "count": (1, inf),
}


class Reach(Enum):
    """Which of the targeted lights an action is carried out for."""

    EACH_LIGHT = auto()
    EACH_CHAIN = auto()  # Once for the segments of a chain, which are then the first one's `also`.
    EACH_CONTROLLER = auto()  # Once, however many of its lights are named.
    ONE_OF_A_CONTROLLER = auto()  # Two of one controller are refused. A join counts as one light.


@dataclass(frozen=True)
class Action:
    """`prepare` checks the input and returns the sending, so that a mistake stops every light."""

    prepare: Callable[[Light, Data], Sending]
    fields: Schema
    reach: Reach = Reach.EACH_LIGHT
    # Gets what takes time, once for all lights. `prepare` finds it among the call's data.
    load: Callable[[ServiceCall, Sequence[Light]], Awaitable[Data]] | None = None
    # The names that the call's `name` must be among. Of a join's controllers, one is enough.
    among: Callable[[Light], Iterable[str]] | None = None
    ranges: Mapping[str, tuple[float, float]] | None = None  # Where its own differ from the usual.


def in_turn(light: Light, command: Callable[[], Awaitable[None]]) -> Sending:
    """A command that keeps its place among the calls to the light's chain."""

    async def send() -> None:
        async with light.queue.turn():
            await command()

    return send


def whole_number(value: Any) -> int:
    """Templates deliver 3 as "3", "3.0" or 3.0. A fraction is a mistake, and is not cut off."""
    try:
        if not isinstance(value, bool) and float(value).is_integer():
            return int(float(value))
    except (TypeError, ValueError, OverflowError):
        pass
    raise vol.Invalid(f"expected a whole number, got {shortened(repr(value))}")


def measure(value: Any) -> int:
    """An amount that a template may have worked out, and that is rounded."""
    try:
        return round(float(value))
    except (TypeError, ValueError, OverflowError):
        raise vol.Invalid(f"expected a number, got {shortened(repr(value))}") from None


def check_ranges(data: Data, own: Mapping[str, tuple[float, float]] | None = None) -> None:
    """A schema could do this, but its errors cannot name the chain."""
    for field, (low, high) in {**_RANGES, **(own or {})}.items():
        if field in data and not low <= data[field] <= high:
            key = "field_too_low" if high == inf else "field_out_of_range"
            raise invalid(key, field=field, low=low, high=high)


def fading_of(data: Data) -> Fading:
    """The field for an action's transition."""
    return {"transition_ms": round(data["transition"] * 1000)} if "transition" in data else {}


NAME: Schema = {vol.Required("name"): cv.string}
TRANSITION: Schema = {vol.Optional("transition"): VALID_TRANSITION}
COLOR: Schema = {
    vol.Optional("color"): cv.match_all,
    vol.Optional(ATTR_BRIGHTNESS): measure,
}
EFFECT: Schema = {
    vol.Optional(ATTR_EFFECT): cv.string,
    vol.Optional("speed"): measure,
    vol.Optional("intensity"): measure,
    **COLOR,
}
PALETTE: Schema = {vol.Optional("palette"): cv.string}
