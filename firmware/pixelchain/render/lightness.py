"""Brightness, as the eye sees it."""

from micropython import const

LIGHTNESS_STEP = const(128)  # For each step of a light's brightness, so that fades are finer.
FULL_LIGHTNESS = const(255 * LIGHTNESS_STEP)


def level_of(lightness: int) -> int:
    """The encoder's level for a CIE L* out of FULL_LIGHTNESS. No step leaves the small ints."""
    if lightness <= FULL_LIGHTNESS * 8 // 100:
        return lightness * 3431 // 1000  # Y = L* / 903.3
    root = (lightness * 100 + 16 * FULL_LIGHTNESS) // 116  # Y = ((L* + 16) / 116) ** 3
    return (root * root // FULL_LIGHTNESS * root >> 5) * 31 // 1020  # FULL_LEVEL at full.
