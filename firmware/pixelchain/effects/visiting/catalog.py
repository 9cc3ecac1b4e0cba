"""What there is on the flash: the names of effects and palettes, and what each was made from."""

import json
import sys
from binascii import crc32
from struct import pack, unpack

from pixelchain.effects.library import HEAD_BYTES, PALETTE, RECORD_VERSION, open_record

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


def names(kind: int, emitters: str) -> list[str]:
    """The built-in effects or palettes. A line of the index ends with "w" if whites can show it."""
    with open((sys.path[0] or ".") + "/effects.bin", "rb") as file:
        lines = file.read(unpack("<H", file.read(2))[0]).decode().split("\n")
    found = ["auto", "color"] if kind == PALETTE else []
    for line in lines:
        if line.startswith(chr(kind)) and (emitters != "AWC" or line.endswith("w")):
            found.append(line[1 : line.index(" ")])
    return found


def parts_of(kind: int, name: str) -> tuple[bytes, bytes, bytes] | None:
    try:
        with open_record(kind, name) as file:
            sizes = unpack("<HHBBHI", file.read(HEAD_BYTES))
            return file.read(sizes[1]), file.read(sizes[2]), file.read(sizes[3])
    except (OSError, ValueError):
        return None


def source_of(kind: int, name: str) -> Any:
    """None if there is no such record."""
    try:
        with open_record(kind, name) as file:
            sizes = unpack("<HHBBHI", file.read(HEAD_BYTES))
            file.read(sizes[1] + sizes[2] + sizes[3])
            return json.loads(file.read(sizes[4]))
    except (OSError, ValueError):
        return None


def pack_record(parts: tuple[bytes, bytes, bytes], source: bytes) -> bytes:
    """From a program, a palette's colours and whites, and the JSON that they were made from."""
    body = b"".join(parts)
    sizes = [len(each) for each in parts] + [len(source), crc32(body)]
    return pack("<HHBBHI", RECORD_VERSION, *sizes) + body + source
