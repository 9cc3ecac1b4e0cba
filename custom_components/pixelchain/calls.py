"""Turns calls that reach a chain and its segments together into changes to one light."""

import asyncio
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from itertools import groupby

from homeassistant.core import Context

from .api import Chain
from .changes import Change, Fields


@dataclass(eq=False)
class Call:
    """One call to one light."""

    light_id: int
    entity_id: str
    context: Context
    change: Change
    stepped: Callable[[Mapping[str, float]], Change]  # Its change, had it been this step.
    # A toggle or a step, which Home Assistant has worked out for each light by itself.
    relative: Change | None = None
    scene: frozenset[int] | None = None  # For a scene's call: the segments that it holds.
    done: asyncio.Future[None] = field(default_factory=asyncio.Future)


# A change, and the calls that are answered when it is made.
Step = tuple[Change, list[Call]]


def plan(calls: Iterable[Call], chain: Chain) -> list[Step]:
    """The changes that these calls come to, in order."""
    by_context: dict[str, list[Call]] = {}
    for call in calls:
        by_context.setdefault(call.context.id, []).append(call)
    steps = [step for together in by_context.values() for step in _as_one(together, chain)]
    return _merged(_newest(steps))


def _as_one(calls: list[Call], chain: Chain) -> list[Step]:
    """The calls of one action or scene. The chain goes first, and speaks for its segments."""
    own = [call for call in calls if call.light_id == chain.id]
    others = [call for call in calls if call.light_id != chain.id]
    if own and (held := own[-1].scene) is not None:
        return [(_scene(own[-1].change, others, held, chain), calls)]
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


def _scene(change: Change, others: list[Call], held: frozenset[int], chain: Chain) -> Change:
    """A scene's chain stands for every part, dark or lit, that the scene does not hold itself.

    A segment that it holds and did not call is as it should be.
    """
    ids = [chain.id, *(segment.id for segment in chain.segments)]
    parts: dict[int, Fields] = {each: change.whole for each in ids if change.whole} | change.parts
    wanted = {each: fields for each, fields in parts.items() if each not in held}
    for call in others:
        fields = call.change.parts[call.light_id]
        wanted[call.light_id] = parts.get(call.light_id, {}) | fields if fields["on"] else fields
    if all(wanted.get(each) == change.whole for each in ids):
        return Change(change.whole, every_part=True, timing=change.timing)
    return Change(parts=wanted, timing=change.timing)


def _kind(change: Change) -> object:
    """A change leaves nothing of an earlier one of its kind."""
    named = [(0, change.whole), *change.parts.items()]
    shape = tuple((each, frozenset(fields), fields.get("on")) for each, fields in named)
    return shape, change.every_part, frozenset(change.timing.items())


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
        if merged and not change.whole and "flash" not in change.timing:
            last, served = merged[-1]
            if last.timing == change.timing and not last.parts.keys() & change.parts.keys():
                both = Change(last.whole, last.every_part, last.parts | change.parts, last.timing)
                merged[-1] = both, served + calls
                continue
        merged.append((change, calls))
    return merged
