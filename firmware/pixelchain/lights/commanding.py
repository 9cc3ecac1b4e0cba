"""What a command does to the states of a chain's lights. It works on copies of them.

Each function returns the lights that it has commanded: by index, the fields that were named.
"""

from pixelchain.lights.look import look_of
from pixelchain.lights.report import overview

TYPE_CHECKING = False
if TYPE_CHECKING:
    from pixelchain.hints import Changes, State
    from pixelchain.lights.chain import Chain

    Commanded = dict[int, Changes]


def _shows_color(chain: Chain, index: int, effect: str | None) -> bool:
    source = chain.lights[index].source or chain.lights[0].source
    assert source
    return effect is None or (effect == chain.lights[index].state["effect"] and source.uses_color)


def command(
    chain: Chain, states: list[State], index: int, changes: Changes, alone: bool
) -> Commanded:
    """A chain passes its look on to its segments, unless `alone`."""
    named = look_of(changes)
    look = named.copy()
    indices = range(len(states)) if index == 0 and not alone else [index]
    if "color" in look or "effect" in look:
        before = overview(chain, states)[0] if len(indices) > 1 else states[index]
        look = look_of(before)
        del look["on"]
        if not _shows_color(chain, index, before["effect"]):
            look["effect"] = None  # The colour was chosen in order to be seen.
        look.update(named)
    states[index].update(changes)
    for each in indices:
        states[each].update(look)
    return {each: named for each in indices if named}


def command_lit(chain: Chain, states: list[State], changes: Changes, wakes: bool) -> Commanded:
    """The chain as one light: dark parts stay dark unless it `wakes` them,
    and the others keep their proportions."""
    named, lights = look_of(changes), chain.lights
    parts = [index for index, light in enumerate(lights) if light.zones]
    lit = [index for index in parts if chain.is_lit(lights[index])]
    if lit and not wakes and named.get("on") is not False and list(named) != ["on"]:
        parts = lit
    fine = {}
    for index in parts:
        brightness, kept = states[index]["brightness"], lights[index].fine_brightness
        fine[index] = kept if kept and _rounded(kept) == brightness else brightness << 8
    brightest = max(parts, key=lambda index: fine[index])
    look = named.copy()
    if named.get("effect"):  # It runs across the parts that have the chain's colour.
        look.setdefault("color", states[brightest]["color"])
    dark_between = lights[0].zones and 0 not in parts
    own = states[0].copy()
    states[0].update(changes)
    if dark_between:
        states[0].update(look_of(own))
    elif 0 not in parts:  # It has no pixels, but carries the effect that runs across the chain.
        parts.append(0)
        fine[0] = fine[brightest]
        states[0]["on"] = named.get("on", bool(lit))
    for index in parts:
        state = states[index]
        if "color" in named and not _shows_color(chain, index, state["effect"]):
            state["effect"] = None
        state.update(look)
        if "brightness" in named:
            kept = fine[index] * (named["brightness"] << 8) // fine[brightest]
            lights[index].fine_brightness, state["brightness"] = kept or 1, _rounded(kept)
    return {index: named for index in parts if named}


def _rounded(fine_brightness: int) -> int:
    return (fine_brightness + 128 >> 8) or 1
