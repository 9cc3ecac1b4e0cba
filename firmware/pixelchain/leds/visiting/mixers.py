"""Works out how a chain's red, green and blue make a white. leds/colorimetry.py uses that."""

from array import array

from micropython import const

from pixelchain.leds.colorimetry import rgb_shares
from pixelchain.leds.visiting.chips import CHIPS, primaries_of

TYPE_CHECKING = False
if TYPE_CHECKING:
    from pixelchain.hints import ChainConfig, Mixer

MOST_WHITE_STEPS = const(30)
WHITE_KELVIN = const(3000)
# All whites have the flux that this one has with red at full. Warmer ones cannot reach it.
_FULL_AT_KELVIN = const(2700)


def make_mixer(config: ChainConfig, warmth: int, tint: int) -> Mixer:
    """A step of warmth is about 10 mired, and one of tint 0.002 in Duv.

    They scale green and blue, as another bin of those emitters would, so they hold at any kelvin.
    """
    xyz, emitters = primaries_of(config["chip"]), CHIPS[config["chip"]].emitters
    if emitters[-1] == "C":
        return None
    gains = (1, 0.976**warmth * 1.013**tint, 0.918**warmth * 0.94**tint)
    rows = []
    for emitter in range(3):  # The inverse, but for its scale.
        a, b = xyz[emitter - 2], xyz[emitter - 1]
        for n in range(3):
            rows.append((a[n - 2] * b[n - 1] - a[n - 1] * b[n - 2]) * gains[emitter])
    if emitters == "RGB":
        scale = 1 / max(rgb_shares(_FULL_AT_KELVIN, rows))
    else:  # The white emitter is taken to have the flux of the other three together.
        white = rgb_shares(config.get("white_kelvin", WHITE_KELVIN), rows)
        scale = sum([each[1] for each in xyz]) / sum([white[n] * xyz[n][1] for n in range(3)])
        rows += white
    return array("f", [value * scale for value in rows])
