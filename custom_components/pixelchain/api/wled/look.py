"""What one segment of a preset shows, in our terms."""

import re
from dataclasses import dataclass, field

from . import built_in, matches
from .files import Node
from .plan import Plan
from .tuning import intensity_of, speed_of

Color = tuple[int, int, int, int]  # Red, green, blue and white.
ONLY_A_COMMAND = "a preset here holds a whole look, and no API call"
_BLACK: Color = (0, 0, 0, 0)
_WLEDS_ORANGE: Color = (255, 160, 0, 0)
_WITH_WHITE = ("sk6812_rgbw", "ws2814")
_WITH_TWO_WHITES = ("ws2805", "fw1906")


class LeftOutError(Exception):
    """Its message says why, in words that suit one preset or several."""


@dataclass(frozen=True)
class Look:
    on: bool = False
    brightness: int = 255
    color: tuple[int, ...] | int = (255, 255, 255)
    effect: str | None = None
    palette: str | tuple[str, ...] = "auto"  # A built-in one, or the colours of an own one.
    speed: int = 50
    intensity: int = 50
    is_rough: bool = field(default=False, compare=False)
    has_near_palette: bool = field(default=False, compare=False)


def _color(given: Node, default: Color) -> Color:
    if isinstance(text := given.value, str) and re.fullmatch("([0-9a-fA-F]{2}){3,4}", text):
        white, red, green, blue = bytes.fromhex(text.zfill(8))
    elif isinstance(given.value, dict):
        red, green, blue, white = (given[key].number(high=255) for key in "rgbw")
    elif isinstance(given.value, list) and given.value:
        red, green, blue, white, *_ = [each.number(high=255) for each in given.items()] + [0] * 3
    elif given.value in (None, [], 0):
        return _BLACK if given.value == 0 else default
    else:
        raise LeftOutError("a colour is not saved as red, green and blue")
    return red, green, blue, white


def _colors(segment: Node, chip: str) -> list[Color]:
    given = segment["col"].items() + [Node(None, "")] * 3
    colors = list(map(_color, given, (_WLEDS_ORANGE, _BLACK, _BLACK)))
    if chip in (*_WITH_WHITE, *_WITH_TWO_WHITES, built_in.WHITES_CHIP):
        return colors
    return [(red, green, blue, 0) for red, green, blue, _ in colors]


def _as_text(color: Color) -> str:
    return "#" + bytes(min(value + color[3], 255) for value in color[:3]).hex()


def _palette(
    match: matches.Match, number: int, colors: list[Color], plan: Plan
) -> tuple[str | tuple[str, ...], bool]:
    """Ours, and whether that is only the nearest."""
    if number in matches.OF_OWN_COLORS:
        own = [colors[index] for index in matches.OF_OWN_COLORS[number]]
        own = own[:2] if number == 5 and not any(colors[2]) else own
    elif number:
        ours = matches.PALETTES.get(number, "party")
        if not built_in.has_palette(ours, plan):
            return "sunset", True
        return ours, number not in matches.LIKE_PALETTES
    elif match.colors in (matches.FIRST, matches.OVER):
        own = colors[:1]
    elif match.colors in (matches.TWO, matches.THREE):
        own = colors if match.colors == matches.THREE else colors[1::-1]
    else:
        return match.colors, False
    return tuple(map(_as_text, own)) if own[1:] else "color", False


def _match(segment: Node) -> tuple[int, matches.Match]:
    if any(isinstance(segment[key].value, str) for key in ("fx", "pal", "sx", "ix", "bri")):
        raise LeftOutError(ONLY_A_COMMAND)
    number = segment["fx"].number(high=255)
    if number in matches.NEED_SOUND:
        raise LeftOutError("no effect here follows sound")
    if number == matches.TEXT:
        raise LeftOutError("the action pixelchain.show_text scrolls text")
    if number not in matches.EFFECTS:
        raise LeftOutError("the effect has no counterpart")
    return number, matches.EFFECTS[number]


def _lightness(light: float) -> int:
    """WLED's brightness is a share of the light, and ours is CIE lightness."""
    lightness = 1.16 * light ** (1 / 3) - 0.16 if light > 0.008856 else 9.033 * light
    return max(1, round(255 * float(lightness)))


def read_look(segment: Node, light: float, chip: str, plan: Plan) -> Look:
    """`light` is the preset's share of full light, which the segment's brightness scales."""
    if segment["on"].value in (False, 0) or segment["bri"].value == 0:
        return Look()
    number, match = _match(segment)
    colors = _colors(segment, chip)
    sx, ix = segment["sx"].number(128, high=255), segment["ix"].number(128, high=255)
    palette_number = 0 if match.fixed else segment["pal"].number(high=255)
    has_ground = match.colors == matches.OVER and any(colors[1])
    if has_ground and number in matches.WITH_A_GROUND and palette_number in (0, 2):
        match = match._replace(effect=matches.WITH_A_GROUND[number], colors=matches.TWO)
        has_ground = False
    if match.colors == matches.TWO and palette_number == 2 and number in matches.WITH_A_GROUND:
        palette_number = 0
    if has_ground and not any(colors[0]):  # The ground is all the colour that it has.
        colors = [colors[1], *colors[1:]]
    palette, is_near = _palette(match, palette_number, colors, plan)
    if palette == "color" and not any(colors[0]):
        return Look()
    light *= segment["bri"].number(255, high=255) / 255
    first = colors[0] if any(colors[0]) else _WLEDS_ORANGE
    color: tuple[int, ...] | int = first if first[3] else first[:3]
    if not any(first[:3]) and chip in _WITH_TWO_WHITES:
        warmth = segment["cct"].number(127)  # A place from 1900 K up, or else a kelvin.
        color = min(max(warmth if warmth > 255 else 1900 + 32 * warmth, 1900), 10_000)
        light *= (first[3] / 255) ** 2.2  # WLED's colours have a gamma.
    brightness = _lightness(light)
    if match.effect is None:
        return Look(True, brightness, color)
    wanted = "sunset" if number == matches.SUNRISE and 60 < sx <= 120 else match.effect
    effect = built_in.effect_for(chip, wanted, plan)
    # With a palette, WLED moves the first colour over that, and ours shows the palette alone.
    lost_a_color = has_ground or (match.colors == matches.TWO and palette_number > 0)
    tuning = speed_of(number, effect, sx, ix), intensity_of(number, effect, ix)
    is_rough = match.rough or effect != wanted or lost_a_color
    return Look(True, brightness, color, effect, palette, *tuning, is_rough, is_near)
