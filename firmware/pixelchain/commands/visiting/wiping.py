"""The command that turns a light on or off from one end."""

from pixelchain.commands.lights import spared_of, transition_of
from pixelchain.lights import showing
from pixelchain.lights.commanding import Draft
from pixelchain.lights.look import check_changes
from pixelchain.lights.visiting import layers, wipes
from pixelchain.lights.visiting.suiting import suit
from pixelchain.render.fade import now_ms
from pixelchain.render.span import Span
from pixelchain.system import checks
from pixelchain.system.paging import STAYS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from pixelchain.hints import Changes, Json
    from pixelchain.lights.installation import Installation

LIFE = STAYS


def run(installation: Installation, message: Json) -> Json:
    fields = "light on transition_ms reverse by_pixel brightness color nearest spare joined"
    checks.command(message, *fields.split())
    chain, light = installation.find(message.get("light"))
    if checks.flag(message, "nearest"):
        suit(message, chain.emitters)
    checks.boolean("on", message.get("on"))
    place, joined = layers.place_of(light, message), message.pop("joined", False)
    changes: Changes = check_changes(message, chain.emitters)
    reverse = checks.flag(message, "reverse") != (isinstance(place, tuple) and place.backwards)
    by_pixel = checks.flag(message, "by_pixel") or joined
    duration_ms, draft = (
        transition_of(message, chain) or 0,
        Draft(chain, spared_of(installation, message)),
    )
    if light is chain.lights[0]:
        draft.set_lit(changes, True)
    else:
        draft.set_alone(chain.lights.index(light), changes)
    sources = installation.sources_for(draft)
    now = now_ms()
    zones = [
        (zone, wipes.Before(zone, now))
        for part in layers.parts_of(chain, light)
        if part not in draft.spared
        for zone in part.zones
    ]
    for zone, _ in zones:
        if zone.mask:
            zone.mask = None  # Or turning the light on would end it.
    showing.show(chain, draft.looks, sources, draft.commanded, duration_ms, True)
    if len(zones) > 1 and light is chain.lights[0] and not by_pixel:
        wipes.in_steps(zones, reverse, duration_ms, now)
    elif duration_ms:
        for zone, before in zones:
            if len(zones) == 1 and place is light.span:
                place = Span(zone.start, zone.count, False)
            wipes.along(place, zone, before, reverse, duration_ms, now)
    return {"changes": installation.changed(chain)}
