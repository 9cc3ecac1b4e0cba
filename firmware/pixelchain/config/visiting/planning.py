"""Decides what of a configuration runs on this board, and what room it leaves."""

import sys

from micropython import const

from pixelchain.config.visiting import capacity, uarts
from pixelchain.config.visiting.board import Board
from pixelchain.system import budgets
from pixelchain.system.errors import Refused
from pixelchain.system.visiting.limits import MAX_CHAINS, MAX_PIXELS, MAX_SEGMENTS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from pixelchain.hints import ChainConfig, Config, Json, Plan
    from pixelchain.lights.installation import Installation

_RGB_PIXEL_BYTES = const(12)  # As the capacity counts one.
_PAINTED_PIXEL_BYTES = const(7)  # With its share of a tile.
_NEW_CHAIN_BYTES = budgets.CHAIN_BYTES + budgets.LEAVING_BYTES


def _most(limit: int, fits: Callable[[int], bool]) -> int:
    """The largest number up to `limit` that fits, or -1."""
    low, high = -1, limit + 1
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (middle, high) if fits(middle) else (low, middle)
    return low


def _cut(chain: ChainConfig, pixels: int, segments: int) -> ChainConfig:
    """With so many pixels, and so many of the segments that lie within them."""
    part = chain.copy()
    part["pixels"] = pixels
    part["segments"] = [s for s in chain["segments"] if s["start"] + s["pixels"] <= pixels]
    part["segments"] = part["segments"][:segments]
    return part


class _Fitting:
    """How much one of the chains can have, beside the others."""

    def __init__(self, chains: list[ChainConfig], buses: list[str], capacity_bytes: int) -> None:
        self.chains, self._buses, self._capacity_bytes = chains[:], buses, capacity_bytes

    def _fits(self, index: int, chain: ChainConfig) -> bool:
        chains = self.chains[:index] + [chain] + self.chains[index + 1 :]
        return capacity.bytes_for(chains, self._buses) <= self._capacity_bytes

    def pixels(self, index: int, chain: ChainConfig, segments: int) -> int:
        fits = _most(chain["pixels"], lambda n: self._fits(index, _cut(chain, n, segments)))
        return fits or -1

    def segments(self, index: int, chain: ChainConfig, pixels: int) -> int:
        return _most(len(chain["segments"]), lambda n: self._fits(index, _cut(chain, pixels, n)))


def _as_much_as_fits(chains: list[ChainConfig], buses: list[str], room: int) -> list[ChainConfig]:
    """Pixels come before segments, and earlier chains before later ones."""
    fitting = _Fitting([], buses, room)
    for index, chain in enumerate(chains):
        pixels = fitting.pixels(index, chain, 0)
        if pixels < 0:
            break
        fitting.chains.append(_cut(chain, pixels, 0))
    for index, part in enumerate(fitting.chains):
        chain, pixels = chains[index], part["pixels"]
        fitting.chains[index] = _cut(chain, pixels, max(0, fitting.segments(index, chain, pixels)))
    return fitting.chains


