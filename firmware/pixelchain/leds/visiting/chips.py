"""The chip table. docs/developers/chips.md gives the source of each figure."""

from collections import namedtuple

TYPE_CHECKING = False
if TYPE_CHECKING:
    from pixelchain.hints import ChainConfig

Chip = namedtuple(
    "Chip",
    (
        "emitters",  # In the order that colours use: RGB, RGBW, RGBWC or AWC (amber, warm, cool).
        "order",  # The same letters, in the order of the bytes on the wire.
        "timing_ns",  # High and low of a zero, then of a one. None for a clocked chip.
        "latch_us",
        "channel_ma",
        "idle_ua",
        "volts",
        "in_series",  # One current passes through all emitters, so the brightest sets the draw.
    ),
)

CHIPS = {
    "sk9822": Chip("RGB", "BGR", None, 0, 20, 1000, 5, False),
    "lc8822": Chip("RGB", "BGR", None, 0, 19, 1, 5, False),
    # The LC8812's lows are 100 ns shorter than its sheet's, which allows 150. RMT blocks for less.
    "lc8812b": Chip("RGB", "GRB", (300, 800, 600, 500), 80, 12, 500, 5, False),
    # Its dithering takes longer, so its highs are 50 ns shorter too.
    "lc8812wwa": Chip("AWC", "CAW", (250, 800, 550, 500), 80, 13, 1000, 5, False),
    "rgb3228": Chip("RGB", "GRB", (300, 900, 900, 300), 250, 12, 1000, 5, False),
    "apa102": Chip("RGB", "BGR", None, 0, 20, 1000, 5, False),
    "ws2812b": Chip("RGB", "GRB", (400, 850, 800, 450), 300, 19, 1000, 5, False),
    "ws2811": Chip("RGB", "RGB", (300, 950, 900, 350), 300, 19, 1000, 12, False),
    "ws2815": Chip("RGB", "GRB", (400, 850, 800, 450), 300, 12, 2000, 12, True),
    "sk6812": Chip("RGB", "GRB", (300, 900, 600, 600), 80, 19, 1000, 5, False),
    "sk6812_rgbw": Chip("RGBW", "GRBW", (300, 900, 600, 600), 80, 19, 1000, 5, False),
    "ws2813": Chip("RGB", "GRB", (300, 900, 900, 300), 300, 19, 1000, 5, False),
    "ws2814": Chip("RGBW", "WRGB", (300, 900, 900, 300), 300, 19, 1000, 24, False),
    "ws2805": Chip("RGBWC", "GRBWC", (300, 900, 900, 300), 300, 19, 1000, 24, False),
    "fw1906": Chip("RGBWC", "GRBCW", (400, 850, 800, 450), 300, 19, 1000, 24, False),
}
LABELS = {"rgb3228": "RGB 3228", "sk6812_rgbw": "SK6812 RGBW"}  # Any other is its id in capitals.
_UNUSED_BYTES = {"fw1906": 1}  # Its sixth output drives nothing, and gets a zero.
# Red, green and blue in CIE XYZ, in millilumens, from the middle of their datasheets' bins.
_PRIMARIES = {
    "lc8812b": ((3746, 1600, 1), (805, 4000, 418), (2333, 850, 14295)),
    "lc8822": ((4682, 2000, 1), (1006, 5000, 522), (4118, 1500, 25227)),
    "rgb3228": ((3196, 1398, 1), (593, 3079, 349), (1440, 699, 9236)),
}


def primaries_of(chip_id: str) -> tuple[tuple[int, int, int], ...]:
    """A chip whose sheet gives none has the LC8812B's, which are nearer than a screen's."""
    return _PRIMARIES.get(chip_id, _PRIMARIES["lc8812b"])


def pixel_bytes(chip_id: str) -> int:
    chip = CHIPS[chip_id]
    return len(chip.emitters) + _UNUSED_BYTES.get(chip_id, 0) if chip.timing_ns else 4


def pulses_a_byte(chip_id: str) -> int:
    """In a UART's byte. Three slots of 400 ns make a pulse only where a sheet allows 400 and 800."""
    allowed = CHIPS[chip_id].timing_ns[0] == 400 or chip_id == "rgb3228"
    return 3 if allowed and pixel_bytes(chip_id) % 3 == 0 else 2


def leds_of(chain: ChainConfig) -> int:
    """Its pixels, and the dark ones before them."""
    return chain["pixels"] + chain.get("skip", 0)


def idle_ua(chain: ChainConfig) -> int:
    return int(CHIPS[chain["chip"]].idle_ua * leds_of(chain))
