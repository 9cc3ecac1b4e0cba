"""The command that paints single pixels."""

from pixelchain.commands.lights import spared_of, transition_of
from pixelchain.lights.commanding import Draft
from pixelchain.lights.visiting import painting
from pixelchain.lights.visiting.layers import place_of
from pixelchain.render.fade import clocks
from pixelchain.system import checks
from pixelchain.system.errors import Refused
from pixelchain.system.paging import STAYS
from pixelchain.system.visiting.limits import MAX_PIXELS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from pixelchain.hints import Json
    from pixelchain.lights.installation import Installation

LIFE = STAYS


def check_range(pixels: int, start: int, count: int) -> None:
    pixel, last = start + count - 1, pixels - 1
    if pixel > last:
        raise Refused(
            "out_of_range", "Pixel {pixel} is past the last, {last}", pixel=pixel, last=last
        )


def run(installation: Installation, message: Json) -> Json:
    fields = "light start run_start count gradient transition_ms keep_fades spare joined"
    checks.command(message, *fields.split())
    chain, light = installation.find(message.get("light"))
    gradient, keep_fades = checks.flag(message, "gradient"), checks.flag(message, "keep_fades")
    colors = painting.check_colors(message["attachment"], chain.emitters, gradient)
    start = checks.integer("start", message.get("start", 0), 0, MAX_PIXELS)
    run_start = checks.integer("run_start", message.get("run_start", start), 0, start)
    place = place_of(light, message)
    pixels = place.length if isinstance(place, tuple) else place.pixels
    count = max(1, pixels - start) if gradient else colors
    count = checks.integer("count", message.get("count", count), 1, MAX_PIXELS)
    check_range(pixels, start, count)
    transition_ms = transition_of(message, chain) or len(clocks) - 1  # See showing.show.
    stroke = painting.Stroke(message["attachment"], colors, chain)
    if gradient:
        stroke.blend_over(count)
    draft = Draft(chain, spared_of(installation, message))
    news = painting.paint(
        installation,
        draft,
        light,
        place,
        stroke,
        run_start,
        start,
        count,
        transition_ms,
        keep_fades,
    )
    return {"changes": news}
