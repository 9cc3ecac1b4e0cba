"""Sets an encoder up for a chain's chip and settings."""

from array import array

from micropython import const

from pixelchain.leds import kernels
from pixelchain.leds.encoder import TOP_CURRENT, Encoder
from pixelchain.leds.visiting.chips import CHIPS

ON_DEMAND = True
TYPE_CHECKING = False
if TYPE_CHECKING:
    from pixelchain.hints import Json

_START_BYTES = const(4)


def _clocked_wire(pixels: int, end_frame: str) -> bytearray:
    # An SK9822 shows new data after 32 more zeros and an edge, and data lags half a clock a pixel.
    ones = 4 if end_frame == "datasheet" else 0
    end = _START_BYTES + 4 * pixels
    wire = bytearray(end + ones + 5 + (pixels + 15) // 16)
    wire[end : end + ones] = b"\xff" * ones
    wire[_START_BYTES] = 0xE0
    kernels.repeat_pixels(wire, wire, end, _START_BYTES + 4, 4, 4)
    return wire


def make_encoder(config: Json, wire: bytearray | None = None) -> Encoder:
    """A new wire is dark."""
    chip, encoder = CHIPS[config["chip"]], Encoder()
    channels = encoder.channels = len(chip.emitters)
    encoder.gains = config["gains"]
    encoder.in_series = chip.in_series
    encoder.step_ua = (chip.channel_ma * 1000 + TOP_CURRENT - 1) // TOP_CURRENT
    # A white that is mixed from two emitters gives each about half.
    encoder.picture_peak = 32767 if chip.emitters == "AWC" else 65535
    plan = [0] * (4 - channels) + [chip.emitters.index(e) for e in config["order"]] + [0] * 4
    if chip.timing_ns:
        encoder.first_byte, encoder.pixel_bytes = 0, channels
        encoder.dither = config["dither"]
        encoder.wire = wire or bytearray(config["pixels"] * channels)
    else:
        encoder.clocked, encoder.first_byte, encoder.pixel_bytes = True, _START_BYTES, 4
        encoder.wire = wire or _clocked_wire(config["pixels"], config["end_frame"])
        if config["current_mode"] == "fixed":
            encoder.fixed_current = config["fixed_current"]
        elif config["current_mode"] == "per_pixel":
            encoder.per_step = array("H", [32768 // max(n, 1) for n in range(TOP_CURRENT + 1)])
            plan += [0] * (4 * TOP_CURRENT)
    encoder.plan = array("i", plan)
    return encoder
