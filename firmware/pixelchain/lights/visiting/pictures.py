"""A chain's picture as plain values, so that a client can keep it and bring it back."""

from array import array

from pixelchain.lights.commanding import Draft
from pixelchain.lights.look import PICTURE
from pixelchain.lights.visiting import room, state_file, tiles
from pixelchain.lights.visiting.stored_pixels import read_page
from pixelchain.render import kernels
from pixelchain.render.fade import now_ms
from pixelchain.render.sources import PICTURE_TILE_VALUES
from pixelchain.system.visiting import files

TYPE_CHECKING = False
if TYPE_CHECKING:
    from pixelchain.hints import Json
    from pixelchain.lights.chain import Chain
    from pixelchain.lights.installation import Installation


def read(chain: Chain, start: int, count: int) -> list[bytes]:
    """One that is only on the flash stays there, since there may be no room for it."""
    picture, stride = chain.picture, len(chain.emitters)
    if not picture:
        return [b""]
    end = min(start + count, picture.pixels * stride)
    if not picture.tiles:
        page = read_page(state_file.picture_file(chain.config["id"]), start, end) or []
        return page + [bytes(2 * (end - start) - sum(map(len, page)))]  # The chain may have grown.
    page = [b""]
    for index in range(start // PICTURE_TILE_VALUES, -(-end // PICTURE_TILE_VALUES)):
        at = index * PICTURE_TILE_VALUES
        page.append(bytes(tiles.whole_tile(picture, index, stride)[max(0, start - at) : end - at]))
    return page


def write(
    installation: Installation, chain: Chain, start: int, page: bytes, transition_ms: int
) -> Json:
    """No look changes. Parts that show the picture fade to its new values."""
    picture, stride = room.picture_of(installation, chain), len(chain.emitters)
    values, canvas, written = array("H", page), chain.strip.canvas, {}
    more_bytes = 0 if chain.picture else picture.size_bytes
    for index in range(
        start // PICTURE_TILE_VALUES, -(-(start + len(values)) // PICTURE_TILE_VALUES)
    ):
        tile, offset = tiles.whole_tile(picture, index, stride), index * PICTURE_TILE_VALUES - start
        kernels.copy(max(0, -offset), tile, values, min(len(tile), len(values) - offset), offset)
        written[index] = tiles.compact(tile, stride)
        more_bytes += 2 * (len(written[index]) - len(picture.tiles[index]))
    spare_bytes = room.spare_for(installation, more_bytes, chain)
    if more_bytes > max(0, spare_bytes):
        raise room.no_room_to_paint(spare_bytes, chain.emitters)
    now = now_ms()
    for zone in chain.strip.zones if transition_ms else ():
        if zone.source is picture and zone.lightness and zone.lightness_at(now):
            zone.hold(canvas, now, False)
            zone.recolor(canvas, picture, transition_ms, now)
    for index, tile in written.items():
        picture.tiles[index] = tile
    tiles.adopt(chain, picture)
    return installation.changed(chain)


def drop(installation: Installation, chain: Chain) -> Json:
    """Parts that showed it return to their colour."""
    files.delete(state_file.picture_file(chain.config["id"]))
    draft, chain.picture, chain.picture_unsaved = Draft(chain), None, False
    for index, look in enumerate(draft.looks):
        if look.effect == PICTURE:
            draft.give(index, {"effect": None})
    return installation.change(draft, 0, True)
