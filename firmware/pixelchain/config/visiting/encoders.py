"""Sets an encoder up for a chain's chip and settings."""

from array import array

from micropython import const

from pixelchain.leds import kernels
from pixelchain.leds.encoder import FULL_LEVEL, HEADER, LONGEST_PERIOD, Encoder
from pixelchain.leds.kernels import BALANCE_BITS
from pixelchain.leds.visiting.chips import CHIPS, leds_of, pixel_bytes

TYPE_CHECKING = False
if TYPE_CHECKING:
    from pixelchain.hints import ChainConfig

_START_BYTES = const(4)
_FLOOR = const(129 * 31)  # Just over one step of PWM, so that no pixel is dark.
_CLOCKED_FLOOR = const(9 * 128)  # So many steps at current 1 hold a colour, and make even steps.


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


def _set_dimming(encoder: Encoder, config: ChainConfig, whites_only: bool) -> None:
    dimming = config.get("dimming", "deep" if config.get("dither") else "uniform")
    encoder.period = {"smooth": 0, "deep": LONGEST_PERIOD, "uniform": 1}[dimming]
    floor = _CLOCKED_FLOOR if encoder.clocked and not encoder.fixed_current else _FLOOR
    encoder.floor, encoder.top, encoder.cut = 0 if encoder.period else floor, FULL_LEVEL, None
    # A white that is mixed from two emitters gives each about half.
    encoder.picture_peak = 32767 if whites_only and dimming == "uniform" else 65535
    if whites_only:  # Warm is in every mix, beside amber or cool.
        encoder.opposed = 0b010


def make_encoder(config: ChainConfig, wire: bytearray | None = None) -> Encoder:
    """A new wire is dark."""
    chip, encoder, leds = CHIPS[config["chip"]], _new_encoder(config), leds_of(config)
    channels = encoder.channels = len(chip.emitters)
    encoder.gains, encoder.clocked = config["gains"], not chip.timing_ns
    own_ua = config.get("pixel_ma", 0) * 1000 // (1 if chip.in_series else channels)
    encoder.channel_ua = own_ua or chip.channel_ma * 1000
    fixed = config.get("current_mode") == "fixed"
    encoder.fixed_current = config["fixed_current"] if fixed else 0
    _set_dimming(encoder, config, chip.emitters == "AWC")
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
