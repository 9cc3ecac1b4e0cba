"""What a chain can show of a colour or a palette that was meant for other chips."""

from pixelchain.effects import library
from pixelchain.leds.colorimetry import decode_srgb, kelvin_range, nearest_kelvin
from pixelchain.system import checks

TYPE_CHECKING = False
if TYPE_CHECKING:
    from pixelchain.hints import Color, Json

# The warm and the cool emitter in sRGB, at 2950 and 6500 K.
_WARM, _COOL = (255, 176, 107), (255, 254, 250)


def _as_rgb(color: list[int]) -> list[int]:
    """With the whites mixed in, and the strongest channel as it was."""
    whites = (_WARM, _COOL) if len(color) == 5 else ((255, 255, 255),)
    mixed = [255 * color[n] + sum([w[n] * c for w, c in zip(whites, color[3:])]) for n in range(3)]
    return [_scaled(value, max(color), max(mixed)) for value in mixed]


def _scaled(value: int, wanted: int, most: int) -> int:
    return (value * wanted + most // 2) // (most or 1)


def nearest_color(color: Color, emitters: str) -> Color:
    if isinstance(color, int):
        low, high = kelvin_range(emitters)
        return min(max(color, low), high)
    if emitters == "RGBW":
        if len(color) > 3:
            return color[:3] + [max(color[3:])]
        mixed = [value - min(color) for value in color] + [min(color)]
        return [_scaled(value, max(color), max(mixed)) for value in mixed]
    if len(color) == 5 and emitters == "RGBWC":
        return color
    color = _as_rgb(color) if len(color) > 3 else color
    if emitters == "AWC":
        return nearest_kelvin(decode_srgb(color[0]), decode_srgb(color[2]))
    return color


def suit(fields: Json, emitters: str) -> None:
    """What is no colour or palette at all is left for the usual check to refuse."""
    color, palette = fields.get("color"), fields.get("palette", "auto")
    if type(color) is list and 3 <= len(color) <= 5:
        color = checks.integers("color", color, len(color), 0, 255)
        fields["color"] = nearest_color(color, emitters)
    elif type(color) is int:
        fields["color"] = nearest_color(color, emitters)
    if type(palette) is str and palette != "auto" and library.colors_of(palette, emitters) is None:
        fields["palette"] = "auto"
