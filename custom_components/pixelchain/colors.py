"""Colours as people and templates write them."""

import math
import re
from collections.abc import Mapping, Sequence

from homeassistant.util.color import color_name_to_rgb

from .api import Chip, Color, Emitters
from .errors import invalid

_HEX = re.compile(r"(?:#|0x)?((?:[0-9a-f]{2}){3,4})|#([0-9a-f]{3})")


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


def _from_text(text: str) -> Color:
    if found := _HEX.fullmatch(text):
        return tuple(bytes.fromhex(found[1] or "".join(2 * digit for digit in found[2])))
    if "," in text:
        return tuple(map(_byte, text.removeprefix("rgb").strip("[]()").split(",")))
    if text[:1].isdigit():
        return _number(text.removesuffix("k"))
    return tuple(color_name_to_rgb(text.replace("_", "")))


def _parse(value: object) -> Color:
    if isinstance(value, str):
        return _from_text(value.strip().lower())
    if isinstance(value, Mapping):
        if not value or not set(value) <= {"amber", "warm", "cool"}:
            raise ValueError
        return Emitters(**{name: _byte(pwm) for name, pwm in value.items()})
    if isinstance(value, Sequence):
        return tuple(map(_byte, value))
    return _number(value)


def parse_colors(values: Sequence[object], chip: Chip) -> list[Color]:
    """Read a list of colours for a chip, or raise an error that names the bad one."""
    if len(values) in (3, 4) and all(isinstance(v, int | float) and v <= 255 for v in values):
        values = [values]  # One colour, without the outer brackets. No temperature is that low.
    colors = []
    for index, value in enumerate(values):
        try:
            color = _parse(value)
        except (ValueError, OverflowError):
            raise invalid("bad_color", index=index, value=value) from None
        if isinstance(color, int) and not chip.min_kelvin <= color <= chip.max_kelvin:
            raise invalid(
                "bad_kelvin", index=index, value=value, low=chip.min_kelvin, high=chip.max_kelvin
            )
        if isinstance(color, Emitters) and not chip.whites_only:
            raise invalid("no_such_emitter", index=index, value=value, chip=chip.label)
        if isinstance(color, tuple):
            if len(color) not in (3, 4):
                raise invalid("bad_color", index=index, value=value)
            if len(color) > len(chip.emitters):
                raise invalid("no_such_emitter", index=index, value=value, chip=chip.label)
        colors.append(color)
    return colors
