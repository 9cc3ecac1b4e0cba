"""Checks a controller's configuration, and fills in its defaults."""

from micropython import const

from pixelchain.config.visiting.addresses import check_address
from pixelchain.config.visiting.controls import check_buttons, check_relay
from pixelchain.config.visiting.fields import (
    MAX_ID,
    at_most,
    check_names,
    checked_fields,
    checked_part,
)
from pixelchain.config.visiting.shape_files import check_size
from pixelchain.leds.visiting.chips import CHIPS, idle_ua
from pixelchain.leds.visiting.mixers import MOST_WHITE_STEPS, WHITE_KELVIN
from pixelchain.render.fade import MAX_TRANSITION_MS
from pixelchain.system import checks, jobs
from pixelchain.system.errors import Refused
from pixelchain.system.paging import visit
from pixelchain.system.scheduler import give_way
from pixelchain.system.visiting.limits import MAX_CHAINS, MAX_CLOCK_HZ, MAX_PIXELS, MAX_SEGMENTS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any, NotRequired

    from pixelchain.hints import Config, Json, LightConfig, SegmentConfig

    class ChainConfig(LightConfig):
        chip: str
        data_pin: int
        order: str
        gains: list[int]
        budget_ma: int | None
        ddp: bool
        resend_s: int
        segments: list[SegmentConfig]
        # One-wire chips.
        dither: NotRequired[bool]
        output: NotRequired[str]
        # Clocked chips.
        clock_pin: NotRequired[int]
        clock_hz: NotRequired[int]
        end_frame: NotRequired[str]
        current_mode: NotRequired[str]
        fixed_current: NotRequired[int]
        # Left out while they have their defaults.
        dimming: NotRequired[str]
        whites: NotRequired[str]
        white_kelvin: NotRequired[int]
        white_warmth: NotRequired[int]
        white_tint: NotRequired[int]
        pixel_ma: NotRequired[int]
        max_percent: NotRequired[int]
        transition_ms: NotRequired[int]
        reverse: NotRequired[bool]
        skip: NotRequired[int]
        e131: NotRequired[bool]
        artnet: NotRequired[bool]
        universe: NotRequired[int]
        stream_offset: NotRequired[int]
        stream_full_brightness: NotRequired[bool]
        stream_channels: NotRequired[int]
        stream_timeout_ms: NotRequired[int]
        universe_channels: NotRequired[int]
        shape: NotRequired[Json]  # Its table's `crc`, its `width` and `height`, and perhaps `ring`.


_MAX_MA = const(500_000)
_POWER_ON = ("last", "off", "on")

# The fields that have no rule here have checks of their own.
_EVERY_CHAIN = {
    "pixels": (None, 1, MAX_PIXELS),
    "data_pin": (None, 0, 63),
    "power_on": ("last", _POWER_ON),
    "ddp": (False,),
    "resend_s": (0, 0, 3600),
}
_ONE_WIRE = {"dither": (False,), "output": ("auto", ("auto", "rmt", "spi", "uart"))}
_CLOCKED = {
    "clock_pin": (None, 0, 63),
    "clock_hz": (4_000_000, 100_000, MAX_CLOCK_HZ),
    "end_frame": ("zeros", ("zeros", "datasheet")),
    "current_mode": ("per_light", ("per_light", "per_pixel", "fixed")),
    "fixed_current": (31, 1, 31),
}
# These are left out while they have their defaults, which saves memory and suits older firmware.
_LATER = {
    "transition_ms": (0, 0, MAX_TRANSITION_MS),
    "reverse": (False,),
    "skip": (0, 0, 255),
    "e131": (False,),
    "artnet": (False,),
    "universe": (1, 0, 63_999),
    "universe_channels": (None, 1, 512),
    "stream_offset": (None, 0, 1_000_000_000),
    "stream_channels": (None, 3, 5),
    "stream_full_brightness": (False,),
    "stream_timeout_ms": (None, 0, 3_600_000),  # 0 is never.
    # A chain that was stored without these two keeps the light that it had.
    "dimming": (None, ("smooth", "deep", "uniform")),
    "whites": (None, ("chip", "srgb")),
    "white_kelvin": (WHITE_KELVIN, 2000, 10_000),
    "white_warmth": (0, -MOST_WHITE_STEPS, MOST_WHITE_STEPS),
    "white_tint": (0, -MOST_WHITE_STEPS, MOST_WHITE_STEPS),
    "pixel_ma": (None, 1, 240),  # Any more, and the longest chain's µA would be no small int.
    "max_percent": (100, 1, 100),
}
_SEGMENT = {
    "start": (None, 0, MAX_PIXELS - 1),
    "pixels": (None, 1, MAX_PIXELS),
    "reverse": (False,),
    "power_on": ("chain", ("chain",) + _POWER_ON),
}
OWN_CHECKS = ("id", "name", "chip", "order", "gains", "budget_ma", "segments", "shape", "join")


def rules_for(chip_id: Any) -> Json:
    chip = CHIPS[checks.choice("chip", chip_id, CHIPS)]
    rules: Json = _EVERY_CHAIN.copy()
    rules.update(_LATER)
    rules.update(_ONE_WIRE if chip.timing_ns else _CLOCKED)
    return rules


