"""The light of each emitter at full, in CIE 1931 XYZ, with Y in lumens.

A colour's spectrum is taken to be a Gaussian whose dominant wavelength is at the middle of its
datasheet's range, with the middle of its flux. tests/tools/test_light_model.py derives the figures.
"""

XYZ = tuple[float, float, float]
Primaries = tuple[XYZ, XYZ, XYZ]  # Red, green and blue.

LC8812B: Primaries = ((3.7455, 1.6, 0.0005), (0.8048, 4.0, 0.4178), (2.3334, 0.85, 14.2953))
LC8822: Primaries = ((4.6819, 2.0, 0.0006), (1.006, 5.0, 0.5223), (4.1178, 1.5, 25.2269))
RGB3228: Primaries = ((3.1963, 1.398, 0.0005), (0.5934, 3.0788, 0.3485), (1.4398, 0.699, 9.236))
USUAL_WHITE_KELVIN = 3000

# The centres of the LC8812WWA's bins, in (x, y).
_WHITES_XY = {"amber": (0.5689, 0.4235), "warm": (0.4404, 0.4046), "cool": (0.3130, 0.3290)}


def black_body_xy(kelvin: float) -> tuple[float, float]:
    """By the cubics of Kang and others (2002), which hold from 1,667 to 25,000 K."""
    t = 1000 / kelvin
    if kelvin <= 4000:
        x = 0.179910 + t * (0.8776956 + t * (-0.2343589 - t * 0.2661239))
    else:
        x = 0.240390 + t * (0.2226347 + t * (2.1070379 - t * 3.0258469))
    if kelvin <= 2222:
        return x, -0.20219683 + x * (2.18555832 + x * (-1.34811020 - x * 1.1063814))
    if kelvin <= 4000:
        return x, -0.16748867 + x * (2.09137015 + x * (-1.37418593 - x * 0.9549476))
    return x, -0.37001483 + x * (3.75112997 + x * (-5.87338670 + x * 3.0817580))


def emitters_xyz(primaries: Primaries, white_kelvin: float) -> dict[str, XYZ]:
    """No sheet gives a white's flux, so each has as much as the three colours together."""
    flux = sum(y for _, y, _ in primaries)
    whites_xy = _WHITES_XY | {"white": black_body_xy(white_kelvin)}
    return dict(zip(("red", "green", "blue"), primaries, strict=True)) | {
        name: (flux * x / y, flux, flux * (1 - x - y) / y) for name, (x, y) in whites_xy.items()
    }
