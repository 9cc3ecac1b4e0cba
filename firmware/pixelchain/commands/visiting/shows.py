"""The commands that put on a short show: a flash, a notification and a wipe."""

from micropython import const

from pixelchain.commands.lights import transition_of
from pixelchain.leds.encoder import COLOR
from pixelchain.leds.visiting.mixers import MOST_WHITE_STEPS, make_mixer
from pixelchain.lights import commanding, showing
from pixelchain.lights.look import check_changes
from pixelchain.lights.report import overview, report
from pixelchain.lights.visiting import wipes
from pixelchain.render.fade import now_ms
from pixelchain.render.lightness import LIGHTNESS_STEP
from pixelchain.render.overlay import Overlay
from pixelchain.system import checks
from pixelchain.system.errors import no_memory

TYPE_CHECKING = False
if TYPE_CHECKING:
    from pixelchain.hints import Changes, Json, State
    from pixelchain.lights.chain import Chain, Light
    from pixelchain.lights.installation import Installation

_FLASH_MS = {"short": 2000, "long": 10_000}
_WHITE = ("white_warmth", "white_tint")
_LONGEST_NOTICE_MS = const(3_600_000)
_NOTICE_BYTES = const(600)  # With an effect.
_WORKING_BYTES = const(1800)  # Of the room that is kept for jobs, what notifications may take.


def _parts(chain: Chain, light: Light) -> list[Light]:
    return chain.lights if light is chain.lights[0] else [light]


def _shown(chain: Chain, light: Light) -> State:
    return overview(chain, chain.states())[0] if light is chain.lights[0] else light.state.copy()


def _flash(installation: Installation, chain: Chain, light: Light, message: Json) -> Json:
    duration_ms = _FLASH_MS[checks.choice("flash", message["flash"], _FLASH_MS)]
    changes, news, source = check_changes(message, chain.emitters), report([]), None
    if changes.get("on") is False:
        states, index, alone = (
            chain.states(),
            chain.lights.index(light),
            message.get("keep_segments"),
        )
        commanded = commanding.command(chain, states, index, {"on": False}, bool(alone))
        news = installation.change(chain, states, commanded)
    state = _shown(chain, light)
    if "color" in changes:
        state.update({"color": changes["color"], "effect": None})
        source = showing.source_for(chain, light, state, None, installation.load_pattern)
    now = now_ms()
    for part in _parts(chain, light):
        flash = Overlay(now, duration_ms, source)
        flash.lightness = changes.get("brightness", part.state["brightness"]) * LIGHTNESS_STEP
        flash.dark_half = 0 if state["on"] and not source else 1
        for zone in part.zones:
            if not zone.overlay or zone.overlay.dark_half is not None:
                zone.overlay = flash
    installation.renderer.refresh(chain.strip)
    return {"changes": news}


def _notices_bytes(installation: Installation, replaced: list[Light]) -> int:
    sources = set()
    for chain in installation.chains:
        for light in chain.lights:
            if light not in replaced:
                sources.update([zone.overlay.origin for zone in light.zones if zone.overlay])
    return sum(
        [each.size_bytes or _NOTICE_BYTES for each in sources if each and not each.solid & COLOR]
    )


def _notify(installation: Installation, chain: Chain, light: Light, message: Json) -> Json:
    checks.command(
        message,
        "light",
        "duration_ms",
        "effect",
        "color",
        "brightness",
        "speed",
        "intensity",
        *_WHITE,
    )
    duration_ms = checks.integer("duration_ms", message.get("duration_ms"), 0, _LONGEST_NOTICE_MS)
    state, parts = _shown(chain, light), _parts(chain, light)
    lit = [part.state["brightness"] for part in parts if part.zones and part.state["on"]]
    state.update({"brightness": max(lit or [state["brightness"]]), "effect": None})
    # It looks the same whatever the light's own effect has been tuned to.
    state.update(
        {"palette": "color" if "color" in message else "auto", "speed": 50, "intensity": 50}
    )
    state.update(check_changes(message, chain.emitters))
    source = showing.source_for(chain, light, state, None, installation.load_pattern)
    if any([field in message for field in _WHITE]):  # Someone is matching the white by eye.
        most = MOST_WHITE_STEPS
        steps = [checks.integer(field, message.get(field, 0), -most, most) for field in _WHITE]
        if state["effect"] or type(state["color"]) is not int:
            raise checks.invalid("color", "a kelvin, with no effect")
        source = showing.solid_of(state["color"], chain.emitters, make_mixer(chain.config, *steps))
    if state["effect"] and source is not chain.picture:
        needed_bytes = _notices_bytes(installation, parts) + (source.size_bytes or _NOTICE_BYTES)
        if needed_bytes > installation.spare_bytes() + _WORKING_BYTES:
            raise no_memory()
    notice = Overlay(now_ms(), duration_ms, source)
    notice.lightness = state["brightness"] * LIGHTNESS_STEP
    for part in parts:
        for zone in part.zones:
            zone.overlay = notice
    installation.renderer.refresh(chain.strip)
    return {}


def _wipe(installation: Installation, chain: Chain, light: Light, message: Json) -> Json:
    checks.command(message, "light", "on", "transition_ms", "reverse", "brightness", "color")
    checks.boolean("on", message.get("on"))
    changes: Changes = check_changes(message, chain.emitters)
    reverse = checks.flag(message, "reverse") != light.span[2]
    duration_ms, states = transition_of(message, chain) or 0, chain.states()
    if light is chain.lights[0]:
        commanded = commanding.command_lit(chain, states, changes, True)
    else:
        commanded = commanding.command(chain, states, chain.lights.index(light), changes, True)
    sources = showing.sources_for(chain, states, installation.load_pattern)
    now = now_ms()
    zones = [
        (zone, wipes.Before(zone, now)) for part in _parts(chain, light) for zone in part.zones
    ]
    for zone, _ in zones:
        if zone.mask:
            zone.mask = None  # Or turning the light on would end it.
    showing.show(chain, states, sources, commanded, duration_ms, True)
    if len(zones) > 1:
        wipes.in_steps(zones, reverse, duration_ms, now)
    elif duration_ms:
        wipes.along(zones[0][0], zones[0][1], reverse, duration_ms, now)
    return {"changes": installation.changed(chain)}


def run(installation: Installation, message: Json) -> Json:
    chain, light = installation.find(message.get("light"))
    handler = {"set": _flash, "notify": _notify, "wipe": _wipe}[message["type"]]
    return handler(installation, chain, light, message)
