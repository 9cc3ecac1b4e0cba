"""Sets an encoder up for a chain's chip and settings."""

from array import array

from micropython import const

from pixelchain.leds import kernels
from pixelchain.leds.encoder import HEADER, Encoder
from pixelchain.leds.kernels import BALANCE_BITS
from pixelchain.leds.visiting.chips import CHIPS, leds_of, pixel_bytes

TYPE_CHECKING = False
if TYPE_CHECKING:
    from pixelchain.hints import ChainConfig

_START_BYTES = const(4)


def _clocked_wire(leds: int, end_frame: str) -> bytearray:
    # An SK9822 shows new data after 32 more zeros and an edge, and data lags half a clock a pixel.
    ones = 4 if end_frame == "datasheet" else 0
    end = _START_BYTES + 4 * leds
    wire = bytearray(end + ones + 5 + (leds + 15) // 16)
    wire[end : end + ones] = b"\xff" * ones
    return wire


def _new_encoder(config: ChainConfig) -> Encoder:
    if config.get("current_mode") == "per_pixel":
        from pixelchain.leds.optional.own_current import OwnCurrentEncoder

        return OwnCurrentEncoder()
    if CHIPS[config["chip"]].in_series:
        from pixelchain.leds.optional.in_series import SeriesEncoder

        return SeriesEncoder()
    return Encoder()


def make_encoder(config: ChainConfig, wire: bytearray | None = None) -> Encoder:
    """A new wire is dark."""
    chip, encoder, leds = CHIPS[config["chip"]], _new_encoder(config), leds_of(config)
    channels = encoder.channels = len(chip.emitters)
    encoder.gains, encoder.channel_ua = config["gains"], chip.channel_ma * 1000
    # A white that is mixed from two emitters gives each about half.
    encoder.picture_peak = 32767 if chip.emitters == "AWC" else 65535
    encoder.clocked, encoder.dither = not chip.timing_ns, config.get("dither", False)
    fixed = config.get("current_mode") == "fixed"
    encoder.fixed_current = config["fixed_current"] if fixed else 0
    encoder.mirror, encoder.changed = config["pixels"] if config.get("reverse") else 0, True
    if chip.timing_ns:
        encoder.first_byte, encoder.pixel_bytes = 0, pixel_bytes(config["chip"])
        encoder.wire = wire or bytearray(leds * encoder.pixel_bytes)
    else:
        encoder.first_byte, encoder.pixel_bytes = _START_BYTES, 4
        encoder.wire = wire or _clocked_wire(leds, config["end_frame"])
        kernels.set_headers(encoder.wire, HEADER, _START_BYTES + 4 * leds, _START_BYTES)
    encoder.first_byte += config.get("skip", 0) * encoder.pixel_bytes
    layout = [encoder.pixel_bytes, channels - 1]
    for emitter in config["order"]:
        channel = chip.emitters.index(emitter)
        layout += [channel, (config["gains"][channel] << BALANCE_BITS) // 100]
    encoder.layout = array("i", layout)
    return encoder
