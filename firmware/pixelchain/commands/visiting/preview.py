"""The command that reads what a light shows."""

from micropython import const

from pixelchain.commands.visiting.pixels import check_range
from pixelchain.lights.visiting import readback
from pixelchain.system import checks
from pixelchain.system.paging import STAYS
from pixelchain.system.visiting.limits import MAX_PIXELS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from pixelchain.hints import Json
    from pixelchain.lights.installation import Installation

LIFE = STAYS
_MAX_PREVIEW_PIXELS = const(256)


def run(installation: Installation, message: Json) -> Json:
    checks.command(message, "light", "start", "count")
    chain, light = installation.find(message.get("light"))
    start = checks.integer("start", message.get("start", 0), 0, MAX_PIXELS)
    count = checks.integer("count", message.get("count"), 1, _MAX_PREVIEW_PIXELS)
    check_range(light.span.length, start, count)
    return {"attachment": [readback.preview(chain, light, start, count)]}
