"""Allocates a chain. It touches no hardware."""

from micropython import const

from pixelchain.config.visiting.adjusting import adjust
from pixelchain.config.visiting.capacity import FADES_ALIVE_UP_TO
from pixelchain.config.visiting.encoders import make_encoder
from pixelchain.leds.encoder import MOST_ALIKE
from pixelchain.leds.power import Meter
from pixelchain.leds.visiting.chips import CHIPS, idle_ua
from pixelchain.leds.visiting.mixers import make_mixer
from pixelchain.lights.chain import Chain, Light
from pixelchain.render.sources import Canvas, blank_values
from pixelchain.render.span import Span
from pixelchain.render.strip import Strip
from pixelchain.render.zone import Zone

TYPE_CHECKING = False
if TYPE_CHECKING:
    from pixelchain.hints import ChainConfig, LightConfig, Values

_FEW_PIXELS = const(12)  # With fewer, the floor rises, to three times its height at most.


def _light(config: LightConfig, span: Span, zones: tuple[Zone, ...]) -> Light:
    light = Light()
    light.id, light.span, light.zones, light.source = config["id"], span, zones, None
    if "join" in config:  # Its span is the whole line, most of which lies beyond the chain's ends.
        join = config["join"]
        backwards, x, width = join["reverse"] != span.backwards, join["x"], join["width"]
        width = max(width, x + span.length)  # A client may not have caught up with an edit.
        first = span.first + (x + span.length - width if backwards else -x)
        light.joined = Span(first, width, backwards)
    return light


def _lay_out(config: ChainConfig, canvas: Canvas) -> list[Light]:
    whole = _light(config, Span(0, config["pixels"], False), ())
    ends = [segment["start"] + segment["pixels"] for segment in config["segments"]]
    lights, covered = [whole], max([0] + [end - config["pixels"] for end in ends])
    wrapped = (Zone(0, covered, canvas),) if covered else ()  # Of a ring's last segment.
    for segment in sorted(config["segments"], key=lambda segment: segment["start"]):
        start, pixels = segment["start"], segment["pixels"]
        if start > covered:
            whole.zones += (Zone(covered, start - covered, canvas),)
        span = Span(start, pixels, segment["reverse"])
        zone = Zone(start, min(pixels, config["pixels"] - start), canvas)
        lights.append(_light(segment, span, (zone,)))
        covered = start + pixels
    lights[-1].zones += wrapped
    if covered < config["pixels"]:
        whole.zones += (Zone(covered, config["pixels"] - covered, canvas),)
    for light in lights:
        if light.span.length < _FEW_PIXELS:
            for zone in light.zones:
                zone.floor_quarters = 4 * _FEW_PIXELS // max(light.span.length, MOST_ALIKE + 1)
    return lights


def _rounding_ua(strip: Strip, pixels: int) -> int:
    """Half a step on every emitter or, where those errors cancel out, what is left of them."""
    encoder = strip.encoder
    alike = encoder.period == 1 and (encoder.fixed_current or not encoder.clocked)
    steps = pixels // 2 + 1 if alike else int(pixels**0.5) + 2 * len(strip.zones)
    return steps * encoder.channels * (encoder.channel_ua // 255 + 1)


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
    if config.get("whites") == "chip":
        chain.mixer = make_mixer(config, config.get("white_warmth", 0), config.get("white_tint", 0))
    chain.lights = _lay_out(config, strip.canvas)
    strip.zones = [zone for light in chain.lights for zone in light.zones]
    # Set now, since an object's table grows by being copied, which a frame must not cause.
    strip.output, strip.stale, strip.output_failing = None, True, False
    strip.draw_ua = strip.allowed_ua = strip.rest_from_us = strip.rest_us = strip.frames_sent = 0
    strip.peak_ua = strip.peak_mark = strip.drawing_us = 0
    meter = strip.meter = meter or Meter()
    meter.idle_ua = idle_ua(config)
    adjust(chain, config)
    strip.encoder.top = meter.cap
    meter.rounding_ua = _rounding_ua(strip, config["pixels"])
    return chain
