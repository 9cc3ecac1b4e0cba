"""Allocates a chain. It touches no hardware."""

from pixelchain.config.visiting.encoders import make_encoder
from pixelchain.leds.power import Meter
from pixelchain.leds.visiting.chips import CHIPS
from pixelchain.lights import state_file
from pixelchain.lights.chain import Chain, Light
from pixelchain.render import kernels
from pixelchain.render.lightness import blank_frame
from pixelchain.render.sources import Picture, Stream
from pixelchain.render.strip import Strip
from pixelchain.render.zone import Zone
from pixelchain.system import memory

ON_DEMAND = True
TYPE_CHECKING = False
if TYPE_CHECKING:
    from pixelchain.hints import Json, Values
    from pixelchain.lights.installation import Controller

_WIRING = ("chip", "pixels", "data_pin", "clock_pin", "clock_hz", "end_frame")


def _lay_out(config: Json, emitters: str, origin: Values) -> list[Light]:
    whole = Light(config, [])
    lights = [whole]
    covered = 0
    for segment in sorted(config["segments"], key=lambda segment: segment["start"]):
        start = segment["start"]
        if start > covered:
            whole.zones.append(Zone(covered, start - covered, emitters, origin))
        lights.append(Light(segment, [Zone(start, segment["pixels"], emitters, origin)]))
        covered = start + segment["pixels"]
    if covered < config["pixels"]:
        whole.zones.append(Zone(covered, config["pixels"] - covered, emitters, origin))
    return lights


def _fitted(values: Values, size: int) -> Picture:
    """A picture, cut or padded if the chain's length has changed."""
    if len(values) == size:
        return Picture(values)
    fitted = blank_frame(size)
    kernels.copy(0, fitted, values, min(size, len(values)), 0)
    return Picture(fitted)


def assemble(controller: Controller, config: Json, by_spi: bool, old: Chain | None) -> Chain:
    """Where the wiring has not changed, the new chain shares the old one's buffers."""
    emitters, renderer = CHIPS[config["chip"]].emitters, controller.renderer
    size = config["pixels"] * len(emitters)
    rewired = not old or any(old.config.get(field) != config.get(field) for field in _WIRING)
    same = None if rewired else old
    memory.release()
    if len(renderer.frame) < size:
        renderer.frame = blank_frame(size)
    origin = same.origin if same else blank_frame(size)
    encoder = make_encoder(config, same.strip.encoder.wire if same else None)
    memory.release()
    chain = Chain(config, emitters, _lay_out(config, emitters, origin), origin, controller)
    zones = [zone for light in chain.lights for zone in light.zones]
    chain.strip = Strip(zones, encoder, old.strip.meter if old else Meter(), by_spi)
    if config["ddp"]:
        chain.stream = same.stream if same and same.stream else Stream(size)
    if old:
        painted = old.picture.values if old.picture and old.emitters == emitters else None
        chain.picture_unsaved = old.picture_unsaved
    else:
        painted = state_file.load_picture(config["id"], emitters)
    if painted:
        chain.picture = _fitted(painted, size)
    return chain
