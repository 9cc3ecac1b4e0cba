"""The commands that put on a short show: a flash, a notification and a wipe."""

from micropython import const

from pixelchain.commands.lights import spared_of, transition_of
from pixelchain.leds.encoder import COLOR
from pixelchain.leds.visiting.mixers import MOST_WHITE_STEPS, make_mixer
from pixelchain.lights import showing
from pixelchain.lights.commanding import Draft
from pixelchain.lights.look import FIELDS, PLAIN, changed, check_changes
from pixelchain.lights.report import report
from pixelchain.lights.visiting import layers, wipes
from pixelchain.lights.visiting.suiting import suit
from pixelchain.render.fade import now_ms
from pixelchain.render.lightness import LIGHTNESS_STEP
from pixelchain.render.overlay import FLASH, NOTICE, Overlay
from pixelchain.system import checks
from pixelchain.system.errors import no_memory

TYPE_CHECKING = False
if TYPE_CHECKING:
    from pixelchain.hints import Changes, Json
    from pixelchain.lights.chain import Chain, Light
    from pixelchain.lights.installation import Installation

_FLASH_MS = {"short": 2000, "long": 10_000}
_WHITE = ("white_warmth", "white_tint")
_LONGEST_NOTICE_MS = const(3_600_000)
_NOTICE_BYTES = const(600)  # With an effect.
_WORKING_BYTES = const(1800)  # Of the room that is kept for jobs, what notifications may take.


def _parts(installation: Installation, chain: Chain, light: Light, message: Json) -> list[Light]:
    spared = spared_of(installation, message)
    return [part for part in layers.parts_of(chain, light) if part not in spared]


def _flash(installation: Installation, chain: Chain, light: Light, message: Json) -> Json:
    duration_ms = _FLASH_MS[checks.choice("flash", message["flash"], _FLASH_MS)]
    changes, news, source = check_changes(message, chain.emitters), report([]), None
    if changes.get("on") is False:
        draft, index = Draft(chain, spared_of(installation, message)), chain.lights.index(light)
        if index or message.get("keep_segments"):
            draft.give(index, {"on": False})
        else:
            draft.set_lit({"on": False}, True)
        news = installation.change(draft)
    if "color" in changes:
        source = showing.solid_of(changes["color"], chain.emitters, chain.mixer)
    parts = _parts(installation, chain, light, message)
    now, lit = now_ms(), layers.look_beneath(light, parts).on
    for part in parts:
        flash = Overlay(now, duration_ms, source)
        flash.lightness = changes.get("brightness", part.look.brightness) * LIGHTNESS_STEP
        flash.kind, flash.dark_half = FLASH, 0 if lit and not source else 1
        for zone in part.zones:
            layers.lay(zone, flash)
    installation.renderer.refresh(chain.strip)
    return {"changes": news}


def _notices_bytes(installation: Installation, covered: list[Light], duration_ms: int) -> int:
    """What the overlays take that stay, if a notification comes over these lights."""
    sources = set()
    for chain in installation.chains:
        for light in chain.lights:
            for zone in light.zones:
                kept = layers.outliving(zone, NOTICE if light in covered else -1, duration_ms)
                sources.update([overlay.origin for overlay in kept])
    return sum(
        [each.size_bytes or _NOTICE_BYTES for each in sources if each and not each.solid & COLOR]
    )


def _notify(installation: Installation, chain: Chain, light: Light, message: Json) -> Json:
    checks.command(message, "light", "duration_ms", "nearest", "spare", *(FIELDS[1:] + _WHITE))
    duration_ms = checks.integer("duration_ms", message.get("duration_ms"), 0, _LONGEST_NOTICE_MS)
    parts = _parts(installation, chain, light, message)
    beneath = layers.look_beneath(light, parts)
    # It looks the same whatever the light's own effect has been tuned to.
    fields: Json = {"brightness": beneath.brightness, "color": beneath.color}
    fields["palette"] = "color" if "color" in message else "auto"
    fields.update(check_changes(message, chain.emitters))
    look = changed(PLAIN, fields)
    source = showing.source_for(chain, light.span, look, installation.load_pattern)
    if any([field in message for field in _WHITE]):  # Someone is matching the white by eye.
        most = MOST_WHITE_STEPS
        steps = [checks.integer(field, message.get(field, 0), -most, most) for field in _WHITE]
        if look.effect or type(look.color) is not int:
            raise checks.invalid("color", "a kelvin, with no effect")
        source = showing.solid_of(look.color, chain.emitters, make_mixer(chain.config, *steps))
    if look.effect and source is not chain.picture:
        needed_bytes = _notices_bytes(installation, parts, duration_ms)
        needed_bytes += source.size_bytes or _NOTICE_BYTES
        if needed_bytes > installation.spare_bytes() + _WORKING_BYTES:
            raise no_memory()
    notice = Overlay(now_ms(), duration_ms, source)
    notice.lightness = look.brightness * LIGHTNESS_STEP
    for part in parts:
        for zone in part.zones:
            layers.lay(zone, notice)
    installation.renderer.refresh(chain.strip)
    return {}


def _wipe(installation: Installation, chain: Chain, light: Light, message: Json) -> Json:
    checks.command(
        message,
        "light",
        "on",
        "transition_ms",
        "reverse",
        "brightness",
        "color",
        "nearest",
        "spare",
    )
    checks.boolean("on", message.get("on"))
    changes: Changes = check_changes(message, chain.emitters)
    reverse = checks.flag(message, "reverse") != light.span.backwards
    duration_ms, draft = (
        transition_of(message, chain) or 0,
        Draft(chain, spared_of(installation, message)),
    )
    if light is chain.lights[0]:
        draft.set_lit(changes, True)
    else:
        draft.set_alone(chain.lights.index(light), changes)
    sources = showing.sources_for(chain, draft.looks, installation.load_pattern)
    now = now_ms()
    zones = [
        (zone, wipes.Before(zone, now))
        for part in _parts(installation, chain, light, message)
        for zone in part.zones
    ]
    for zone, _ in zones:
        if zone.mask:
            zone.mask = None  # Or turning the light on would end it.
    showing.show(chain, draft.looks, sources, draft.commanded, duration_ms, True)
    if len(zones) > 1:
        wipes.in_steps(zones, reverse, duration_ms, now)
    elif zones and duration_ms:
        wipes.along(zones[0][0], zones[0][1], reverse, duration_ms, now)
    return {"changes": installation.changed(chain)}


def run(installation: Installation, message: Json) -> Json:
    chain, light = installation.find(message.get("light"))
    if checks.flag(message, "nearest"):
        suit(message, chain.emitters)
    handler = {"set": _flash, "notify": _notify, "wipe": _wipe}[message["type"]]
    return handler(installation, chain, light, message)
