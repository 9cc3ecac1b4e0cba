"""The tiles of pictures and patterns. One whose pixels are all alike keeps just one of them."""

from binascii import crc32

from micropython import const

from pixelchain.render import kernels
from pixelchain.render.sources import PICTURE_TILE_VALUES, Pixels, blank_values
from pixelchain.system.budgets import TILE_BYTES

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator

    from pixelchain.hints import Values
    from pixelchain.lights.chain import Chain

STAMP_MASK = const(0x3FFFFFFF)


def bytes_of(values: int) -> int:
    """What a tile of so many values takes."""
    return 2 * values + TILE_BYTES


def compact(tile: Values, stride: int) -> Values:
    view = memoryview(tile)
    return tile[:stride] if view[stride:] == view[:-stride] else tile


def whole_tile(picture: Pixels, index: int, stride: int) -> Values:
    """A new one, with every pixel."""
    tile = blank_values(
        min(PICTURE_TILE_VALUES, picture.pixels * stride - index * PICTURE_TILE_VALUES)
    )
    kept = picture.tiles[index]
    kernels.stretch(0, tile, kept, len(tile), stride, 0, (len(kept) > stride) << 16, 0)
    return tile


def whole_tiles(picture: Pixels, stride: int) -> Iterator[Values]:
    return (whole_tile(picture, index, stride) for index in range(len(picture.tiles)))


def measured(pixels: Pixels) -> Pixels:
    pixels.size_bytes = sum([bytes_of(len(tile)) for tile in pixels.tiles])
    return pixels


def dark_picture(chain: Chain) -> Pixels:
    span, dark = chain.lights[0].span, blank_values(len(chain.emitters))
    count = -(-len(chain.strip.canvas.values) // PICTURE_TILE_VALUES)
    return measured(Pixels(span, span.length, [dark] * count))


def adopt(chain: Chain, picture: Pixels) -> None:
    """Call it after each change, so that clients can tell one picture from another."""
    crc = 0
    for tile in whole_tiles(picture, len(chain.emitters)):
        crc = crc32(tile, crc)
    picture.stamp = crc & STAMP_MASK
    chain.picture, chain.picture_unsaved = measured(picture), True
