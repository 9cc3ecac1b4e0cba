"""What a configuration takes of Python's heap, worked out from the configuration alone.

system/budgets.py has the figures.
"""

from micropython import const

from pixelchain.config.visiting.joins import joined_parts
from pixelchain.leds.visiting.chips import CHIPS, leds_of, pixel_bytes
from pixelchain.render.sources import PICTURE_TILE_VALUES
from pixelchain.system import budgets
from pixelchain.system.scheduler import give_way

TYPE_CHECKING = False
if TYPE_CHECKING:
    from pixelchain.hints import ChainConfig, Config

FADES_ALIVE_UP_TO = const(3)  # In a chain with more segments, an effect stands still as it leaves.
_FEATURE_BYTES = {
    "buttons": budgets.BUTTONS_BYTES,
    "relay": budgets.RELAY_BYTES,
    "fixed_address": budgets.FIXED_ADDRESS_BYTES,
    "streams": budgets.STREAMS_BYTES,
    "ddp": budgets.DDP_BYTES,
    "dmx": budgets.DMX_BYTES,
    "per_pixel": budgets.PER_PIXEL_BYTES,
    "whites": budgets.WHITES_BYTES,
    "in_series": budgets.IN_SERIES_BYTES,
    "pulses": budgets.PULSES_BYTES,
    "uart": budgets.UART_BYTES,
    "shapes": budgets.SHAPES_BYTES,
    "joins": budgets.JOINS_BYTES,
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
            ("whites", chip.emitters[-1] == "C"),
            ("in_series", chip.in_series),
            ("pulses", chip.timing_ns and bus != "rmt"),
            ("uart", bus == "uart"),
            ("shapes", "shape" in chain),
            ("joins", joined_parts(chain)),
        ):
            if used:
                features.add(feature)
    return features


def controls_of(config: Config) -> set[str]:
    return {control for control in ("relay", "buttons", "fixed_address") if control in config}


def feature_bytes(features: set[str]) -> int:
    return sum([_FEATURE_BYTES[feature] for feature in features])


def _chain_bytes(chain: ChainConfig, bus: str) -> int:
    chip, segments, pixels = CHIPS[chain["chip"]], chain["segments"], chain["pixels"]
    channels = len(chip.emitters)
    wire_bytes = leds_of(chain) * (16 * pixel_bytes(chain["chip"]) + (not chip.timing_ns)) // 16
    if chip.timing_ns and bus == "spi":
        wire_bytes *= 5
    # A third more, since a longer chain has larger messages, and needs larger gaps.
    total = budgets.CHAIN_BYTES + (2 * channels * pixels + wire_bytes) * 4 // 3
    if chain["ddp"] or _allows_dmx(chain):
        total += budgets.CHAIN_STREAM_BYTES
    if bus == "uart":
        total += budgets.CHAIN_UART_BYTES
    if "shape" in chain:  # A ring's segment may need a table of its own.
        own = [each["pixels"] for each in segments if "ring" in chain["shape"]]
        total += 8 * (pixels + max(own + [0])) // 3 + budgets.VIEW_BYTES * (1 + len(segments))
        total += budgets.CHAIN_SHAPE_BYTES
    total += len(joined_parts(chain)) * (
        budgets.JOIN_BYTES + budgets.VIEW_BYTES * ("shape" in chain)
    )
    give_way()
    starts = [segment["start"] for segment in segments] + [pixels]
    for segment in segments:
        # A name of up to 15 bytes is in the figure, and so are an effect's colours for RGB.
        total += (
            budgets.SEGMENT_BYTES + len(segment["name"].encode()) // 16 * 16 + 36 * (channels - 3)
        )
        if segment["start"] + segment["pixels"] not in starts:
            total += budgets.GAP_BYTES
    if len(segments) <= FADES_ALIVE_UP_TO:
        total += budgets.LEAVING_BYTES * (1 + len(segments))
    return total


def bytes_for(chains: list[ChainConfig], buses: list[str]) -> int:
    parts = [_chain_bytes(chain, bus) for chain, bus in zip(chains, buses)]
    return sum(parts) + feature_bytes(features_of(chains, buses))


def picture_bytes(chains: list[ChainConfig]) -> int:
    """With every pixel painted. Each tile takes a little beside its values."""
    values = [chain["pixels"] * len(CHIPS[chain["chip"]].emitters) for chain in chains]
    return sum(
        [2 * each + (each // PICTURE_TILE_VALUES + 1) * budgets.TILE_BYTES for each in values]
    )


def more_segments(spare_bytes: int, shaped: bool) -> int:
    """How many are sure to fit, wherever they lie."""
    each_bytes = budgets.SEGMENT_BYTES + budgets.GAP_BYTES + shaped * budgets.VIEW_BYTES
    few = min(FADES_ALIVE_UP_TO, spare_bytes // (each_bytes + budgets.LEAVING_BYTES))
    return max(few, spare_bytes // each_bytes) if few == FADES_ALIVE_UP_TO else few
