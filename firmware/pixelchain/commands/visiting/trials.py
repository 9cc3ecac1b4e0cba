"""Shows a definition over a light without saving it. It ends unless its client keeps asking."""

from micropython import const

from pixelchain.effects.stops import make_stops
from pixelchain.lights.effect_source import effect_on
from pixelchain.lights.look import changed, check_changes
from pixelchain.lights.visiting import layers
from pixelchain.lights.visiting.suiting import suit
from pixelchain.render.fade import now_ms
from pixelchain.render.lightness import LIGHTNESS_STEP
from pixelchain.render.overlay import TRIAL, Overlay
from pixelchain.system import checks

TYPE_CHECKING = False
if TYPE_CHECKING:
    from pixelchain.effects.visiting.catalog import Parts
    from pixelchain.hints import Json
    from pixelchain.lights.installation import Installation
    from pixelchain.render.zone import Zone

_LONGEST_MS = const(60_000)


def _trials(zones: list[Zone]) -> list[Overlay]:
    found = {each for zone in zones for each in zone.overlays() if each.kind == TRIAL}
    return [each for each in found if layers.left_ms(each) > 0]


def run(installation: Installation, message: Json, parts: Parts | None) -> Json:
    """With no definition, the running trial gets the new duration."""
    fields = "light duration_ms speed intensity color brightness nearest joined with_program"
    checks.command(message, *fields.split())
    tells = checks.flag(message, "with_program")
    chain, light = installation.find(message.get("light"))
    duration_ms = checks.integer("duration_ms", message.get("duration_ms"), 0, _LONGEST_MS)
    zones = [zone for part in layers.parts_of(chain, light) for zone in part.zones]
    running = _trials(zones)
    if parts:
        if checks.flag(message, "nearest"):
            suit(message, chain.emitters)
        look = changed(
            layers.look_beneath(light, layers.parts_of(chain, light)),
            dict(check_changes(message, chain.emitters), joined="joined" in message),
        )
        program, colors = bytearray(parts[0]), (chain.emitters == "AWC" and parts[2]) or parts[1]
        stops = make_stops(program, colors, look.color, chain.emitters, chain.mixer)
        source = effect_on(layers.place_of(light, message), look, program, stops, not colors)
        staying = layers.staying(installation, zones, TRIAL, duration_ms)
        layers.check_room(installation, chain, staying + [source])
        if running and not source.plays_once():  # So that an edit causes no jump.
            source.carry_on(running[0].origin)
        trial = Overlay(now_ms(), duration_ms, source)
        trial.kind, trial.lightness = TRIAL, look.brightness * LIGHTNESS_STEP
        running = [trial]
        for zone in zones:
            layers.lay(zone, trial)
    for trial in running:
        trial.start_ms, trial.duration_ms = now_ms(), duration_ms
    installation.renderer.refresh(chain.strip)
    if parts and tells:
        return {"lost": False, "attachment": [bytes(stops), parts[0]]}
    return {"lost": not running}
