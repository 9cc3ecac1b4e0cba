"""Between sRGB's codes and linear light."""

_SHARES = [code / 255 for code in range(256)]
LINEAR = [v / 12.92 if v <= 0.04045 else ((v + 0.055) / 1.055) ** 2.4 for v in _SHARES]


def to_srgb(light: float) -> int:
    """The code of a light from 0 to 1."""
    return round(
        255 * (light * 12.92 if light <= 0.0031308 else 1.055 * light ** (1 / 2.4) - 0.055)
    )
