"""Brings a chain's picture, or a pattern, from the flash. It takes no more room than is spare."""

from binascii import crc32

from pixelchain.lights.look import PATTERN_PREFIX, PICTURE, unknown_effect
from pixelchain.lights.visiting import pattern_index, tiles
from pixelchain.lights.visiting.room import no_room_to_paint
from pixelchain.lights.visiting.state_file import picture_file
from pixelchain.lights.visiting.stored_pixels import check_header, read_tiles
from pixelchain.render import kernels
from pixelchain.render.sources import PICTURE_TILE_VALUES, Pixels, blank_values
from pixelchain.render.span import Span
from pixelchain.system.visiting import files

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator
    from typing import Any

    from pixelchain.hints import Json, Place, Values
    from pixelchain.lights.chain import Chain
    from pixelchain.lights.installation import Installation


def _cut_or_padded(stored: Iterator[Values], values: int) -> Iterator[Values]:
    """A picture, if its chain's length has changed."""
    for at in range(0, values, PICTURE_TILE_VALUES):
        tile, found = blank_values(min(PICTURE_TILE_VALUES, values - at)), next(stored, None)
        if found:
            kernels.copy(0, tile, found, min(len(tile), len(found)), 0)
        yield tile
    for _ in stored:  # Its end checks the checksum.
        pass


def _thinned(stored: Iterator[Values], step: int, length: int, stride: int) -> Iterator[Values]:
    """Of a pattern that is longer than its light, only the pixels that show."""
    per_tile, kept = PICTURE_TILE_VALUES // stride, 0
    for index, found in enumerate(stored):
        while kept < length:
            i, at = ((kept * step + step // 2 >> 16) - index * per_tile) * stride, kept % per_tile
            if i >= len(found):
                break
            if not at:
                tile = blank_values(min(per_tile, length - kept) * stride)
            kernels.copy(at * stride, tile, found, (at + 1) * stride, i - at * stride)
            kept += 1
            if (at + 1) * stride == len(tile):
                yield tile


def _load(name: str, emitters: str, span: Span, stretches: bool, room_bytes: int) -> Pixels | None:
    """If it does not fit, it has a stamp and no tiles."""

    def read(header: Json, file: Any) -> Pixels | None:
        stored, length, stride = check_header(header)["pixels"], span.length, len(emitters)
        if header["emitters"] != emitters:
            return None
        found = read_tiles(header, file)
        if not stretches:
            found = _cut_or_padded(found, length * stride)
        elif stored > length:
            found = _thinned(found, (stored << 16) // length, length, stride)
        pixels, crc = Pixels(span, min(stored, length) if stretches else length, []), 0
        left_bytes = room_bytes
        for tile in found:
            crc, tile = crc32(tile, crc), tiles.compact(tile, stride)
            left_bytes -= tiles.bytes_of(len(tile))
            pixels.tiles.append(tile)
            if left_bytes < 0:
                pixels.tiles.clear()
        pixels.stamp = crc & tiles.STAMP_MASK
        return tiles.measured(pixels)

    return files.load(name, read)


def run(installation: Installation, chain: Chain, effect: str | None, place: Place) -> Any:
    """With no effect, it only finds out whether the chain has a picture, and which."""
    emitters, room_bytes, pixels = chain.emitters, installation.spare_bytes(), None
    if not effect or (effect == PICTURE and chain.picture):
        name, whole = picture_file(chain.config["id"]), chain.lights[0].span
        pixels = chain.picture = _load(name, emitters, whole, False, room_bytes if effect else 0)
        if not effect:
            return None
    span = place if isinstance(place, tuple) else Span(0, place.pixels, False)
    for slot, header in installation.patterns.items():
        if PATTERN_PREFIX + header["name"] == effect and header["emitters"] == emitters:
            pixels = _load(pattern_index.file_of(slot), emitters, span, True, room_bytes)
            if not pixels:
                raise pattern_index.damaged(header["name"])
    if not pixels:
        raise unknown_effect(effect)
    if not pixels.tiles:
        raise no_room_to_paint(room_bytes, emitters)
    if span is place or pixels is chain.picture:
        return pixels
    from pixelchain.render.optional.view import Laid

    return Laid(place, pixels, 0, span.length)  # type: ignore[arg-type]
