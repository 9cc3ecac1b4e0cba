"""From sRGB and kelvin to linear light. It needs floats, so it never runs for a frame."""

from array import array

from micropython import const

from pixelchain.leds.black_body import black_body_uv

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    from pixelchain.hints import Mixer

_FULL_VALUE = const(65535)
_XYZ_TO_SRGB = array(
    "f", (3.2406, -1.5372, -0.4986, -0.9689, 1.8758, 0.0415, 0.0557, -0.204, 1.057)
)


def rgb_shares(kelvin: int, rows: Sequence[float]) -> list[float]:
    """Red, green and blue for a black body of one flux, by a matrix from CIE XYZ."""
    u, v = black_body_uv(kelvin)
    x, z = 1.5 * u / v, (4 - u - 10 * v) / (2 * v)
    return [max(0.0, rows[at] * x + rows[at + 1] + rows[at + 2] * z) for at in (0, 3, 6)]


def _white_of_colors(kelvin: int, mixer: Sequence[float]) -> list[float]:
    """A white emitter gives all that it can. What would need more than full is scaled to fit."""
    shares = rgb_shares(kelvin, mixer)
    if len(mixer) > 9:
        white = min([shares[n] / mixer[9 + n] for n in range(3)])
        shares = [shares[n] - white * mixer[9 + n] for n in range(3)] + [white]
    peak = max(1.0, max(shares))
    return [share / peak for share in shares]


def nearest_kelvin(red: int, blue: int) -> int:
    """The white that stands in for a colour: amber with no blue, cool with as much as red."""
    coolness = 1.0 if blue >= red else blue / red
    return int(1800 + 4700 * coolness)


def decode_srgb(code: int) -> int:
    value = code / 255
    light = value / 12.92 if value <= 0.04045 else ((value + 0.055) / 1.055) ** 2.4
    return min(_FULL_VALUE, int(light * _FULL_VALUE + 0.5))


def kelvin_range(emitters: str) -> tuple[int, int]:
    if emitters[-1] == "C":  # As far as its white emitters reach.
        return (1800 if emitters == "AWC" else 2950), 6500
    return 1500, 10000


def _emitter_shares(kelvin: int) -> list[float]:
    from pixelchain.leds.optional.whites import emitter_shares

    return emitter_shares(kelvin)


def linear(color: int | Sequence[int], emitters: str, mixer: Mixer = None) -> list[int]:
    """One pixel's values for a temperature in kelvin or an sRGB colour."""
    if isinstance(color, int):
        whites = emitters[-1] == "C"
        mix = _emitter_shares(color) if whites else _white_of_colors(color, mixer or _XYZ_TO_SRGB)
        if emitters == "RGBWC":  # Its whites are taken to be like the LC8812WWA's warm and cool.
            mix = [0, 0, 0, 1 - mix[2], mix[2]]
        values = [int(share * _FULL_VALUE + 0.5) for share in mix]
    else:
        values = [decode_srgb(code) for code in color[: len(emitters)]]
        if emitters == "AWC":
            peak = max(values)
            mix = _emitter_shares(nearest_kelvin(values[0], values[2]))
            values = [int(share * peak + 0.5) for share in mix]
    return values + [0] * (len(emitters) - len(values))
