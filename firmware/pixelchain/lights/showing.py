"""From new looks to the zones that show them.

What the LEDs show follows from the looks alone, so a scene can restore them in any order.
"""

from micropython import const

from pixelchain.effects import library
from pixelchain.effects.stops import make_stops
from pixelchain.leds.colorimetry import linear
from pixelchain.leds.encoder import COLOR, WHITE
from pixelchain.lights.effect_source import Effect, effect_on
from pixelchain.lights.look import PATTERN_PREFIX, PICTURE, changed, unknown_effect
from pixelchain.render.fade import clocks, now_ms
from pixelchain.render.lightness import LIGHTNESS_STEP
from pixelchain.render.overlay import FLASH, TRIAL
from pixelchain.render.sources import Solid
from pixelchain.system import jobs
from pixelchain.system.paging import visit

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from pixelchain.hints import Changes, Color, Look, Mixer, Place
    from pixelchain.lights.chain import Chain
    from pixelchain.render.sources import Source

    Load = Callable[[Chain, str, Place], Source]  # A picture or a pattern, from the flash.

_CROSS_FADE_MS = const(500)
_last_solid: list[Any] = []  # Its colour, its emitters, its mixer and itself.


def solid_of(color: Color, emitters: str, mixer: Mixer) -> Source:
    """A chain's lights mostly ask for the same one, and mixing it is slow."""
    if _last_solid[:2] != [color, emitters] or _last_solid[2] is not mixer:
        solid = Solid(linear(color, emitters, mixer), WHITE if type(color) is int else COLOR)
        _last_solid[:] = [color, emitters, mixer, solid]
    source: Source = _last_solid[3]
    return source


def next_source(
    chain: Chain, looks: list[Look], made: list[Any], old: Source | None, installation: Any
) -> Source:
    """Of the first light that has none in `made`."""
    lights, index = chain.lights, len(made)
    look, before, owner = looks[index], lights[index].look, lights[index]
    # An effect starts afresh when its light comes on, which is what a sunrise needs.
    running = before.on or not look.on
    if look.across != before.across or look.joined != before.joined:
        old = None
    if look.across or not index:
        owner = lights[0]
        if look[10:] != looks[0][10:]:
            look = changed(look, {"direction": looks[0].direction, "joined": looks[0].joined})
        if look.effect and not running:  # Other parts may be showing their share of it.
            shares = [each.look for each in lights if each.look.across or each is lights[0]]
            running = any([each.on and each.effect == look.effect for each in shares])
        for at in range(index):  # A share is made from an earlier one, which keeps them in step.
            other, theirs = looks[at], made[at]
            in_step = other.speed == look.speed or not isinstance(theirs, Effect)
            if in_step and (other.across or not at) and other.effect == look.effect:
                if not old or theirs is not lights[at].source or look[2:7] != before[2:7]:
                    old, before, running = theirs, other, True
                break
    place = (owner.joined if look.joined else None) or owner.view or owner.span
    if look.effect and look.effect.startswith("playlist:"):
        playlists = installation.playlists or visit(jobs.BEGIN, installation)
        return playlists.source_of(chain, looks, made, look, place)  # type: ignore[no-any-return]
    load = installation.load_pixels
    return source_for(chain, place, look, load, list(zip(made, looks)), old, before, running)


def source_for(
    chain: Chain,
    place: Place,
    look: Look,
    load: Load,
    others: list[tuple[Any, Look]],
    old: Source | None = None,
    before: Any = None,
    running: bool = True,
) -> Source:
    """`old` shows the look `before`. All of it that can serve again does, as of the other sources."""
    effect, color, emitters, mixer = look.effect, look.color, chain.emitters, chain.mixer
    if old and effect != before.effect:
        old = None
    if effect is None:
        return old if old and color == before.color else solid_of(color, emitters, mixer)
    if effect == PICTURE and chain.picture and chain.picture.tiles:
        return chain.picture
    if effect == PICTURE or effect.startswith(PATTERN_PREFIX):
        return old or load(chain, effect, place)
    program, colors, stops = None, b"", None
    for other, theirs in [(old, before)] + others:
        if isinstance(other, Effect) and theirs.effect == effect and theirs.palette == look.palette:
            program, uses_color = other.program, other.uses_color
            if not uses_color or theirs.color == color:
                alike = other is old and look[5:7] == before[5:7]
                if alike and running and other.direction == look.direction:
                    return other
                stops = other.stops
                break
    if not program:
        loaded = library.load(effect, look.palette, emitters)
        if not loaded:
            raise unknown_effect(effect)
        program, colors = loaded
        uses_color = not colors
    stops = stops or make_stops(program, colors, color, emitters, mixer)
    source = effect_on(place, look, program, stops, uses_color)
    if running and isinstance(old, Effect):
        source.carry_on(old)
    return source


def show(
    chain: Chain,
    looks: list[Look],
    sources: list[Source | None],
    commanded: dict[int, Changes],
    transition_ms: int | None,
    keep_fades: bool,
) -> None:
    """Make these the chain's looks. With `keep_fades`, a fade ends only if its field was named."""
    now, strip = now_ms(), chain.strip
    if chain.streaming:
        chain.stream.obey(looks, commanded)
    for index, light in enumerate(chain.lights):
        look, before, named, source = looks[index], light.look, commanded.get(index), sources[index]
        effects = look.on and before.on and (look.effect or before.effect)
        light.look, light.source = look, source
        if isinstance(source, Effect) and not (index and source is sources[0]):
            source.fall_in()
        assert source
        lightness = look.brightness * LIGHTNESS_STEP * source.share // 255 if look.on else 0
        if chain.streaming:
            source, lightness = strip.canvas, chain.stream.lightness(light)
        for zone in light.zones:
            swapped = source is not zone.source
            duration_ms = transition_ms
            if duration_ms is None:
                duration_ms = _CROSS_FADE_MS if effects and swapped else 0
            duration_ms = duration_ms or len(clocks) - 1  # Only a fade can wait until it is due.
            recolors = swapped and not (keep_fades and zone.mixing)
            if named is not None:
                recolors = recolors or not keep_fades or "color" in named or "effect" in named
                off = named.get("on") is False
                if zone.overlay and named:
                    zone.end_overlays((FLASH, TRIAL) if off else (FLASH,))
                if lightness and not zone.lightness:
                    recolors = recolors or swapped
                    if zone.mask:
                        zone.hold(strip.canvas, now, True)
                        zone.mask, recolors = None, True
                if not keep_fades or off or "brightness" in named or lightness != zone.lightness:
                    zone.dim(lightness, duration_ms, now)
            if recolors:
                zone.recolor(strip.canvas, source, duration_ms, now)
            else:
                zone.source = source
