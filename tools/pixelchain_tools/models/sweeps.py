"""How well a light dims, from its light at each brightness."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate, pairwise

from pixelchain_tools.models.emitters import XYZ

# Up to here the curve is a straight line from zero, so its steps are large whatever the chip.
_STEPS_COUNT_FROM = 10


@dataclass(frozen=True)
class SweepFigures:
    levels: int  # Brightnesses that give more light than every lower one.
    lowest: float  # The light at brightness 1, as a share of that at 255.
    step: float  # The largest rise to a brightness above 10, as a share of the light before it.
    drift: float  # The furthest that the colour gets from that at 255, in u'v'.


def uv_of(xyz: XYZ) -> tuple[float, float]:
    """CIE 1976 u'v', in which equal distances look about equally different."""
    x, y, z = xyz
    weight = x + 15 * y + 3 * z
    return 4 * x / weight, 9 * y / weight


def _rise(before: float, after: float) -> float:
    if before:
        return after / before - 1
    return math.inf if after else 0.0


def sweep_figures(sweep: Sequence[XYZ]) -> SweepFigures:
    """`sweep` is the light at brightness 1 to 255."""
    fluxes = [y for _, y, _ in sweep]
    full_uv = uv_of(sweep[-1])
    return SweepFigures(
        levels=len(set(accumulate(fluxes, max)) - {0}),
        lowest=fluxes[0] / fluxes[-1],
        step=max(_rise(*pair) for pair in pairwise(fluxes[_STEPS_COUNT_FROM - 1 :])),
        drift=max(math.dist(uv_of(xyz), full_uv) for xyz in sweep if xyz[1]),
    )
