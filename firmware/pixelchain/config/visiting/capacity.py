"""What a configuration takes of Python's heap, worked out from the configuration alone.

Each figure is the most that a part can take while it runs, on a 32-bit board. `script/bench memory`
measures them.
"""

from micropython import const

from pixelchain.leds.visiting.chips import CHIPS, leds_of, pixel_bytes

TYPE_CHECKING = False
if TYPE_CHECKING:
    from pixelchain.hints import ChainConfig, Config

# The resident code, three clients, and room for any one job with its message.
FIXED_BYTES = const(80_000)
NATIVE_BYTES = const(14_000)  # The C6 keeps the kernels' code in Python's heap too.
_CHAIN_BYTES = const(1900)  # With its own light.
_SEGMENT_BYTES = const(940)  # With an effect of its own, and both of its fades.
_STREAM_BYTES = const(200)  # For each chain that allows one.
_GAP_BYTES = const(160)  # Pixels between segments need a zone too.
_UART_BYTES = const(450)  # Its ring is in ESP-IDF's heap: see uarts.py.
_LEAVING_BYTES = const(560)  # An effect that moves on while it fades out.
FADES_ALIVE_UP_TO = const(3)  # In a chain with more segments, it stands still instead.
NEW_CHAIN_BYTES = const(_CHAIN_BYTES + _LEAVING_BYTES)
_FEATURE_BYTES = {
    "buttons": 3300,
    "relay": 1500,
    "streams": 2500,
    "ddp": 2800,  # With a datagram, as is the next.
    "dmx": 4000,
    "per_pixel": 1700,
    "in_series": 600,
    "pulses": 500,
    "uart": 3000,
}


def _allows_dmx(chain: ChainConfig) -> bool:
    return "e131" in chain or "artnet" in chain


def features_of(chains: list[ChainConfig], buses: list[str]) -> set[str]:
    """The code that is loaded for these chains only."""
    features = set()
    for chain, bus in zip(chains, buses):
        chip = CHIPS[chain["chip"]]
        for feature, used in (
            ("streams", chain["ddp"] or _allows_dmx(chain)),
            ("ddp", chain["ddp"]),
            ("dmx", _allows_dmx(chain)),
            ("per_pixel", chain.get("current_mode") == "per_pixel"),
            ("in_series", chip.in_series),
            ("pulses", chip.timing_ns and bus != "rmt"),
            ("uart", "uart" in bus),
        ):
            if used:
                features.add(feature)
    return features


def controls_of(config: Config) -> set[str]:
    return {control for control in ("relay", "buttons") if control in config}


def feature_bytes(features: set[str]) -> int:
    return sum([_FEATURE_BYTES[feature] for feature in features])


def _chain_bytes(chain: ChainConfig, bus: str) -> int:
    chip, segments, pixels = CHIPS[chain["chip"]], chain["segments"], chain["pixels"]
    channels = len(chip.emitters)
    wire_bytes = leds_of(chain) * (16 * pixel_bytes(chain["chip"]) + (not chip.timing_ns)) // 16
    if chip.timing_ns and bus == "spi":
        wire_bytes *= 5
    # A third more, since a longer chain has larger messages, and needs larger gaps.
    total = _CHAIN_BYTES + (2 * channels * pixels + wire_bytes) * 4 // 3
    if chain["ddp"] or _allows_dmx(chain):
        total += _STREAM_BYTES
    if "uart" in bus:
        total += _UART_BYTES
    starts = [segment["start"] for segment in segments] + [pixels]
    for segment in segments:
        # A name of up to 15 bytes is in the figure, and so are an effect's colours for RGB.
        total += _SEGMENT_BYTES + len(segment["name"].encode()) // 16 * 16 + 36 * (channels - 3)
        if segment["start"] + segment["pixels"] not in starts:
            total += _GAP_BYTES
    if len(segments) <= FADES_ALIVE_UP_TO:
        total += _LEAVING_BYTES * (1 + len(segments))
    return total


def bytes_for(chains: list[ChainConfig], buses: list[str]) -> int:
    parts = [_chain_bytes(chain, bus) for chain, bus in zip(chains, buses)]
    return sum(parts) + feature_bytes(features_of(chains, buses))


def more_segments(spare_bytes: int) -> int:
    """How many are sure to fit, wherever they lie."""
    few = min(FADES_ALIVE_UP_TO, spare_bytes // (_SEGMENT_BYTES + _GAP_BYTES + _LEAVING_BYTES))
    return (
        max(few, spare_bytes // (_SEGMENT_BYTES + _GAP_BYTES)) if few == FADES_ALIVE_UP_TO else few
    )
