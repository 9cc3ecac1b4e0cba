"""Allocates a chain. It touches no hardware."""

from pixelchain.config.visiting.capacity import FADES_ALIVE_UP_TO
from pixelchain.config.visiting.encoders import make_encoder
from pixelchain.leds.power import UNLIMITED_UA, Meter
from pixelchain.leds.visiting.chips import CHIPS, idle_ua
from pixelchain.lights.chain import Chain, Light
from pixelchain.render.sources import Canvas, blank_values
from pixelchain.render.strip import Strip
from pixelchain.render.zone import Zone

TYPE_CHECKING = False
if TYPE_CHECKING:
    from pixelchain.hints import ChainConfig, Span, Values


def _light(light_id: int, span: Span, zones: tuple[Zone, ...]) -> Light:
    light = Light()
    light.id, light.span, light.zones, light.source = light_id, span, zones, None
    return light


def _lay_out(config: ChainConfig, canvas: Canvas) -> list[Light]:
    whole = _light(config["id"], (0, config["pixels"], False), ())
    lights, covered = [whole], 0
    for segment in sorted(config["segments"], key=lambda segment: segment["start"]):
        start, pixels = segment["start"], segment["pixels"]
        if start > covered:
            whole.zones += (Zone(covered, start - covered, canvas),)
        span = (start, pixels, segment["reverse"])
        lights.append(_light(segment["id"], span, (Zone(start, pixels, canvas),)))
        covered = start + pixels
    if covered < config["pixels"]:
        whole.zones += (Zone(covered, config["pixels"] - covered, canvas),)
    return lights


def assemble(
    config: ChainConfig,
    meter: Meter | None = None,
    values: Values | None = None,
    wire: bytearray | None = None,
) -> Chain:
    """A chain that takes another's place can have its meter, and its buffers if they are right."""
    chain, strip, emitters = Chain(), Strip(), CHIPS[config["chip"]].emitters
    values = values or blank_values(config["pixels"] * len(emitters))
    strip.canvas = Canvas(values, emitters, len(config["segments"]) <= FADES_ALIVE_UP_TO)
    strip.encoder = make_encoder(config, wire)
    chain.config, chain.emitters, chain.strip = config, emitters, strip
    chain.lights = _lay_out(config, strip.canvas)
    strip.zones = [zone for light in chain.lights for zone in light.zones]
    # Set now, since an object's table grows by being copied, and they are read at every frame.
    strip.output, strip.stale, strip.output_failing = None, True, False
    strip.draw_ua = strip.rest_from_us = strip.rest_us = strip.frames_sent = 0
    meter = strip.meter = meter or Meter()
    meter.idle_ua, budget_ma = idle_ua(config), config["budget_ma"]
    meter.budget_ua = budget_ma * 1000 - meter.idle_ua if budget_ma else UNLIMITED_UA
    return chain
