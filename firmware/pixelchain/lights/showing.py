"""From new states to the zones that show them.

What the LEDs show follows from the states alone, so a scene can restore them in any order.
"""

import gc

from micropython import const

from pixelchain.effects import library
from pixelchain.effects.stops import make_stops
from pixelchain.leds.colorimetry import linear
from pixelchain.leds.encoder import COLOR, WHITE
from pixelchain.lights.effect_source import Effect
from pixelchain.lights.look import PATTERN_PREFIX, PICTURE, same_colors, unknown_effect
from pixelchain.render.fade import now_ms
from pixelchain.render.lightness import LIGHTNESS_STEP
from pixelchain.render.sources import Solid
from pixelchain.system.errors import Refused

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Container
    from typing import Any

    from pixelchain.hints import Changes, Color, Job, Mixer, State
    from pixelchain.lights.chain import Chain, Light
    from pixelchain.render.sources import Source

_CROSS_FADE_MS = const(500)
_last_solid: list[Any] = []  # Its colour, its emitters, its mixer and itself.


def follows(segment: State, whole: State) -> bool:
    """Whether a segment shows its part of the chain's effect, and not a small one of its own."""
    alike = segment["effect"] is not None and same_colors(segment, whole)
    return alike and (whole["on"] or not segment["on"])


def solid_of(color: Color, emitters: str, mixer: Mixer) -> Source:
    """A chain's lights mostly ask for the same one, and mixing it is slow."""
    if _last_solid[:2] != [color, emitters] or _last_solid[2] is not mixer:
        solid = Solid(linear(color, emitters, mixer), WHITE if type(color) is int else COLOR)
        _last_solid[:] = [color, emitters, mixer, solid]
    source: Source = _last_solid[3]
    return source


def sources_for(
    chain: Chain,
    states: list[State],
    load_pattern: Job,
    afresh: Container[int] = (),
    check_room: Callable[[Chain, list[Source | None]], None] | None = None,
) -> list[Source | None]:
    """Make what the states need. This may fail, so it comes before any change."""
    made: list[Source | None] = []
    for light, state in zip(chain.lights, states):
        if made and follows(state, states[0]):
            made.append(None)
        else:
            old = None if len(made) in afresh else light.source
            source = source_for(chain, light, state, old, load_pattern)
            made.append(source)
            if check_room and source.size_bytes and state["effect"] != light.state["effect"]:
                check_room(chain, made)  # At once, since all of them might not fit even briefly.
    return made


def source_for(
    chain: Chain, light: Light, state: State, old: Source | None, load_pattern: Job
) -> Source:
    """`old` is what shows the light's present state. All that can serve again does."""
    effect, before, emitters = state["effect"], light.state, chain.emitters
    if effect != before["effect"]:
        old = None
    color, mixer = state["color"], chain.mixer
    same_color = color == before["color"]
    if effect is None:
        return old if old and same_color else solid_of(color, emitters, mixer)
    if effect == PICTURE and chain.picture:
        return chain.picture
    if effect.startswith(PATTERN_PREFIX):
        pattern: Source = old or load_pattern(effect, light.span, emitters)
        return pattern
    # An effect starts afresh when its light comes on, which is what a sunrise needs.
    running = before["on"] or not state["on"]
    if isinstance(old, Effect) and state["palette"] == before["palette"]:
        recolored = old.uses_color and not same_color
        same_tuning = (
            state["speed"] == before["speed"] and state["intensity"] == before["intensity"]
        )
        if running and same_tuning and not recolored:
            return old
        program, uses_color = bytearray(old.program), old.uses_color
        stops = make_stops(program, b"", color, emitters, mixer) if recolored else old.stops
    else:
        loaded = library.load(effect, state["palette"], emitters)
        if not loaded:
            raise unknown_effect(effect)
        program, uses_color = loaded[0], not loaded[1]
        stops = make_stops(program, loaded[1], color, emitters, mixer)
    source = Effect(light.span, state, program, stops, uses_color)
    if running and isinstance(old, Effect):
        source.carry_on(old)
    return source


def show(
    chain: Chain,
    states: list[State],
    sources: list[Source | None],
    commanded: dict[int, Changes],
    transition_ms: int | None,
    keep_fades: bool,
) -> None:
    """Make these the chain's states. With `keep_fades`, a fade ends only if its field was named."""
    now, strip = now_ms(), chain.strip
    if chain.streaming:
        chain.stream.obey(states, commanded)
    for index, light in enumerate(chain.lights):
        state, before, named = states[index], light.state, commanded.get(index)
        effects = state["on"] and before["on"] and (state["effect"] or before["effect"])
        before.update(state)
        light.source = sources[index]
        if isinstance(light.source, Effect):
            light.source.fall_in()
        source = light.source or sources[0]
        lightness = state["brightness"] * LIGHTNESS_STEP if state["on"] else 0
        if chain.streaming:
            source, lightness = strip.canvas, chain.stream.lightness(light)
        assert source
        for zone in light.zones:
            swapped = source is not zone.source
            duration_ms = transition_ms
            if duration_ms is None:
                duration_ms = _CROSS_FADE_MS if effects and swapped else 0
            recolors = swapped and not (keep_fades and zone.mixing)
            if named is not None:
                recolors = recolors or not keep_fades or "color" in named or "effect" in named
                if zone.overlay and zone.overlay.dark_half is not None:
                    zone.overlay = None  # A flash gives way to a command. A notification does not.
                if lightness and not zone.lightness:
                    recolors = recolors or swapped
                    if zone.mask:
                        zone.hold(strip.canvas, now, True)
                        zone.mask, recolors = None, True
                if not keep_fades or "brightness" in named or lightness != zone.lightness:
                    zone.dim(lightness, duration_ms, now)
            if recolors:
                zone.recolor(strip.canvas, source, duration_ms, now)
            else:
                zone.source = source


def restore(chain: Chain, load_pattern: Job) -> None:
    """Show the states as they are, at once. An effect that cannot be had gives way to its colour."""
    whole = chain.lights[0]
    for light in chain.lights:
        state = light.state
        if not light.source and (light is whole or not follows(state, whole.state)):
            gc.collect()  # So that it lands in the lowest gap, and not above the last one's litter.
            try:
                light.source = source_for(chain, light, state, None, load_pattern)
            except Refused:
                state["effect"] = None
                light.source = source_for(chain, light, state, None, load_pattern)
    sources = [light.source for light in chain.lights]
    show(chain, chain.states(), sources, {n: {} for n in range(len(sources))}, 0, False)
