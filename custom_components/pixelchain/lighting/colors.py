"""Colours as people and templates write them."""

import math
import re
from collections.abc import Mapping, Sequence

from homeassistant.util.color import color_name_to_rgb

from ..api import Chip, Color, Emitters
from ..errors import invalid

_HEX = re.compile(r"(?:#|0x)?((?:[0-9a-f]{2}){3,4})|#([0-9a-f]{3})")
_BETWEEN_COLORS = re.compile(r"[,;](?![^\[(]*[\])])")  # Outside brackets.
_WHITES_K = {
    "candlelight": 1900,
    "warmwhite": 2700,
    "softwhite": 3000,
    "neutralwhite": 4000,
    "daylight": 5500,
    "coolwhite": 6500,
    "coldwhite": 6500,
}
# Any light takes a temperature that an RGB one offers, as the nearest that it can show.
_WARMEST_K, _COOLEST_K = 1500, 10_000


def _number(value: object) -> int:
    if isinstance(value, bool) or not isinstance(value, int | float | str):
        raise ValueError
    number = float(value)
    if not math.isfinite(number):
        raise ValueError
    return round(number)


def _byte(value: object) -> int:
    if not 0 <= (number := _number(value)) <= 255:
        raise ValueError
    return number


def _from_text(text: str, chip: Chip) -> Color:
    if found := _HEX.fullmatch(text):
        return tuple(bytes.fromhex(found[1] or "".join(2 * digit for digit in found[2])))
    if "," in text:
        return tuple(map(_byte, text.removeprefix("rgb").strip("[]()").split(",")))
    if text[:1].isdigit():
        return _number(text.removesuffix("k"))
    name = re.sub(r"[\s_-]", "", text)
    return (
        kelvin_within(_WHITES_K[name], chip)
        if name in _WHITES_K
        else tuple(color_name_to_rgb(name))
    )


def kelvin_within(kelvin: int, chip: Chip) -> int:
    """The nearest white that a chip's light offers."""
    return min(max(kelvin, chip.min_kelvin), chip.max_kelvin)


def _parse(value: object, chip: Chip) -> Color:
    if isinstance(value, str):
        return _from_text(value.strip().lower(), chip)
    if isinstance(value, Mapping) and len(value) == 1 and "color" in value:  # An editor's row.
        return _parse(value["color"], chip)
    if isinstance(value, Mapping):
        if not value or not set(value) <= {"amber", "warm", "cool"}:
            raise ValueError
        return Emitters(**{name: _byte(pwm) for name, pwm in value.items()})
    if isinstance(value, Sequence):
        return tuple(map(_byte, value))
    return _number(value)


def _is_byte(value: object) -> bool:
    try:
        _byte(value)
    except (ValueError, OverflowError):
        return False
    return not (isinstance(value, str) and _HEX.fullmatch(value.strip()))


def as_color_list(value: object) -> list[object]:
    """One entry for each colour, of a list, a single colour, or a text such as "red, blue"."""
    if isinstance(value, Mapping) and isinstance(choice := value.get("active_choice"), str):
        value = value.get(choice)  # The editor's choice between picking and typing.
    values: list[object]
    if isinstance(value, str):
        values = [each.strip() for each in _BETWEEN_COLORS.split(value) if each.strip()]
    else:
        values = list(value) if isinstance(value, Sequence) else [] if value is None else [value]
    # One colour, without the outer brackets. No temperature is that low.
    return [values] if len(values) in (3, 4, 5) and all(map(_is_byte, values)) else values


def _checked(value: object, index: int, chip: Chip) -> Color:
    try:
        color = _parse(value, chip)
    except (ValueError, OverflowError):
        raise invalid("bad_color", index=index, value=value) from None
    if isinstance(color, tuple) and len(color) == 5 and chip.emitters == "RGBWC":
        raise invalid("five_not_painted", index=index, value=value)
    if isinstance(color, tuple) and len(color) not in (3, 4):
        raise invalid("bad_color", index=index, value=value)
    return color


def parse_colors(values: Sequence[object], chip: Chip) -> list[Color]:
    """Read colours to paint with, or raise an error that names the bad one."""
    colors = [_checked(value, index, chip) for index, value in enumerate(values)]
    for index, (value, color) in enumerate(zip(values, colors, strict=True)):
        if isinstance(color, int) and color != kelvin_within(color, chip):
            raise invalid(
                "bad_kelvin", index=index, value=value, low=chip.min_kelvin, high=chip.max_kelvin
            )
        with_white = isinstance(color, tuple) and len(color) == 4
        if (with_white and chip.emitters != "RGBW") or (
            isinstance(color, Emitters) and not chip.whites_only
        ):
            raise invalid("no_such_emitter", index=index, value=value, chip=chip.label)
    return colors


def parse_color(value: object, chip: Chip) -> list[int] | int:
    """Read the colour of a whole light. The board suits it to the chip."""
    values = as_color_list(value)
    try:
        color = _parse(values[0], chip) if len(values) == 1 else ()
    except (ValueError, OverflowError):
        color = ()
    if isinstance(color, tuple) and len(color) in (3, 4, 5):
        return with_whites_swapped(color)
    if isinstance(color, int):
        if not _WARMEST_K <= color <= _COOLEST_K:
            raise invalid("bad_light_kelvin", value=value, low=_WARMEST_K, high=_COOLEST_K)
        return kelvin_within(color, chip)
    raise invalid("bad_light_color", value=value)


def with_whites_swapped(color: Sequence[int]) -> list[int]:
    """Of five numbers, Home Assistant has cold before warm, and the board warm before cool."""
    return [*color[:3], *reversed(color[3:])]
