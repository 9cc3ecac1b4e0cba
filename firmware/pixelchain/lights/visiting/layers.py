"""The order of what lies over a look: a trial, then a flash, then notifications, the newest on top."""

from time import ticks_diff

from micropython import const

from pixelchain.lights.effect_source import Effect
from pixelchain.lights.look import changed
from pixelchain.lights.visiting import room
from pixelchain.render.fade import clocks, now_ms
from pixelchain.render.overlay import NOTICE
from pixelchain.system import budgets, checks
from pixelchain.system.errors import Refused, no_memory

TYPE_CHECKING = False
if TYPE_CHECKING:
    from pixelchain.hints import Json, Look, Place
    from pixelchain.lights.chain import Chain, Light
    from pixelchain.lights.installation import Installation
    from pixelchain.render.overlay import Overlay
    from pixelchain.render.sources import Source
    from pixelchain.render.zone import Zone

_MOST = const(6)  # In one zone. Each takes memory, and an automation may send ever shorter ones.


def parts_of(chain: Chain, light: Light) -> list[Light]:
    return chain.lights if light is chain.lights[0] else [light]


def place_of(light: Light, message: Json) -> Place:
    """In which picture a command counts: the light's own, or with `joined`, its join's."""
    if not checks.flag(message, "joined"):
        return light.view or light.span
    if not light.joined:
        raise Refused("not_joined", "This light is not part of a join")
    return light.joined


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


def staying(
    installation: Installation, covered: list[Zone], kind: int, duration_ms: int
) -> list[Source]:
    """The sources of the overlays that stay anywhere, if a new one comes over these zones."""
    sources = set()
    for chain in installation.chains:
        for zone in chain.strip.zones:
            for overlay in outliving(zone, kind if zone in covered else -1, duration_ms):
                sources.add(overlay.origin)
    return [source for source in sources if source]


def check_room(installation: Installation, chain: Chain, sources: list[Source]) -> None:
    """For overlays with these sources. A plain colour is too small to count."""
    needed_bytes, stops = -budgets.OVERLAYS_SHARE_BYTES, set()
    for source in sources:
        if isinstance(source, Effect):
            shares = id(source.stops) in stops
            needed_bytes += budgets.SHARING_EFFECT_BYTES if shares else budgets.EFFECT_BYTES
            needed_bytes += budgets.OVERLAY_BYTES
            stops.add(id(source.stops))
        if source is not chain.picture:
            needed_bytes += source.size_bytes
    keeping = chain if chain.picture in sources else None
    more_bytes = needed_bytes - installation.overlaid_bytes
    if more_bytes > room.spare_for(installation, more_bytes, keeping):
        raise no_memory()
    installation.overlaid_bytes = max(0, needed_bytes)


def lay(zone: Zone, new: Overlay) -> None:
    pair: object = None
    others = outliving(zone, new.kind, new.duration_ms)
    others.insert(len([each for each in others if each.kind > new.kind]), new)
    if len(clocks) > 1:
        from pixelchain.lights.optional.veil import until_due

        others.insert(0, until_due(zone, new.start_ms))
    for overlay in reversed(others[1:_MOST]):
        pair = overlay, pair
    zone.overlay = others[0]
    if pair or zone.beneath:
        zone.beneath = pair
