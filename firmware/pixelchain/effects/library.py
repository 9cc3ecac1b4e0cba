"""Reads one compiled effect or palette from the flash. No list of them is kept in memory.

The built-in ones are records in the slot's table, which the build makes. The table has their count,
the CRC-32 of each one's kind and name, each one's offset, a line with each one's kind, "w" or "c"
(if it needs colours) and name, and an empty line. Each own effect or palette is a file with one record.

A record is a head, a program (a palette has only the flags), a palette's colours, its whites,
and then the JSON that they were compiled from.
"""

from binascii import crc32, hexlify
from hashlib import sha256
from struct import pack, unpack

from micropython import const

from pixelchain.effects.program import COLOR_ONLY, FLAGS
from pixelchain.system.errors import open_in_slot

EFFECT = const(101)  # "e"
PALETTE = const(112)  # "p"
# Raise it when programs change, and each is compiled again from its JSON. The head must stay.
RECORD_VERSION = const(1)
HEAD_BYTES = const(12)
OWN_FOLDER = "own/"
TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


def own_path(kind: int, name: str) -> str:
    """A digest, since a name may hold any character."""
    return OWN_FOLDER + chr(kind) + hexlify(sha256(name.encode()).digest()[:8]).decode()


def open_record(kind: int, name: str) -> Any:
    """A file, at the record's start. Raises OSError or ValueError if there is no such record."""
    if name.startswith("own:"):
        return open(own_path(kind, name), "rb")
    file = open_in_slot("effects.bin")
    count = file.read(1)[0]
    at = file.read(4 * count).find(pack("<I", crc32((chr(kind) + name).encode())))
    if at & 3:  # As for -1.
        file.close()
        raise ValueError
    file.seek(1 + 4 * count + at)
    file.seek(unpack("<I", file.read(4))[0])
    return file


def _read(kind: int, name: str, emitters: str) -> tuple[bytearray, bytes] | None:
    try:
        with open_record(kind, name) as file:
            # The version, the sizes of the three parts and of the JSON, and a checksum.
            version, size, colors, whites, _, check = unpack("<HHBBHI", file.read(HEAD_BYTES))
            body = file.read(size + colors + whites)
    except (OSError, ValueError):
        return None
    # Viper checks no bounds, so a damaged program must never run.
    if version != RECORD_VERSION or crc32(body) != check:
        return None
    if emitters == "AWC":
        if body[FLAGS] & COLOR_ONLY:
            return None
        if whites:
            return bytearray(body[:size]), body[size + colors :]
    return bytearray(body[:size]), body[size : size + colors]


def colors_of(palette: str, emitters: str) -> bytes | None:
    """None if these emitters have no such palette. The light's own colour is an empty one."""
    if palette == "color":
        return b""
    found = _read(PALETTE, palette, emitters)
    return found and found[1]


def load(effect: str, palette: str, emitters: str) -> tuple[bytearray, bytes] | None:
    """An effect's program and colours. A palette that is gone gives way to the effect's own."""
    found = _read(EFFECT, effect, emitters)
    colors = None if palette == "auto" else colors_of(palette, emitters)
    return (found[0], colors) if found and colors is not None else found
