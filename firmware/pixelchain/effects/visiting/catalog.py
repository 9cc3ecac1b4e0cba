"""What there is on the flash: the names of effects and palettes, and what each was made from."""

import os
from binascii import crc32
from struct import pack, unpack

from micropython import const

from pixelchain.effects.library import (
    EFFECT,
    HEAD_BYTES,
    OWN_FOLDER,
    PALETTE,
    RECORD_VERSION,
    open_record,
)
from pixelchain.effects.program import MAX_PROGRAM_BYTES
from pixelchain.system.errors import open_in_slot

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    Parts = tuple[bytes, bytes, bytes]  # A program, a palette's colours, and its whites.

KINDS = {"effect": EFFECT, "palette": PALETTE, "preset": ord("s"), "playlist": ord("l")}
INDEX = "index"  # Of the own ones, in their folder.
CHECK_BYTES = const(4)
_CRC_OF_WHOLE = b"\x1c\xdf\x44\x21"  # That of any bytes that end with their own CRC-32.
MAX_SOURCE_BYTES = const(3000)
_MOST_PLAYLIST_BYTES = const(6800)
_PIECE_BYTES = const(255)


def names(kind: int, emitters: str) -> list[str]:
    """The built-in effects or palettes."""
    found = ["auto", "color"] if kind == PALETTE else []
    with open_in_slot("effects.bin") as file:
        file.seek(1 + 8 * file.read(1)[0])
        while line := file.readline()[:-1]:
            if line[0] == kind and (emitters != "AWC" or line[1] == ord("w")):
                found.append(line[2:].decode())
    return found


def index_is_whole() -> bool:
    """It is, too, if nothing was ever saved."""
    check = 0
    try:
        with open(OWN_FOLDER + INDEX, "rb") as file:
            while piece := file.read(_PIECE_BYTES):
                check = crc32(piece, check)
    except OSError:
        return OWN_FOLDER[:-1] not in os.listdir()
    return bool(pack("<I", check) == _CRC_OF_WHOLE)


def read_pieces(file: Any, size: int) -> list[bytes]:
    """In pieces, since a busy heap has no large gaps."""
    return [file.read(min(_PIECE_BYTES, size - at)) for at in range(0, size, _PIECE_BYTES)]


def read_record(file: Any) -> tuple[Parts, int]:
    """Its parts, and the size of the source that comes next. Raises ValueError if it is damaged."""
    _, program, colors, whites, source, check = unpack("<HHBBHI", file.read(HEAD_BYTES))
    parts = (file.read(min(program, MAX_PROGRAM_BYTES)), file.read(colors), file.read(whites))
    if crc32(b"".join(parts)) != check or source > _MOST_PLAYLIST_BYTES:
        raise ValueError
    return parts, source


def source_of(kind: int, name: str) -> list[bytes] | None:
    """The JSON that it was made from."""
    try:
        with open_record(kind, name) as file:
            return read_pieces(file, read_record(file)[1])
    except (OSError, ValueError):
        return None


def palette_parts(name: str) -> tuple[bytes, bytes]:
    """The colours and the whites of a built-in palette. The light's own colour has neither."""
    if name == "color":
        return b"", b""
    with open_record(PALETTE, name) as file:
        return read_record(file)[0][1:]


def pack_record(parts: Parts, source_bytes: int) -> bytes:
    """A record, up to its source."""
    body = b"".join(parts)
    sizes = [len(each) for each in parts] + [source_bytes, crc32(body)]
    return pack("<HHBBHI", RECORD_VERSION, *sizes) + body
