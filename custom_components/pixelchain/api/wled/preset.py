"""One of WLED's presets: its main look, and the parts that it gives a chain's segments."""

from dataclasses import dataclass, field

from .. import looks
from .canvas import Canvas
from .cap import brightness_gamma
from .files import Node
from .look import ONLY_A_COMMAND, LeftOutError, Look, read_look
from .plan import Output, Plan
from .segment import Segment, read_segments

_COMMANDS = ("win", "ps")


@dataclass(frozen=True)
class Part:
    start: int
    pixels: int
    look: Look
    across: bool = False


@dataclass
class Preset:
    look: Look
    parts: list[Part] = field(default_factory=list)
    lost_looks: bool = False  # Its segments differ in ways that the parts do not hold.

    @property
    def looks(self) -> list[Look]:
        return [self.look, *(part.look for part in self.parts)]


@dataclass(frozen=True)
class _Layer:
    """A segment of the preset."""

    place: Segment | None  # A preset can be saved without bounds.
    look: Look | LeftOutError

    @property
    def size(self) -> int:
        return len(self.place.span) * len(self.place.rows or "1") if self.place else 0


def _place(given: Node, index: int, boot: Node, canvas: Canvas) -> Segment | None:
    """Without bounds of its own, a segment has those that WLED started with."""
    number = given["id"].number(index)
    same = [each for at, each in enumerate(boot["seg"].items()) if each["id"].number(at) == number]
    bounded = given if given["stop"] or not same else same[0]
    return next(iter(read_segments(Node({"seg": bounded.value}, "presets.json"), canvas)), None)


def _output_under(place: Segment | None, canvas: Canvas, plan: Plan) -> Output:
    if place and place.rows is not None:
        return next(filter(canvas.reaches, plan.outputs), plan.outputs[0])
    start = place.span.start if place else 0
    return next((each for each in plan.outputs if each.start <= start < each.stop), plan.outputs[0])


def _layers(given: Node, boot: Node, light: float, canvas: Canvas, plan: Plan) -> list[_Layer]:
    layers = []
    for index, segment in enumerate(given["seg"].items()[: 2 * plan.most_segments]):
        if segment["stop"].value == 0 or not (segment["fx"] or segment["col"] or segment["pal"]):
            continue
        place = _place(segment, index, boot, canvas)
        chip = _output_under(place, canvas, plan).chain["chip"]
        try:
            layers.append(_Layer(place, read_look(segment, light, chip, plan)))
        except LeftOutError as error:
            layers.append(_Layer(place, error))
    return layers


def _parts(output: Output, layers: list[_Layer], main: Look, canvas: Canvas) -> list[Part]:
    """Empty unless one segment of the preset is on top throughout each of the chain's."""
    pixels = {led: at for led, at in enumerate(canvas.pixels_on(output)) if at is not None}
    spans = [range(s["start"], s["start"] + s["pixels"]) for s in output.chain["segments"]]
    own = pixels.keys() - {led for span in spans for led in span}
    placed = [(n, each.place) for n, each in enumerate(layers) if each.place][::-1]
    tops = []
    for leds in (own, *spans):
        shown = (pixels[led] for led in leds if led in pixels)
        found = {next((n for n, place in placed if place.holds(at, canvas)), -1) for at in shown}
        if len(found) > 1:
            return []
        tops.append(found.pop() if found else -1)
    parts: list[Part] = []
    for span, top in zip((range(output.chain["pixels"]), *spans), tops, strict=True):
        look = layers[top].look if top >= 0 else Look() if parts or own else main
        look = look if isinstance(look, Look) else Look()
        across = bool(parts and look.effect) and tops.count(top) > 1
        parts.append(Part(span.start, len(span), look, across))
    return parts


def read_preset(given: Node, boot: Node, settings: Node, canvas: Canvas, plan: Plan) -> Preset:
    if any(given[key] for key in _COMMANDS) or isinstance(given["bri"].value, str):
        raise LeftOutError(ONLY_A_COMMAND)
    brightness = given["bri"].number(settings["def.bri"].number(high=255) or 128, high=255)
    light = (brightness / 255) ** brightness_gamma(settings)
    is_off = given["on"].value is False or not brightness
    layers = [] if is_off else _layers(given, boot, light, canvas, plan)
    if not layers and not is_off:
        raise LeftOutError(ONLY_A_COMMAND)
    # Of two of a size, the later lies on top.
    by_size = [each.look for each in sorted(layers, key=lambda each: each.size)][::-1]
    lit = [look for look in by_size if isinstance(look, Look) and look.on]
    errors = [look for look in by_size if isinstance(look, LeftOutError)]
    if not lit:
        raise errors[0] if errors else LeftOutError("a preset here cannot turn the light off")
    preset = Preset(lit[0])
    for output in plan.outputs if plan.has(looks.FEATURE) else ():
        parts = _parts(output, layers, preset.look, canvas) if output.chain["segments"] else []
        if len({part.look for part in parts}) > 1:
            preset.parts = parts
            break
    preset.lost_looks = not set(by_size) <= set(preset.looks)
    return preset
