"""Brightness, and the buffers that hold linear light."""

from array import array

from micropython import const

from pixelchain.render import kernels

TYPE_CHECKING = False
if TYPE_CHECKING:
    from pixelchain.hints import Values

FULL_LIGHTNESS = const(255 * 128)


def kelvin_range(emitters: str) -> tuple[int, int]:
    return (1800, 6500) if emitters == "AWC" else (1500, 10000)


def level_of(lightness: int) -> int:
    """The encoder's level for a CIE L* out of FULL_LIGHTNESS. No step leaves the small ints."""
    if lightness <= FULL_LIGHTNESS * 8 // 100:
        return lightness * 3431 // 1000  # Y = L* / 903.3
    root = (lightness * 100 + 16 * FULL_LIGHTNESS) // 116  # Y = ((L* + 16) / 116) ** 3
    return (root * root // FULL_LIGHTNESS * root >> 5) * 31 // 1020


def blank_frame(values: int) -> Values:
    # From a range, an array is sized once and needs no second buffer of zeros.
    frame = array("H", range(values))
    kernels.dim(0, frame, values, 0)
    return frame
