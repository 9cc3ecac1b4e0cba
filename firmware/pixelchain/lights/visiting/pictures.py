"""A chain's picture as plain values, so that a client can keep it and bring it back."""

from array import array

from pixelchain.lights.commanding import Draft
from pixelchain.lights.look import PICTURE
from pixelchain.lights.visiting import state_file
from pixelchain.lights.visiting.painting import new_picture
from pixelchain.lights.visiting.stored_pixels import stamp
from pixelchain.render import kernels
from pixelchain.render.fade import now_ms
from pixelchain.render.sources import TILE_VALUES
from pixelchain.system.visiting import files

TYPE_CHECKING = False
if TYPE_CHECKING:
    from pixelchain.hints import Json
    from pixelchain.lights.chain import Chain
    from pixelchain.lights.installation import Installation


def read(chain: Chain, start: int, count: int) -> list[bytes]:
    page, at = [b""], 0
    for tile in chain.picture.tiles if chain.picture else ():
        if start - len(tile) < at < start + count:
            page.append(bytes(tile[max(0, start - at) : start + count - at]))
        at += len(tile)
    return page


def write(
    installation: Installation, chain: Chain, start: int, page: bytes, transition_ms: int
) -> Json:
    """No look changes. Parts that show the picture fade to its new values."""
    picture, now = chain.picture or new_picture(installation, chain), now_ms()
    values, canvas = array("H", page), chain.strip.canvas
    for zone in chain.strip.zones if transition_ms else ():
        if zone.source is picture and zone.lightness and zone.lightness_at(now):
            zone.hold(canvas, now, False)
            zone.recolor(canvas, picture, transition_ms, now)
    for index, tile in enumerate(picture.tiles):
        offset = index * TILE_VALUES - start
        first, end = max(0, -offset), min(len(tile), len(values) - offset)
        if first < end:
            kernels.copy(first, tile, values, end, offset)
    chain.picture, chain.picture_unsaved = stamp(picture), True
    return installation.changed(chain)


def drop(installation: Installation, chain: Chain) -> Json:
    """Parts that showed it return to their colour."""
    files.delete(state_file.picture_file(chain.config["id"]))
    draft, chain.picture, chain.picture_unsaved = Draft(chain), None, False
    for index, look in enumerate(draft.looks):
        if look.effect == PICTURE:
            draft.give(index, {"effect": None})
    return installation.change(draft, 0, True)
