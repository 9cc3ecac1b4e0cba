"""What a restore does to what the lights show."""

from homeassistant.core import HomeAssistant

from ..api import Description, Snapshot, looks
from ..api.reading import Json
from .wording import phrase


def _sizes(board: Description, config: Json) -> list[int]:
    """What takes memory away from pictures."""
    chains = config["chains"]
    chips = [(board.chips.get(chain["chip"]), chain["pixels"]) for chain in chains]
    return [
        sum(pixels * len(chip.emitters) for chip, pixels in chips if chip),
        sum("clock_pin" in chain for chain in chains),
        sum(len(chain.get("segments", ())) for chain in chains),
        sum(bool(chain.get(stream)) for chain in chains for stream in ("ddp", "e131", "artnet")),
        len(chains),
        len(config.get("buttons", ())),
        bool(config.get("relay")),
    ]


def at_risk(
    hass: HomeAssistant, board: Description, snapshot: Snapshot, config: Json, spared: set[int]
) -> dict[str, list[str]]:
    """The pictures and patterns on chains that stay, by the heading of what befalls them."""
    sizes = zip(_sizes(board, snapshot.config), _sizes(board, config), strict=True)
    grows = any(then > now for now, then in sizes)
    groups: dict[str, list[str]] = {"stops_showing": [], "may_stop_showing": []}
    for settings in config["chains"]:
        chain, chip = snapshot.chains.get(settings["id"]), board.chips.get(settings["chip"])
        if not chain or not chip or chain.id in spared or chain.id not in snapshot.lights:
            continue
        effects = [look.effect or "" for look in snapshot.seen_parts_of(chain).values()]
        keys = ["picture_on"] * (looks.PICTURE in effects)
        keys += ["pattern_on"] * any(effect.startswith(looks.PATTERN) for effect in effects)
        lines = [phrase(hass, key, name=chain.name) for key in keys]
        if chip.emitters != chain.chip.emitters:
            groups["stops_showing"] += lines
        elif grows:
            groups["may_stop_showing"] += lines
    return groups
