"""A chain's light at many brightnesses, straight from the firmware's encoder, and its colour."""

import warnings

import numpy as np

from pixelchain_tools.models import SHEETS, make_strip
from pixelchain_tools.models.datasheets import ClockedSheet
from pixelchain_tools.models.signals import Pulses, Shifted
from pixelchain_tools.simulator.script import run_script
from tests.rig import BOARD_SIDE

with warnings.catch_warnings(action="ignore"):
    import colour

STEP = 128  # Of lightness, for each step of brightness.
EACH_BRIGHTNESS = (STEP, 255 * STEP + 1, STEP)


def is_clocked(chip):
    return isinstance(SHEETS[chip], ClockedSheet)


def kelvin_and_duv(xyz):
    uv = colour.xy_to_UCS_uv(colour.XYZ_to_xy(np.array(xyz)))
    return tuple(colour.temperature.uv_to_CCT_Ohno2013(uv))


def kelvin_of(xyz):
    return kelvin_and_duv(xyz)[0]


def dark_pixels(strip):
    return sum(not any(pixel.light) for pixel in strip.pixels())


async def sweep(chain, color, lightnesses=EACH_BRIGHTNESS):
    """Yields a new chain's strip at each of a range of lightnesses."""
    clocked = is_clocked(chain["chip"])
    chain = chain | {"clock_pin": 5} if clocked else chain
    given = {"chain": chain, "color": color, "lightnesses": lightnesses}
    timing_ns, wires = await run_script((BOARD_SIDE / "encode_levels.py").read_text(), given)
    strip = make_strip(chain["chip"], chain["pixels"])
    for number, wire in enumerate(map(bytes.fromhex, wires)):
        at = (number * 100_000, 4, wire)
        strip.feed(Shifted(*at, 4_000_000, 5) if clocked else Pulses(*at, tuple(timing_ns)))
        yield strip


def slow_fade(chain, color, step):
    return sweep(chain, color, (0, 255 * STEP + 1, step))
