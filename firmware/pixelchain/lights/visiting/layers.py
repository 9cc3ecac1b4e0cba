"""The order of what lies over a look: a trial, then a flash, then notifications, the newest on top."""

from time import ticks_diff

from micropython import const

from pixelchain.lights.look import changed
from pixelchain.render.fade import now_ms
from pixelchain.render.overlay import NOTICE

TYPE_CHECKING = False
if TYPE_CHECKING:
    from pixelchain.hints import Look
    from pixelchain.lights.chain import Chain, Light
    from pixelchain.render.overlay import Overlay
    from pixelchain.render.zone import Zone

_MOST = const(6)  # In one zone. Each takes memory, and an automation may send ever shorter ones.


def parts_of(chain: Chain, light: Light) -> list[Light]:
    return chain.lights if light is chain.lights[0] else [light]


def look_beneath(light: Light, parts: list[Light]) -> Look:
    """With the colour and the brightness of its brightest part, and of a lit one if there is one."""
    seen = [part.look for part in parts if part.zones] or [light.look]
    lead = max(seen, key=lambda look: (look.on, look.brightness))
    return changed(light.look, {"on": lead.on, "brightness": lead.brightness, "color": lead.color})


def left_ms(overlay: Overlay) -> int:
    return overlay.duration_ms - max(0, ticks_diff(now_ms(), overlay.start_ms))


def outliving(zone: Zone, kind: int, duration_ms: int) -> list[Overlay]:
    """Those that stay when a new one comes. A notification of no length ends all the others."""
    least_ms = duration_ms if kind == NOTICE and duration_ms else None
    kept = [each for each in zone.overlays() if left_ms(each) > 0]
    return [e for e in kept if e.kind != kind or (least_ms is not None and left_ms(e) > least_ms)]


def lay(zone: Zone, new: Overlay) -> None:
    pair: object = None
    others = outliving(zone, new.kind, new.duration_ms)
    others.insert(len([each for each in others if each.kind > new.kind]), new)
    for overlay in reversed(others[1:_MOST]):
        pair = overlay, pair
    zone.overlay = others[0]
    if pair or zone.beneath:
        zone.beneath = pair