def _milliamps(field: str, value: Any, chains: list[Any]) -> int | None:
    if value is None:
        return None
    idle_ma = sum([idle_ua(chain) for chain in chains]) // 1000 + 1
    if checks.integer(field, value, 1, _MAX_MA) <= idle_ma:
        raise Refused("budget_too_low", "The LEDs draw {idle_ma} mA while dark", idle_ma=idle_ma)
    return int(value)


def check_chain(given: Any, strict: bool = True) -> ChainConfig:
    """Unless `strict`, pass over unknown fields, which a later release may have stored."""

    def segment_fields(given: Json) -> Json:
        give_way()
        checks.record("segment", given, strict and ("id", "name", "join") + tuple(_SEGMENT))
        return checked_fields(given, _SEGMENT)

    def chain_fields(given: Json) -> Json:
        rules = rules_for(given.get("chip"))
        checks.record("chain", given, strict and OWN_CHECKS + tuple(rules))
        # E1.31 has no universe 0, and Art-Net's have 15 bits.
        highest = 32_767 if given.get("artnet") else 63_999
        rules["universe"] = (1, 1 if given.get("e131") else 0, highest)
        for field, rule in _LATER.items():
            if given.get(field) in (rule[0], None):
                del rules[field]
        chain = checked_fields(given, rules)
        chain["chip"] = given["chip"]
        if "dimming" in chain and "dither" in chain:
            chain["dither"] = chain["dimming"] == "deep"
        chip = CHIPS[chain["chip"]]
        order = chain["order"] = given.get("order", chip.order)
        if type(order) is not str or sorted(order) != sorted(chip.emitters):
            expected = "the letters {letters} in some order"
            raise checks.invalid("order", expected, "order", letters=chip.emitters)
        channels = len(chip.emitters)
        chain["gains"] = checks.integers(
            "gains", given.get("gains", [100] * channels), channels, 1, 100
        )
        chain["budget_ma"] = _milliamps("budget_ma", given.get("budget_ma"), [chain])
        if (shape := given.get("shape")) is not None:
            checks.record("shape", shape, strict and ("crc", "width", "height", "ring"))
            chain["shape"] = check_size(shape)
            if checks.flag(shape, "ring") and shape["height"] == 1:
                chain["shape"]["ring"] = True
        chain["segments"] = [
            checked_part("segment", segment, segment_fields)
            for segment in checks.items("segments", given.get("segments", []))
        ]
        if any([part.get("join") is not None for part in [given] + given.get("segments", [])]):
            visit(jobs.JOINS, chain, given, strict)
        return chain

    chain: ChainConfig = checked_part("chain", given, chain_fields)
    _check_layout(chain)
    return chain


def _check_layout(chain: ChainConfig) -> None:
    # With a key, MicroPython's sort would call it some 300 times for 24 segments that are in order.
    given, pixels = chain["segments"], chain["pixels"]
    segments = [given[n] for _, n in sorted([(each["start"], n) for n, each in enumerate(given)])]
    give_way()
    for index, segment in enumerate(segments):
        name, start, previous = segment["name"], segment["start"], segments[index - 1]
        most = pixels if "ring" in chain.get("shape", ()) and start < pixels else pixels - start
        if segment["pixels"] > most:
            raise Refused("segment_outside", "Segment {name} runs past the last pixel", name=name)
        # On a ring, the last one may reach round to the first.
        reach = previous["start"] + previous["pixels"] - (0 if index else pixels)
        if reach > start and (index or "ring" in chain.get("shape", ())):
            raise Refused(
                "segments_overlap", "{name} overlaps {other}", name=name, other=previous["name"]
            )
    check_names(chain["segments"])


def light_ids(chains: list[ChainConfig]) -> list[int]:
    segments = [segment["id"] for chain in chains for segment in chain["segments"]]
    return [chain["id"] for chain in chains] + segments


def check_config(given: Any, strict: bool = True) -> Config:
    """Check a whole configuration, as far as that does not depend on the board."""
    known = ("chains", "supply_ma", "next_id", "relay", "buttons", "fixed_address")
    checks.record("config", given, strict and known)
    chains = [check_chain(chain, strict) for chain in checks.items("chains", given.get("chains"))]
    at_most("chains", len(chains), MAX_CHAINS)
    at_most("pixels", sum([chain["pixels"] for chain in chains]), MAX_PIXELS)
    at_most("segments", sum([len(chain["segments"]) for chain in chains]), MAX_SEGMENTS)
    check_names(chains)
    ids = light_ids(chains)
    buttons = check_buttons(given.get("buttons") or [], ids, strict)
    ids += [button["id"] for button in buttons]
    if len(set(ids)) < len(ids):
        raise checks.invalid("id", "different for each chain, segment and button")
    next_id = checks.integer("next_id", given.get("next_id", 1), 1, MAX_ID)
    config: Config = {
        "chains": chains,
        "supply_ma": _milliamps("supply_ma", given.get("supply_ma"), chains),
        "next_id": max([next_id] + [each + 1 for each in ids]),
    }
    if given.get("relay") is not None:
        config["relay"] = check_relay(given["relay"], strict)
    if buttons:
        config["buttons"] = buttons
    if given.get("fixed_address") is not None:
        config["fixed_address"] = check_address(given["fixed_address"], strict)
    return config
