"""Shows a definition over a light without saving it. It ends unless its client keeps asking."""

from micropython import const

from pixelchain.effects.program import FLAGS, ONE_SHOT
from pixelchain.effects.stops import make_stops
from pixelchain.lights.effect_source import Effect
from pixelchain.lights.look import check_changes
from pixelchain.lights.report import overview
from pixelchain.render.fade import now_ms
from pixelchain.render.lightness import LIGHTNESS_STEP
from pixelchain.render.overlay import Overlay
from pixelchain.system import checks
from pixelchain.system.errors import no_memory

TYPE_CHECKING = False
if TYPE_CHECKING:
    from pixelchain.effects.visiting.catalog import Parts
    from pixelchain.hints import Json
    from pixelchain.lights.installation import Installation

_LONGEST_MS = const(60_000)
_TRIAL_BYTES = const(800)
_WORKING_BYTES = const(2400)  # Of the room that is kept for jobs, what trials may take.


def run(installation: Installation, message: Json, parts: Parts | None, _: object) -> Json:
    """With no definition, the running trial gets the new duration."""
    checks.command(message, "light", "duration_ms", "speed", "intensity", "color", "brightness")
    chain, light = installation.find(message.get("light"))
    duration_ms = checks.integer("duration_ms", message.get("duration_ms"), 0, _LONGEST_MS)
    whole = light is chain.lights[0]
    zones = chain.strip.zones if whole else light.zones
    running = [zone.overlay for zone in zones if zone.overlay and zone.overlay.trial]
    if parts:
        others = {
            zone.overlay
            for each in installation.chains
            for zone in each.strip.zones
            if zone.overlay and zone.overlay.trial and zone not in zones
        }
        if (len(others) + 1) * _TRIAL_BYTES > installation.spare_bytes() + _WORKING_BYTES:
            raise no_memory()
        state = overview(chain, chain.states())[0] if whole else light.state.copy()
        state.update(check_changes(message, chain.emitters))
        program, colors = bytearray(parts[0]), (chain.emitters == "AWC" and parts[2]) or parts[1]
        stops = make_stops(program, colors, state["color"], chain.emitters, chain.mixer)
        source = Effect(light.span, state, program, stops, not colors)
        if running and not program[FLAGS] & ONE_SHOT:  # So that an edit causes no jump.
            source.carry_on(running[0].origin)
        trial = Overlay(0, 0, source)
        trial.trial, trial.lightness = True, state["brightness"] * LIGHTNESS_STEP
        running = [trial]
        for zone in zones:
            zone.overlay = trial
    for trial in running:
        trial.start_ms, trial.duration_ms = now_ms(), duration_ms
    installation.renderer.refresh(chain.strip)
    # Under a notification, it is lost only once that has ended.
    return {"lost": not all([zone.overlay for zone in zones])}
