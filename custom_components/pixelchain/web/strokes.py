"""The card's strokes on one light, and what undoes each."""

from collections import deque
from dataclasses import dataclass, replace
from functools import partial

from ..api import Color, Look
from ..api.commands import PaintFields
from ..api.looks import PICTURE, Change
from ..compat.old_firmware.strokes import OldStrokes
from ..lighting.light import Light
from ..lighting.painting import async_paint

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


def strokes_for(light: Light) -> AnyStrokes:
    """The kind that the light's firmware allows."""
    if old := light.queue.old:
        paint = partial(async_paint, light, _AT_ONCE)
        return OldStrokes(old, light.id, paint, lambda: light.queue.turns)
    return Strokes(light)
