"""Reads the files of patterns and pictures."""

from binascii import crc32

from pixelchain.render import kernels
from pixelchain.render.sources import TILE_VALUES, Pixels, blank_values
from pixelchain.render.span import Span
from pixelchain.system import checks
from pixelchain.system.visiting import files, texts
from pixelchain.system.visiting.limits import MAX_PIXELS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator
    from typing import Any

    from pixelchain.hints import Json, PatternHeader, Values


def check_header(given: Json, _: object = None) -> PatternHeader:
    emitters = checks.choice("emitters", given.get("emitters"), ("RGB", "RGBW", "AWC", "RGBWC"))
    return {
        "name": texts.name("name", given.get("name")),
        "emitters": emitters,
        "pixels": checks.integer("pixels", given.get("pixels"), 1, MAX_PIXELS),
    }


def blank_tiles(values: int) -> list[Values]:
    return [blank_values(min(TILE_VALUES, values - at)) for at in range(0, values, TILE_VALUES)]


def read_tiles(header: Json, file: Any) -> Iterator[Values]:
    """Each tile in turn. After the last, it raises if the checksum is wrong."""
    values, crc = check_header(header)["pixels"] * len(header["emitters"]), 0
    for at in range(0, values, TILE_VALUES):
        tile = blank_values(min(TILE_VALUES, values - at))
        if file.readinto(tile) != 2 * len(tile):
            raise ValueError("too short")
        crc = crc32(tile, crc)
        yield tile
    if crc != header["crc"]:
        raise ValueError("wrong checksum")


def stamp(picture: Pixels) -> Pixels:
    """Call it after each change, so that clients can tell one picture from another."""
    crc = 0
    for tile in picture.tiles:
        crc = crc32(tile, crc)
    picture.stamp = crc & 0x3FFFFFFF
    return picture


def load_picture(name: str, emitters: str, pixels: int) -> Pixels | None:
    """It is cut or padded if its chain's length has changed."""

    def read(header: Json, file: Any) -> Pixels | None:
        if header["emitters"] != emitters:
            return None
        tiles = blank_tiles(pixels * len(emitters))
        for index, tile in enumerate(read_tiles(header, file)):
            if index < len(tiles):
                kernels.copy(0, tiles[index], tile, min(len(tile), len(tiles[index])), 0)
        return stamp(Pixels(Span(0, pixels, False), pixels, tiles))

    return files.load(name, read)


def load_pattern(name: str, emitters: str, span: Span) -> Pixels | None:
    """Of one that is longer than its light, only the pixels that show are kept."""

    def read(header: Json, file: Any) -> Pixels | None:
        stored, length, stride = check_header(header)["pixels"], span.length, len(emitters)
        if header["emitters"] != emitters:
            return None
        if stored <= length:
            return Pixels(span, stored, list(read_tiles(header, file)))
        tiles, per_tile = blank_tiles(length * stride), TILE_VALUES // stride
        step, kept = (stored << 16) // length, 0
        for index, tile in enumerate(read_tiles(header, file)):
            while kept < length:
                i = ((kept * step + step // 2 >> 16) - index * per_tile) * stride
                if i >= len(tile):
                    break
                at = kept % per_tile * stride
                kernels.copy(at, tiles[kept // per_tile], tile, at + stride, i - at)
                kept += 1
        return Pixels(span, length, tiles)

    return files.load(name, read)
