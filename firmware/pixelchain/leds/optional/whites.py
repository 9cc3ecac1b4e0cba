"""Mixes a temperature from the emitters of a chip with several whites."""

from array import array

from pixelchain.leds.black_body import black_body_uv

# CIE 1931 (x, y) at the centre of each LC8812WWA emitter's bins: amber, warm, cool.
_EMITTERS_XY = array("f", (0.5689, 0.4235, 0.4404, 0.4046, 0.3130, 0.3290))


def emitter_shares(kelvin: int) -> list[float]:
    """Amber, warm and cool as shares of one flux.

    Two neighbours come nearest to the black-body curve. Their mix must lie on the isotherm: the
    line that crosses the curve at right angles at this temperature.
    """
    u, v = black_body_uv(kelvin)
    before, after = black_body_uv(kelvin * 0.99), black_body_uv(kelvin * 1.01)
    du, dv = after[0] - before[0], after[1] - before[1]
    # Each emitter's distance from the isotherm, weighted so that it adds up by flux as XYZ does.
    past = []
    for at in (0, 2, 4):
        x, y = _EMITTERS_XY[at], _EMITTERS_XY[at + 1]
        weight = (-2 * x + 12 * y + 3) / y
        past.append((4 * x / y - u * weight) * du + (6 - v * weight) * dv)
    warmer = 0 if past[1] > 0 else 1
    share = min(1.0, max(0.0, past[warmer] / (past[warmer] - past[warmer + 1])))
    shares = [0.0, 0.0, 0.0]
    shares[warmer], shares[warmer + 1] = 1 - share, share
    return shares
