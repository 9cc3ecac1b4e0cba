"""The command that shows a text, which its sender has drawn as columns of bits."""

from micropython import const

from pixelchain.commands.lights import spared_of
from pixelchain.lights import showing
from pixelchain.lights.look import changed, check_changes
from pixelchain.lights.visiting import layers
from pixelchain.lights.visiting.suiting import suit
from pixelchain.render.fade import now_ms
from pixelchain.render.lightness import LIGHTNESS_STEP
from pixelchain.render.overlay import NOTICE, Overlay
from pixelchain.render.sources import PICTURE_TILE_VALUES, blank_values
from pixelchain.system import budgets, checks, jobs
from pixelchain.system.paging import visit

TYPE_CHECKING = False
if TYPE_CHECKING:
    from pixelchain.hints import Json
    from pixelchain.lights.installation import Installation
    from pixelchain.lights.visiting.scroll import Text
    from pixelchain.render.optional.view import View

_LONGEST_MS = const(3_600_000)
_MOST_ROWS = const(16)


def _text_on(view: View, message: Json) -> tuple[Text, list[int]]:
    """With the sizes of its bands, which are made once they are known to fit."""
    from pixelchain.render.optional.view import LENGTH

    text, width = visit(jobs.SCROLL), view.axes[LENGTH]
    height = view.pixels // width
    if height < 2:
        raise checks.invalid("light", "a light with rows")
    rows = checks.integer("rows", message.get("rows"), 1, min(height, _MOST_ROWS))
    text.magnified = checks.integer("scale", message.get("scale", 1), 1, height // rows)
    top = checks.integer("top", message.get("top", 0), 0, height - rows * text.magnified)
    text.step_ms = checks.integer("step_ms", message.get("step_ms", 0), 0, _LONGEST_MS)
    # The message's own list is emptied after its command.
    text.pieces, text.column_bytes = message["attachment"][:], (rows + 7) // 8
    size = sum([len(piece) for piece in text.pieces])
    if size % text.column_bytes:
        raise checks.invalid("attachment", "whole columns")
    text.view, text.row_pixels, text.first_pixel = view, width, top * width
    text.moving, text.lap = text.step_ms > 0, width + size // text.column_bytes * text.magnified
    pixels, each = rows * text.magnified * width, max(1, PICTURE_TILE_VALUES // width) * width
    sizes = [min(each, pixels - at) for at in range(0, pixels, each)]
    text.size_bytes = budgets.TEXT_BYTES + size + 2 * pixels
    text.size_bytes += budgets.TILE_BYTES * (len(sizes) + len(text.pieces))
    return text, sizes


def run(installation: Installation, message: Json) -> Json:
    fields = "light duration_ms rows scale top step_ms color brightness nearest spare joined"
    checks.command(message, *fields.split())
    chain, light = installation.find(message.get("light"))
    duration_ms = checks.integer("duration_ms", message.get("duration_ms"), 0, _LONGEST_MS)
    if checks.flag(message, "nearest"):
        suit(message, chain.emitters)
    spared = spared_of(installation, message)
    parts = [part for part in layers.parts_of(chain, light) if part not in spared]
    zones = [zone for part in parts for zone in part.zones]
    look = changed(layers.look_beneath(light, parts), check_changes(message, chain.emitters))
    view = layers.place_of(light, message)
    if isinstance(view, tuple):
        raise checks.invalid("light", "a light with rows")
    if duration_ms:
        text, sizes = _text_on(view, message)
        text.size_bytes += budgets.OVERLAY_BYTES * len(zones)
        others = layers.staying(installation, zones, NOTICE, duration_ms)
        layers.check_room(installation, chain, others + [text])
        stride = len(chain.emitters)
        text.bands, text.inks = [blank_values(size) for size in sizes], blank_values(2 * stride)
        color = showing.solid_of(look.color, chain.emitters, chain.mixer)
        text.scroll(0 if text.moving else text.lap // 2)
        text.start_ms = now_ms()
        color.draw(text.inks, stride, 0, 1, stride, text.start_ms)
        for zone in zones:  # Each has its own, so that a segment can end its part alone.
            notice = Overlay(text.start_ms, duration_ms, text)
            notice.lightness = look.brightness * LIGHTNESS_STEP
            layers.lay(zone, notice)
    else:
        for zone in zones:
            for overlay in zone.overlays():
                if hasattr(overlay.origin, "scroll"):  # Each text is of its own class.
                    overlay.duration_ms = 0
    installation.renderer.refresh(chain.strip)
    return {}
