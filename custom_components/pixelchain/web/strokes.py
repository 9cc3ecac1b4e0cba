"""The card's strokes on one light, and what undoes each."""

import asyncio
from collections import deque
from collections.abc import Coroutine, Iterable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from ..api import Color, Look
from ..api.commands import PaintFields
from ..api.looks import PICTURE, Change
from ..compat.old_firmware.strokes import OldStrokes
from ..lighting.colors import parse_colors
from ..lighting.light import Light
from ..lighting.painting import async_paint, check_range

_MOST_STROKES = 50
_AT_ONCE = PaintFields(transition_ms=0)


@dataclass(frozen=True)
class _Before:
    stroke: int
    looks: dict[int, Look]
    picture: bytes


class Strokes:
    """Call its methods in a turn of the light's queue."""

    def __init__(self, light: Light) -> None:
        """Start with nothing to undo."""
        self.light = light  # A reload replaces it.
        self._done: deque[_Before] = deque(maxlen=_MOST_STROKES)

    def __len__(self) -> int:
        """How many strokes can be undone."""
        return len(self._done)

    @property
    def last(self) -> int | None:
        """The name of the stroke that would be undone."""
        return self._done[-1].stroke if self._done else None

    async def async_paint(self, name: int, runs: list[tuple[int, int]], color: Color) -> None:
        """Paint runs of (start, count). Calls with one name make one stroke."""
        light = self.light
        if not self._done or self._done[-1].stroke != name:
            painted = light.snapshot.lights[light.chain.id].painted
            picture = await light.client.get_picture(light.chain.id) if painted else b""
            parts = light.snapshot.parts_of(light.chain)
            looks = parts if light.is_chain else {light.id: parts[light.id]}
            self._done.append(_Before(name, looks, picture))
        for start, count in runs:
            await async_paint(light, _AT_ONCE, [color], start, count)

    async def async_undo(self) -> None:
        """Take back the last stroke. What was done to the light since, such as dimming it, stays."""
        if not self._done:
            return
        light, before = self.light, self._done[-1]
        change, now = Change(timing={"transition_ms": 0}), light.snapshot.parts_of(light.chain)
        for each, look in before.looks.items():
            if each in now and now[each].effect == PICTURE:
                kept = replace(look, on=look.on and now[each].on, brightness=now[each].brightness)
                change.parts[each] = light.snapshot.fitted(kept, light.chain).exactly()
        if before.picture:
            change.pictures = dict.fromkeys(before.looks, before.picture)
        await light.queue.async_make(change)
        shown = {look.effect for look in light.snapshot.parts_of(light.chain).values()}
        if not before.picture and PICTURE not in shown:
            await light.client.drop_picture(light.chain.id)
        self._done.pop()


AnyStrokes = Strokes | OldStrokes


def _strokes_for(light: Light) -> AnyStrokes:
    """The kind that the light's firmware allows."""
    if old := light.queue.old:
        paint = partial(async_paint, light, _AT_ONCE)
        return OldStrokes(old, light.id, paint, lambda: light.queue.turns)
    return Strokes(light)


class Canvas:
    """The strokes on a light, or on all members of a join."""

    def __init__(self, lights: list[Light]) -> None:
        """Start with nothing to undo."""
        self._parts = [(light, _strokes_for(light)) for light in lights]

    def __len__(self) -> int:
        """How many strokes can be undone."""
        return max(len(strokes) for _, strokes in self._parts)

    def take(self, lights: list[Light]) -> None:
        """The same lights, as they are for the next message."""
        self._parts = [(light, e[1]) for light, e in zip(lights, self._parts, strict=True)]
        for light, strokes in self._parts:
            if isinstance(strokes, Strokes):
                strokes.light = light

    async def async_paint(self, name: int, runs: list[tuple[int, int]], color: object) -> None:
        """As `Strokes.async_paint`, with a colour in any spelling."""
        colors = [parse_colors([color], light.chain.chip)[0] for light, _ in self._parts]
        for run in runs:
            check_range(self._parts[0][0], *run)

        async def paint(part: tuple[Light, AnyStrokes], color: Color) -> None:
            async with part[0].queue.turn():
                await part[1].async_paint(name, runs, color)

        await _async_all(map(paint, self._parts, colors))

    async def async_undo(self) -> None:
        """Members of one chain share its picture, so the last that painted goes first."""
        names = [
            strokes.last if isinstance(strokes, Strokes) else None for _, strokes in self._parts
        ]
        newest = max((name for name in names if name is not None), default=None)

        async def undo(light: Light, strokes: AnyStrokes) -> None:
            async with light.queue.turn():
                await strokes.async_undo()

        # A member may have refused the stroke.
        took = [part for part, name in zip(self._parts, names, strict=True) if name == newest]
        await _async_all(undo(*part) for part in reversed(took))


async def _async_all(jobs: Iterable[Coroutine[Any, Any, None]]) -> None:
    """A failure is raised only once all have ended."""
    for outcome in await asyncio.gather(*jobs, return_exceptions=True):
        if outcome:
            raise outcome
