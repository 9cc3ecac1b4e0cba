"""Hides an overlay until it is due, for a board that has a join."""

from time import ticks_diff

from pixelchain.render.fade import clocks
from pixelchain.render.overlay import Overlay

TYPE_CHECKING = False
if TYPE_CHECKING:
    from pixelchain.hints import Ticks
    from pixelchain.render.zone import Zone


def until_due(zone: Zone, due: Ticks) -> Overlay:
    """What shows now, to lie over an overlay whose start is still to come."""
    now, top = clocks[0](), zone.overlay
    veil = Overlay(now, ticks_diff(due, now), top and top.origin)
    veil.lightness = top.lightness if top else zone.lightness_at(now)
    return veil
