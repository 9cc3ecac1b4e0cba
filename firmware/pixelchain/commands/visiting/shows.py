"""The commands that put on a short show: a flash and a notification."""

from micropython import const

from pixelchain.commands.lights import spared_of
from pixelchain.leds.visiting.mixers import MOST_WHITE_STEPS, make_mixer
from pixelchain.lights import showing
from pixelchain.lights.commanding import Draft
from pixelchain.lights.look import FIELDS, PLAIN, changed, check_changes
from pixelchain.lights.report import report
from pixelchain.lights.visiting import layers
from pixelchain.lights.visiting.suiting import suit
from pixelchain.render.fade import now_ms
from pixelchain.render.lightness import LIGHTNESS_STEP
from pixelchain.render.overlay import FLASH, NOTICE, Overlay
from pixelchain.system import checks
from pixelchain.system.errors import Refused
from pixelchain.system.paging import STAYS
from pixelchain.system.scheduler import give_way

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from pixelchain.hints import Json, Look
    from pixelchain.lights.chain import Chain, Light
    from pixelchain.lights.installation import Installation
    from pixelchain.render.sources import Source

LIFE = STAYS
_FLASH_MS = {"short": 2000, "long": 10_000}
_WHITE = ("white_warmth", "white_tint")
_LONGEST_NOTICE_MS = const(3_600_000)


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


def _notice(
    installation: Installation, chain: Chain, light: Light, message: Json, made: list[Any]
) -> tuple[Source, Look]:
    beneath = layers.look_beneath(light, _parts(installation, chain, light, message))
    # It looks the same whatever the light's own effect has been tuned to.
    fields: Json = {"brightness": beneath.brightness, "color": beneath.color}
    fields["palette"] = "color" if "color" in message else "auto"
    fields.update(check_changes(message, chain.emitters))
    look = changed(PLAIN, fields)
    if not any([field in message for field in _WHITE]):
        place = layers.place_of(light, message)
        return showing.source_for(chain, place, look, installation.load_pixels, made), look
    # Someone is matching the white by eye.
    most = MOST_WHITE_STEPS
    steps = [checks.integer(field, message.get(field, 0), -most, most) for field in _WHITE]
    if look.effect or type(look.color) is not int:
        raise checks.invalid("color", "a kelvin, with no effect")
    return showing.solid_of(look.color, chain.emitters, make_mixer(chain.config, *steps)), look


def _notices(
    installation: Installation,
    chain: Chain,
    lights: list[Light],
    message: Json,
    others: list[Source],
) -> list[tuple[Source, Look]]:
    """One for each light, if they fit beside the sources of the `others` that stay."""
    made: list[tuple[Source, Look]] = []
    for light in lights:
        made.append(_notice(installation, chain, light, message, made))
        others.append(made[-1][0])
        if made[-1][1].effect and message["duration_ms"]:
            layers.check_room(installation, chain, others)
        give_way()
    return made


def _notify(installation: Installation, chain: Chain, light: Light, message: Json) -> Json:
    fields = tuple("light also duration_ms nearest spare joined".split())
    checks.command(message, *(fields + FIELDS[1:] + _WHITE))
    duration_ms = checks.integer("duration_ms", message.get("duration_ms"), 0, _LONGEST_NOTICE_MS)
    lights = [light]
    for each in checks.items("also", message.get("also", [])):
        if installation.find(each)[0] is not chain:
            raise checks.invalid("also", "lights of the same chain")
        lights.append(installation.find(each)[1])
    parts = [_parts(installation, chain, each, message) for each in lights]
    zones = [zone for of_one in parts for part in of_one for zone in part.zones]
    sources = layers.staying(installation, zones, NOTICE, duration_ms)
    try:
        made = _notices(installation, chain, lights, message, sources[:])
    except Refused as refusal:
        if refusal.code != "no_memory" or len(lights) == 1 or "joined" in message:
            raise
        made = []
    if not made:  # With no room for one each, they share one that is as long as the chain.
        made = _notices(installation, chain, chain.lights[:1], message, sources)
        parts = [[part for of_one in parts for part in of_one]]
    now = now_ms()
    for (source, look), of_one in zip(made, parts):
        notice = Overlay(now, duration_ms, source)
        notice.lightness = look.brightness * LIGHTNESS_STEP
        for part in of_one:
            for zone in part.zones:
                layers.lay(zone, notice)
    installation.renderer.refresh(chain.strip)
    return {}


def run(installation: Installation, message: Json) -> Json:
    chain, light = installation.find(message.get("light"))
    if checks.flag(message, "nearest"):
        suit(message, chain.emitters)
    handler = _flash if message["type"] == "set" else _notify
    return handler(installation, chain, light, message)
