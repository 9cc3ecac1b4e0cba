"""Turns a light on or off from one end: pixel by pixel, or segment by segment."""

from time import ticks_add, ticks_diff

from pixelchain.render.fade import DONE, Fade

TYPE_CHECKING = False
if TYPE_CHECKING:
    from pixelchain.hints import Place, Ticks
    from pixelchain.lights.optional.wipe_mask import Mask
    from pixelchain.render.zone import Zone


class Before:
    """What a zone was doing, before the command's state took that over."""

    def __init__(self, zone: Zone, now: Ticks) -> None:
        self.showing, self.heading = zone.lightness_at(now), zone.lightness
        self.dimming, self.mask = zone.dimming, zone.mask
        if self.mask and not self.mask.progress(now) < DONE:
            self.mask = None


def _mask_for(place: Place, lit: int) -> Mask:
    if isinstance(place, tuple):
        from pixelchain.lights.optional import wipe_mask

        return wipe_mask.Mask(place.first, place.length, lit)
    from pixelchain.lights.optional.shaped_mask import ShapedMask
    from pixelchain.render.optional.view import LENGTH

    mask = ShapedMask(0, place.axes[LENGTH], lit)
    mask.view = place
    return mask


def along(
    place: Place, zone: Zone, before: Before, reverse: bool, duration_ms: int, now: Ticks
) -> None:
    """Call once the zone is heading for its new lightness."""
    if not (zone.lightness or before.showing):
        return
    zone.mask = before.mask or _mask_for(place, DONE if before.showing else 0)
    zone.mask.add(DONE if zone.lightness else 0, reverse, duration_ms, now)
    if not zone.lightness:  # It stays as bright as it is until the mask has darkened it.
        zone.dimming = Fade(ticks_add(now, duration_ms), 0, before.showing)
    elif before.showing:
        zone.dimming = Fade(now, duration_ms, before.showing)
    else:
        zone.dimming = None


def in_steps(zones: list[tuple[Zone, Before]], reverse: bool, duration_ms: int, now: Ticks) -> None:
    """Each zone fades in its turn. One that an earlier wipe gets to sooner is left to that."""
    zones.sort(key=lambda each: each[0].start, reverse=reverse)
    for turn, (zone, before) in enumerate(zones):
        start_ms = ticks_add(now, duration_ms * turn // len(zones))
        fade = before.dimming
        sooner = (
            fade and before.heading == zone.lightness and ticks_diff(fade.start_ms, start_ms) < 0
        )
        zone.dimming = fade if sooner else Fade(start_ms, duration_ms // len(zones), before.showing)
