"""Turns calls that reach a chain and its segments together into changes to one light."""

import asyncio
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from itertools import groupby

from homeassistant.components.light import ATTR_EFFECT, EFFECT_OFF
from homeassistant.core import Context, State

from ..api import Chain
from ..api.looks import Change, Fields
from .due import Due
from .scene_looks import ATTR_ACROSS, ATTR_LOOK


@dataclass(eq=False)
class Call:
    """One call to one light."""

    light_id: int
    context: Context
    change: Change
    # A toggle or a step, which Home Assistant has worked out for each light by itself.
    relative: Change | None = None
    scene: Mapping[int, State] | None = None  # For a scene's call: what it holds of the chain.
    tunes: bool = False  # It is to the light's palette, speed or intensity entity.
    of_join: bool = False  # It is the light's share of a call to its join.
    due: Due | None = None
    done: asyncio.Future[None] = field(default_factory=asyncio.Future)


# A change, and the calls that are answered when it is made.
Step = tuple[Change, list[Call]]


def plan(calls: Iterable[Call], chain: Chain) -> list[Step]:
    """The changes that these calls come to, in order."""
    by_context: dict[str, list[Call]] = {}
    for call in calls:
        by_context.setdefault(call.context.id, []).append(call)
    steps: list[Step] = []
    for each in by_context.values():
        if to_lights := [call for call in each if not call.tunes]:
            steps += _led_by_joins(to_lights, chain)
        tuning = sorted((c for c in each if c.tunes), key=lambda call: call.light_id != chain.id)
        steps += [(call.change, [call]) for call in tuning]
    return _merged(_newest(steps))


def _led_by_joins(calls: list[Call], chain: Chain) -> list[Step]:
    """An action that reaches a join and its members too, as one to an area does, means the join."""
    leaders = {call.light_id: call for call in calls if call.of_join}
    led = {
        call: leader
        for call in calls
        if not (call.of_join or call.scene)
        and (leader := leaders.get(call.light_id) or leaders.get(chain.id))
    }
    steps = _as_one([call for call in calls if call not in led], chain)
    return [(change, served + [e for e in led if led[e] in served]) for change, served in steps]


def _as_one(calls: list[Call], chain: Chain) -> list[Step]:
    """The calls of one action or scene. The chain goes first, and speaks for its segments."""
    own = [call for call in calls if call.light_id == chain.id]
    others = [call for call in calls if call.light_id != chain.id]
    if own and (held := own[-1].scene) is not None:
        return [(_scene(own[-1].change, others, held.keys() - {chain.id}, chain), calls)]
    if not own and (held := calls[0].scene) and all(call.scene for call in calls):
        return [(_scene_of_segments(calls, held, chain), calls)]
    if len(calls) > 1 and (relative := [call.relative for call in own if call.relative]):
        return [*((change, []) for change in relative[:-1]), (relative[-1], calls)]
    steps = [(call.change, [call]) for call in own]
    for call in others:
        if echoed := [served for change, served in steps[: len(own)] if _echoes(call, change)]:
            echoed[0].append(call)
        else:
            steps.append((call.change, [call]))
    return steps


def _echoes(call: Call, change: Change) -> bool:
    """Whether a segment's call only repeats its chain's."""
    asked = change.whole or change.parts.get(call.light_id)
    return call.change.timing == change.timing and call.change.parts[call.light_id] == asked


def _scene(change: Change, others: list[Call], held: set[int], chain: Chain) -> Change:
    """A scene's chain stands for every part, dark or lit, that the scene does not hold itself.

    A segment that it holds and did not call is as it should be.
    """
    ids = [chain.id, *(segment.id for segment in chain.segments)]
    parts: dict[int, Fields] = {each: change.whole for each in ids if change.whole} | change.parts
    wanted = {each: fields for each, fields in parts.items() if each not in held}
    pictures = {each: picture for each, picture in change.pictures.items() if each not in held}
    for call in others:
        fields, base = call.change.parts[call.light_id], parts.get(call.light_id, {})
        apart = not fields["on"] or fields.get("exact") or base.get("exact")
        wanted[call.light_id] = fields if apart else base | fields
        pictures |= call.change.pictures
    if all(wanted.get(each) == change.whole for each in ids):
        return Change(change.whole, every_part=True, timing=change.timing)
    return Change(parts=wanted, timing=change.timing, pictures=pictures)


def _scene_of_segments(calls: list[Call], held: Mapping[int, State], chain: Chain) -> Change:
    """Segments that make up their chain get back an effect that ran across them, or did not."""
    parts = {call.light_id: call.change.parts[call.light_id] for call in calls}
    pictures = {each: p for call in calls for each, p in call.change.pictures.items()}
    saved = {each: state.attributes for each, state in held.items()}
    with_effect = any(each.get(ATTR_EFFECT) not in (None, EFFECT_OFF) for each in saved.values())
    if with_effect and chain.is_covered(held) and chain.id not in held:
        for each in [each for each in held if ATTR_LOOK not in saved[each]]:
            parts[each] = parts.get(each, {}) | {"across": bool(saved[each].get(ATTR_ACROSS))}
    return Change(parts=parts, timing=calls[0].change.timing, pictures=pictures)


def _kind(change: Change) -> object:
    """A change leaves nothing of an earlier one of its kind."""
    named = [(0, change.whole), *change.parts.items()]
    shape = tuple((each, frozenset(fields), fields.get("on")) for each, fields in named)
    return shape, change.every_part, change.spared, frozenset(change.timing.items())


def _newest(steps: list[Step]) -> list[Step]:
    """Drop what a later step replaces, so that the light keeps up with a slider."""
    kept: list[Step] = []
    # What a chain's command does depends on its segments, so none passes one of theirs.
    for _, run in groupby(steps, lambda step: bool(step[0].parts)):
        newest: dict[object, Step] = {}
        for change, calls in run:
            _, replaced = newest.pop(_kind(change), (None, []))
            replaced += calls
            newest[_kind(change)] = change, replaced
        kept += newest.values()
    return kept


def _merged(steps: list[Step]) -> list[Step]:
    """Put changes to different parts into one frame."""
    merged: list[Step] = []
    for change, calls in steps:
        if merged and not (change.whole or change.for_later or "flash" in change.timing):
            last, served = merged[-1]
            if last.timing == change.timing and not last.parts.keys() & change.parts.keys():
                parts, pictures = last.parts | change.parts, last.pictures | change.pictures
                both = replace(last, parts=parts, pictures=pictures)
                merged[-1] = both, served + calls
                continue
        merged.append((change, calls))
    return merged
