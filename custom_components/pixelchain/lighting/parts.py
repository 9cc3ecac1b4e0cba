"""A chain as its parts: its segments, and its own pixels, which lie outside them all."""

from collections.abc import Container
from dataclasses import replace

from ..api import Chain, LightState, Look, Snapshot

# A segment's attribute, while `runs_across`. A scene saves it, and so can tell the two apart.
ATTR_ACROSS = "effect_runs_across"

Parts = dict[int, Look]


def _look(state: LightState) -> Look:
    return Look(state.on, state.brightness, state.color, state.effect)


def is_covered(chain: Chain, running: Container[int]) -> bool:
    """Whether the segments that run leave the chain no pixel of its own."""
    return sum(each.pixels for each in chain.segments if each.id in running) >= chain.pixels


def parts_of(chain: Chain, snapshot: Snapshot) -> Parts:
    """Each part by its light's id, the chain's own first.

    That one counts even in a covered chain: an effect runs across the segments that share it.
    """
    state = snapshot.lights[chain.id]
    # Firmware 0.1 reports the chain's own look whenever those pixels are on.
    own = replace(state.own or _look(state), on=state.between_on)
    running = [segment.id for segment in chain.segments if segment.id in snapshot.lights]
    return {chain.id: own} | {each: _look(snapshot.lights[each]) for each in running}


def with_pixels(chain: Chain, parts: Parts) -> Parts:
    """The parts that can be seen."""
    hidden = chain.id if is_covered(chain, parts) else None
    return {each: look for each, look in parts.items() if each != hidden}


def shown_by(light_id: int, chain: Chain, snapshot: Snapshot) -> Look:
    """What a light reports. For a chain whose parts differ, that is the brightest lit one."""
    state = snapshot.lights[light_id]
    if not state.mixed:
        return _look(state)
    lit = [look for look in with_pixels(chain, parts_of(chain, snapshot)).values() if look.on]
    return max(lit, key=lambda look: look.brightness, default=_look(state))


def runs_across(segment_id: int, chain: Chain, snapshot: Snapshot) -> bool:
    """Whether a lit segment shows its share of the chain's effect, and not a small one of its own."""
    parts = parts_of(chain, snapshot)
    own, segment = parts[chain.id], parts[segment_id]
    shared = (own.effect, own.color) == (segment.effect, segment.color)
    return own.on and segment.on and shared and segment.effect not in (None, "picture")


def scaled(brightness: int, wanted: int, brightest: int) -> int:
    """A part's brightness once the brightest part has the wanted one."""
    return min(max(round(brightness * wanted / brightest), 1), 255)
