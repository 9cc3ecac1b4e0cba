"""What a command does to a chain's lights.

What the LEDs show follows from the states alone, so a scene can restore them in any order.
"""

from time import ticks_ms

from micropython import const

from pixelchain.leds.colorimetry import linear
from pixelchain.light import palettes
from pixelchain.light.effects import EFFECTS, FLAT, LOOPS, uses_color
from pixelchain.lights.state import LOOK, PATTERN_PREFIX, PICTURE, same_look
from pixelchain.lights.visiting import patterns
from pixelchain.render import sources
from pixelchain.system import memory

ON_DEMAND = "control"
TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Sequence

    from pixelchain.hints import Json
    from pixelchain.light.brush import Brush
    from pixelchain.lights.chain import Chain, Light

    Indices = Sequence[int]

_CROSS_FADE_MS = const(500)


def _follows(segment: Json, chain: Json) -> bool:
    """Whether a segment shows its part of the chain's effect, and not a small one of its own."""
    alike = segment["effect"] == chain["effect"] and segment["color"] == chain["color"]
    return bool(segment["effect"] and alike and (chain["on"] or not segment["on"]))


def pictures_of(chain: Chain) -> list[str]:
    """The effects that users made, and that suit this chain."""
    saved = [
        PATTERN_PREFIX + p["name"]
        for p in chain.patterns.values()
        if p["emitters"] == chain.emitters
    ]
    return [PICTURE] + saved if chain.picture else saved


def states_of(chain: Chain) -> list[Json]:
    """Copies of the states, for `change` to take back."""
    return [light.state.copy() for light in chain.lights]


def overview(chain: Chain, states: list[Json]) -> tuple[Json, bool]:
    """The state that stands for the whole chain, and whether its parts differ from it."""
    whole = states[0]
    visible = states if chain.lights[0].zones else states[1:]
    lit = [state for state in visible if state["on"]]
    shown = whole.copy()
    shown["on"] = bool(lit)
    if not lit or all(same_look(state, whole) for state in visible):
        return shown, False
    alike = lit[0]["effect"] in (None, PICTURE) and all(same_look(s, lit[0]) for s in visible)
    if alike or not whole["on"]:
        brightest = max(lit, key=lambda state: state["brightness"])
        shown["brightness"], shown["color"] = brightest["brightness"], brightest["color"]
        shown["effect"] = brightest["effect"] if alike else None
    return shown, not alike


def _report(chain: Chain) -> list[Json]:
    states = states_of(chain)
    for light, state in zip(chain.lights, states):
        state["id"] = light.config["id"]
        state["on"] = _lit(chain, light, state)
    between_on = states[0]["on"]
    states[0], mixed = overview(chain, states)
    states[0].update(
        mixed=mixed, between_on=between_on, streaming=chain.streaming, painted=bool(chain.picture)
    )
    return states


def command(
    chain: Chain, light: Light, changes: Json, transition_ms: int | None, alone: bool
) -> None:
    """Apply checked fields to a light. A chain takes its segments along, unless `alone`."""
    states = states_of(chain)
    index = chain.lights.index(light)
    look = {field: changes[field] for field in LOOK if field in changes}
    indices = range(len(states)) if index == 0 and not alone and look else [index]
    recolored = "color" in look or "effect" in look
    if recolored:
        before = overview(chain, states)[0] if len(indices) > 1 else states[index]
        if "effect" not in look and not uses_color(before["effect"], before["palette"]):
            look["effect"] = None  # The colour was chosen in order to be seen.
        for field in LOOK[1:]:
            look.setdefault(field, before[field])
    states[index].update(changes)
    for each in indices:
        states[each].update(look)
        if chain.streaming and look.get("on") and not recolored:
            states[each]["on"] = chain.lights[each].on_before_stream
    new_sources = sources_for(chain, states)
    for part, source in zip(chain.lights, new_sources):
        if isinstance(source, sources.Spread) and source is not part.source:
            memory.check_reserve()
            break
    if chain.streaming and "on" in look:
        for each in indices:
            chain.lights[each].muted = not look["on"]
    change(chain, states, new_sources, indices if look else (), transition_ms)


def sources_for(
    chain: Chain, states: list[Json], picture: sources.Picture | None = None, afresh: Indices = ()
) -> list[sources.Source | None]:
    """Make what the states need. This may fail, so it comes before any change."""
    made: list[sources.Source | None] = []
    for light, state in zip(chain.lights, states):
        if state["effect"] == PICTURE:
            made.append(picture or chain.picture)
        elif made and _follows(state, states[0]):
            made.append(None)
        else:
            old = None if len(made) in afresh else light.source
            made.append(_source_for(chain, light, state, old))
    return made


def change(
    chain: Chain,
    states: list[Json],
    new_sources: list[sources.Source | None],
    commanded: Indices,
    transition_ms: int | None,
) -> None:
    now = ticks_ms()
    for index, light in enumerate(chain.lights):
        state, before = states[index], light.state
        light.state, light.source = state, new_sources[index]
        source = chain.stream if chain.streaming else light.source or new_sources[0]
        assert source
        lightness = state["brightness"] * 128 if _lit(chain, light, state) else 0
        for zone in light.zones:
            if index in commanded or source is not zone.source:
                duration_ms = transition_ms
                if duration_ms is None:
                    effects = state["on"] and before["on"] and (state["effect"] or before["effect"])
                    duration_ms = _CROSS_FADE_MS if effects and source is not zone.source else 0
                target = lightness if index in commanded else None
                zone.show(source, target, duration_ms, chain.renderer.frame, now)
    chain.renderer.refresh(chain.strip)


def _lit(chain: Chain, light: Light, state: Json) -> bool:
    return not light.muted if chain.streaming else bool(state["on"])


def _row(effect: str) -> tuple[Callable[[Brush], None], str, int]:
    find, own_palette, flags = EFFECTS[effect]
    return find(), own_palette, flags


def _source_for(
    chain: Chain, light: Light, state: Json, old: sources.Source | None
) -> sources.Source:
    effect, before = state["effect"], light.state
    same_effect = old is not None and effect == before["effect"]
    if effect is None:
        if old and same_effect and state["color"] == before["color"]:
            return old
        return sources.Solid(linear(state["color"], chain.emitters))
    if effect.startswith(PATTERN_PREFIX):
        if old and same_effect:
            return old
        return sources.Pattern(
            light.config, patterns.load(chain.patterns, effect[len(PATTERN_PREFIX) :])
        )
    clock = sources.Clock()
    # An effect starts afresh when its light comes on, which is what a sunrise needs.
    if same_effect and isinstance(old, sources.Effect) and (before["on"] or not state["on"]):
        if all(
            state[field] == before[field] for field in ("color", "palette", "speed", "intensity")
        ):
            return old
        clock = old.clock
    paint, own_palette, flags = _row(effect)
    memory.release(__name__)
    stops = palettes.stops_for(state, own_palette, bool(flags & LOOPS), chain.emitters)
    memory.release(__name__)
    source = sources.Effect(light.config, state, paint, stops, clock)
    source.solid = source.dims_itself = bool(flags & FLAT)
    return source


def report(chains: list[Chain]) -> Json:
    return {"lights": [light for chain in chains for light in _report(chain)]}
