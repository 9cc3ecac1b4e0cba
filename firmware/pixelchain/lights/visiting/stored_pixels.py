"""Reads the files of patterns and pictures."""

from binascii import crc32

from pixelchain.render.sources import PICTURE_TILE_VALUES, blank_values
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


def read_tiles(header: Json, file: Any) -> Iterator[Values]:
    """Each tile in turn. After the last, it raises if the checksum is wrong."""
    values, crc = check_header(header)["pixels"] * len(header["emitters"]), 0
    for at in range(0, values, PICTURE_TILE_VALUES):
        tile = blank_values(min(PICTURE_TILE_VALUES, values - at))
        if file.readinto(tile) != 2 * len(tile):
            raise ValueError("too short")
        crc = crc32(tile, crc)
        yield tile
    if crc != header["crc"]:
        raise ValueError("wrong checksum")


def read_page(name: str, start: int, end: int) -> list[bytes] | None:
    """A file's values from `start` to `end`. None if it is damaged."""

    def read(header: Json, file: Any) -> list[bytes]:
        page, at = [b""], 0
        for tile in read_tiles(header, file):
            if start - len(tile) < at < end:
                page.append(bytes(tile[max(0, start - at) : end - at]))
            at += len(tile)
        return page

    return files.load(name, read)
