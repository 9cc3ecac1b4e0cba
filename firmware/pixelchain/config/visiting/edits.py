"""Makes a new configuration from the old one and a client's edit."""

from pixelchain.config.visiting.checking import OWN_CHECKS, light_ids, rules_for
from pixelchain.config.visiting.controls import NO_LIGHT
from pixelchain.system import checks
from pixelchain.system.errors import unknown_light

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from pixelchain.hints import ChainConfig, Config, Json

_OF_THE_CHIP = ("order", "gains", "pixel_ma", "white_warmth", "white_tint")


def as_new(given: Json) -> Json:
    """A new chain gets the best light, which a stored one has only once its user chooses it."""
    chain: Json = {"whites": "chip"}
    if "dither" not in given:
        chain["dimming"] = "smooth"
    chain.update(given)
    return chain


def _merged(old: ChainConfig, changes: Json) -> Json:
    """An edited chain. A new chip drops the settings that belonged to the old one."""
    chain: Json = dict(old)
    chip_id = changes.get("chip", old["chip"])
    if chip_id != old["chip"]:
        rules = rules_for(chip_id)
        for field in old:
            if field in _OF_THE_CHIP or not (field in rules or field in OWN_CHECKS):
                del chain[field]
    chain.update(changes)
    if "dither" in changes and "dimming" in old:
        # From a client that knows only `dither`. It may have passed `dimming` back unread.
        flipped = changes["dither"] != old.get("dither") and chain["dimming"] == old["dimming"]
        if flipped or "dimming" not in changes:
            chain["dimming"] = "deep" if changes["dither"] else "uniform"
    return chain


def with_chain(config: Config, changes: Any) -> Json:
    """The configuration with one chain added or, if it has an id, edited. Ids are never reused."""
    chains: list[Any] = config["chains"][:]
    next_id = config["next_id"]
    if "id" in checks.record("chain", changes):
        index = chains.index(find_chain(config, changes["id"]))
        own_ids = light_ids([chains[index]])[1:]
        chains[index] = _merged(chains[index], changes)
    else:
        own_ids = []
        chains.append(dict(as_new(changes), id=next_id))
        next_id += 1
    for segment in checks.items("segments", changes.get("segments", [])):
        if "id" not in checks.record("segment", segment):
            segment["id"] = next_id
            next_id += 1
        elif segment["id"] not in own_ids:
            raise checks.invalid("id", "that of one of this chain's segments")
    return dict(config, chains=chains, next_id=next_id)


def with_new_chains(given: Json) -> Json:
    """A whole configuration. A chain that a board has stored has its gains, so any other is new."""
    chains = checks.items("chains", given.get("chains"))
    for index, chain in enumerate(chains):
        if "gains" not in checks.record("chain", chain):
            chains[index] = as_new(chain)
    return given


def find_chain(config: Config, chain_id: Any) -> ChainConfig:
    for chain in config["chains"]:
        if type(chain_id) is int and chain["id"] == chain_id:
            return chain
    raise unknown_light()


def without_chain(config: Config, chain_id: Any) -> Json:
    leaving = find_chain(config, chain_id)
    return dict(config, chains=[chain for chain in config["chains"] if chain is not leaving])


def with_buttons(config: Config, buttons: Any) -> Json:
    next_id, own_ids = config["next_id"], [button["id"] for button in config.get("buttons", [])]
    for button in checks.items("buttons", buttons):
        if "id" not in checks.record("button", button):
            button["id"] = next_id
            next_id += 1
        elif button["id"] not in own_ids:
            raise checks.invalid("id", "that of one of the buttons")
    return dict(config, buttons=buttons, next_id=next_id)


def with_orphans_freed(edited: Json) -> Json:
    """A button whose light has gone only tells of its presses."""
    kept = [None]
    for chain in edited["chains"]:
        kept += [part["id"] for part in [chain] + chain.get("segments", [])]
    buttons = [
        b if b["light"] in kept else dict(b, light=NO_LIGHT) for b in edited.get("buttons", [])
    ]
    return dict(edited, buttons=buttons)