def _room(config: Config, spare_bytes: int, capacity_bytes: int) -> Json:
    chains = config["chains"]
    pixels = MAX_PIXELS - sum([chain["pixels"] for chain in chains])
    new_chain_bytes = spare_bytes - _NEW_CHAIN_BYTES if len(chains) < MAX_CHAINS else 0
    # Pixels that are added after a last segment are a gap.
    pixel_bytes = spare_bytes - budgets.GAP_BYTES * any([chain["segments"] for chain in chains])
    beside_pictures = pixel_bytes - capacity.picture_bytes(chains) - budgets.TILE_BYTES
    return {
        "spare_bytes": spare_bytes,
        "percent": 100 * spare_bytes // capacity_bytes,
        "pixels": min(pixels, max(0, pixel_bytes) // _RGB_PIXEL_BYTES),
        "new_chain_pixels": min(pixels, max(0, new_chain_bytes) // _RGB_PIXEL_BYTES),
        "painted_pixels": min(pixels, beside_pictures // (_RGB_PIXEL_BYTES + _PAINTED_PIXEL_BYTES)),
        "segments": min(
            MAX_SEGMENTS - sum([len(chain["segments"]) for chain in chains]),
            capacity.more_segments(spare_bytes, any(["shape" in chain for chain in chains])),
        ),
    }


def _buses(chains: list[ChainConfig]) -> list[str]:
    board = Board()
    return uarts.check(board, chains, board.plan(chains))


def _plan(config: Config, chains: list[ChainConfig], room: int, problems: dict[int, Json]) -> Plan:
    buses = _buses(chains)
    running, spare_bytes = chains, room - capacity.bytes_for(chains, buses)
    if spare_bytes < 0:
        running = _as_much_as_fits(chains, buses, room)
        for index, chain in enumerate(chains):
            part = running[index] if index < len(running) else _cut(chain, 0, 0)
            if part != chain:
                problems[chain["id"]] = {
                    "kind": "too_large",
                    "running_pixels": part["pixels"],
                    "running_segments": len(part["segments"]),
                }
    # A UART that is only chosen for speed gives way to edits and pictures, so `room` leaves it out.
    beside_pictures = room - capacity.picture_bytes(running)
    buses = uarts.assign(Board(), running, buses[: len(running)], beside_pictures)
    return {
        "config": config,
        "running": running,
        "buses": uarts.with_rings(Board(), running, buses),
        "features": capacity.features_of(running, buses) | capacity.controls_of(config),
        "problems": problems,
        "spare_bytes": 0 if spare_bytes < 0 else room - capacity.bytes_for(running, buses),
        "room": _room(config, max(0, spare_bytes), room),
    }


def _for_chains(config: Config, capacity_bytes: int) -> int:
    if any(["shape" in chain for chain in config["chains"]]) and Board().model == "ESP32-C6":
        capacity_bytes -= budgets.SHAPE_KERNELS_BYTES
    return max(1, capacity_bytes - capacity.feature_bytes(capacity.controls_of(config)))


def plan_stored(config: Config, capacity_bytes: int) -> Plan:
    """What was stored is kept whole, and as much of it runs as can."""
    sound: list[ChainConfig] = []
    problems: dict[int, Json] = {}
    for chain in config["chains"]:
        try:
            Board().check_pins(sound + [chain], config)
            _buses(sound + [chain])
            sound.append(chain)
        except Refused as refusal:
            sys.print_exception(refusal)
            problems[chain["id"]] = {"kind": "not_started"}
    return _plan(config, sound, _for_chains(config, capacity_bytes), problems)


def run(installation: Installation, config: Config) -> Plan:
    """Plan an edit. Refuse what does not fit, unless it is no larger than what is stored already."""
    old, chains = installation.plan, config["chains"]
    Board().check_pins(chains, config)
    buses, room = _buses(chains), _for_chains(config, installation.capacity_bytes)
    lacking_bytes = capacity.bytes_for(chains, buses) - room
    if lacking_bytes > 0:
        old_chains = old["config"]["chains"]
        bus_of = {chain["id"]: bus for chain, bus in zip(chains, buses)}
        old_bytes = capacity.bytes_for(old_chains, [bus_of.get(c["id"], "rmt") for c in old_chains])
        if lacking_bytes > old_bytes - _for_chains(old["config"], installation.capacity_bytes):
            changed = [chain for chain in chains if chain not in old_chains] or chains
            chain = max(changed, key=lambda each: capacity.bytes_for([each], ["rmt"]))
            fitting, index = _Fitting(chains, buses, room), chains.index(chain)
            raise _too_large(
                chain,
                fitting.pixels(index, chain, MAX_SEGMENTS),
                fitting.segments(index, chain, chain["pixels"]),
            )
    plan = _plan(config, chains, room, {})
    # Code that is no longer configured stays loaded. That must not cost even a picture its room.
    unused_bytes = capacity.feature_bytes(old["features"] - plan["features"])
    if unused_bytes and unused_bytes + 2 * capacity.picture_bytes(chains) > plan["spare_bytes"]:
        plan["needs_restart"] = True
    plan["features"] |= old["features"]
    return plan


def _too_large(chain: ChainConfig, pixels: int, segments: int) -> Refused:
    ways = [f"{pixels} pixels"] if pixels > 0 else []
    ways += [f"{segments} segments"] if segments >= 0 else []
    advice = "{name} can have at most " + " or ".join(ways) if ways else "None is left for {name}"
    return Refused(
        "no_memory",
        "The board has too little memory for this. " + advice,
        name=chain["name"],
        fits_pixels=pixels,
        fits_segments=segments,
    )
