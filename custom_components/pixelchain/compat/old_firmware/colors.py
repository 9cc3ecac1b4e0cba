"""What a chip can show of a colour. Newer firmware works that out itself."""

from collections.abc import Sequence

from homeassistant.util.color import color_rgb_to_rgbw, color_rgbw_to_rgb, color_rgbww_to_rgb

from ...api import Chip

_TWO_WHITES_K = 2950, 6500  # What five numbers mean to a chip that lacks those emitters.


def _without_two_whites(color: Sequence[int], chip: Chip) -> Sequence[int]:
    red, green, blue, warm, cool = color
    if chip.emitters == "RGBW":
        return red, green, blue, max(warm, cool)
    return color_rgbww_to_rgb(red, green, blue, cool, warm, *_TWO_WHITES_K)


def nearest_color(color: Sequence[int] | int, chip: Chip) -> list[int] | int:
    """What a chip can show of a light's colour, since one call may reach several kinds."""
    if isinstance(color, int):
        return min(max(color, chip.min_kelvin), chip.max_kelvin)
    if len(color) == 5:
        if chip.takes_five:
            return list(color)
        color = _without_two_whites(color, chip)
    if chip.emitters == "RGBW":
        return list(color if len(color) == 4 else color_rgb_to_rgbw(*color))
    red, green, blue = color if len(color) == 3 else color_rgbw_to_rgb(*color)
    # The warmest with no blue, the coolest with as much as red.
    if chip.whites_only and any(color):
        coolness = 1 if blue >= red else (blue / red) ** 2.2
        return round(chip.min_kelvin + (chip.max_kelvin - chip.min_kelvin) * coolness)
    return [red, green, blue]
