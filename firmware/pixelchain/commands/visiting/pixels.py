"""The commands that write and read single pixels."""

from micropython import const

from pixelchain.commands.lights import changed, transition_of
from pixelchain.config.visiting.checking import MAX_PIXELS
from pixelchain.lights.visiting import painting, readback
from pixelchain.system import checks
from pixelchain.system.errors import Refused

ON_DEMAND = True
TYPE_CHECKING = False
if TYPE_CHECKING:
    from pixelchain.device import Device
    from pixelchain.hints import Json
    from pixelchain.lights.chain import Light

_MAX_PREVIEW_PIXELS = const(256)


def _check_range(light: Light, start: int, count: int) -> None:
    pixel, last = start + count - 1, light.config["pixels"] - 1
    if pixel > last:
        raise Refused(
            "out_of_range", "Pixel {pixel} is past the last, {last}", pixel=pixel, last=last
        )


def paint(device: Device, message: Json) -> Json:
    chain, light = device.controller.find(message.get("light"))
    entries = message["attachment"]
    gradient = checks.boolean("gradient", message.get("gradient", False))
    colors = painting.count_colors(entries, chain.emitters, gradient)
    start = checks.integer("start", message.get("start", 0), 0, MAX_PIXELS)
    count = max(1, light.config["pixels"] - start) if gradient else colors
    count = checks.integer("count", message.get("count", count), 1, MAX_PIXELS)
    _check_range(light, start, count)
    painting.paint(chain, light, start, count, entries, gradient, transition_of(message) or 0)
    return changed(device, [chain])


def preview(device: Device, message: Json) -> Json:
    chain, light = device.controller.find(message.get("light"))
    start = checks.integer("start", message.get("start", 0), 0, MAX_PIXELS)
    count = checks.integer("count", message.get("count"), 1, _MAX_PREVIEW_PIXELS)
    _check_range(light, start, count)
    return {"attachment": readback.preview(chain, light, start, count)}
